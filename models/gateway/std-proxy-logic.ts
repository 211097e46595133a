import type { Ack, Segment } from '../../spec/packet.js';
import { seqAfter, seqBefore, seqMax, seqReaches } from '../../spec/sequence.js';
import { type GatewayTcb, type GatewayWorld, gatewayLogicWith } from '../host/gateway.js';
import { endOf } from '../host/tcb.js';
import type { Scope } from '../machine/logic.js';
import { nFilterUs, sFilterUs } from './std-filters.js';

const DUP_ACK_THRESH = 3;

export const parameters = { gain: 2, holdsEarly: true };

export const context = {
  maxSeqEnd: 0,
  ackedSeq: 0,
  lastWindow: null as number | null,
  dupAcks: 0,
  sawFastRetransmit: false,
  timeoutMaxSeqEnd: 0,
  resentEnd: 0,
  passedCopies: 0,
  kept: [] as Segment[],
  lastAckAtUs: null as number | null,
  meanGapUs: 0,
  hasFiltered: false,
  wRttUs: 0,
  timedEnd: null as number | null,
  timedAtUs: 0,
};

interface Seen {
  readonly context: Readonly<typeof context>;
  readonly tcb: Readonly<GatewayTcb>;
}

const segmentOf = ({ tcb }: Pick<Seen, 'tcb'>): Segment => tcb.segment as Segment;
const ackOf = ({ tcb }: Pick<Seen, 'tcb'>): Ack => tcb.ack as Ack;
const isOld = (seen: Seen): boolean => seqReaches(seen.context.maxSeqEnd, endOf(segmentOf(seen)));
const isNewAck = (seen: Seen): boolean =>
  seqAfter(ackOf(seen).ack, seen.context.ackedSeq) && seqReaches(seen.context.maxSeqEnd, ackOf(seen).ack);

function isDuplicateAck(seen: Seen): boolean {
  const { ack, length, window } = ackOf(seen);
  return ack === seen.context.ackedSeq && length === 0 && window === (seen.context.lastWindow ?? window);
}

function isAskedFor(seen: Seen): boolean {
  const { dupAcks, sawFastRetransmit, ackedSeq } = seen.context;
  return dupAcks >= DUP_ACK_THRESH && !sawFastRetransmit && seqReaches(ackedSeq, segmentOf(seen).seq);
}

type Acting = Scope<GatewayWorld<typeof parameters>, typeof context>;

function pass({ context, tcb }: Acting): void {
  context.resentEnd = endOf(segmentOf({ tcb }));
  context.passedCopies++;
  context.timedEnd = null;
}

function keep({ context, tcb, host }: Acting): void {
  context.kept.push(segmentOf({ tcb }));
  context.resentEnd = endOf(segmentOf({ tcb }));
  context.timedEnd = null;
  host.discard();
}

/** The guards and actions of the statechart in std-proxy.ts. */
export const logic = gatewayLogicWith<typeof parameters>()({
  context,
  guards: {
    isUnanticipated: (seen) => isOld(seen) && !isAskedFor(seen),
    comesRoundAgain: (seen) =>
      isOld(seen) && !isAskedFor(seen) && seqBefore(segmentOf(seen).seq, seen.context.resentEnd),
    wasOutstanding: (seen) =>
      seqBefore(segmentOf(seen).seq, seen.context.timeoutMaxSeqEnd) && isOld(seen) && !isAskedFor(seen),
    isNewAck,
    isDuplicateAck,
    isFullyAcked: ({ context }) => seqReaches(context.ackedSeq, context.timeoutMaxSeqEnd),
    keptIsAskedFor: ({ context: { dupAcks, kept, ackedSeq } }) =>
      dupAcks >= DUP_ACK_THRESH && kept[0] !== undefined && seqReaches(ackedSeq, kept[0].seq),
    allCopiesAnswered: ({ context }) => context.passedCopies === 0,
  },
  actions: {
    startTracking({ context, tcb }) {
      context.ackedSeq = segmentOf({ tcb }).seq;
      context.maxSeqEnd = context.ackedSeq;
    },
    trackData({ context, tcb }) {
      const end = endOf(segmentOf({ tcb }));
      context.sawFastRetransmit ||= isAskedFor({ context, tcb });
      if (!seqAfter(end, context.maxSeqEnd)) context.timedEnd = null;
      else if (context.timedEnd === null) {
        context.timedEnd = end;
        context.timedAtUs = tcb.nowUs;
      }
      context.maxSeqEnd = seqMax(context.maxSeqEnd, end);
    },
    trackAck({ context, tcb }) {
      if (isNewAck({ context, tcb })) {
        context.ackedSeq = ackOf({ tcb }).ack;
        context.dupAcks = 0;
        context.sawFastRetransmit = false;
      } else if (isDuplicateAck({ context, tcb })) context.dupAcks++;
      context.lastWindow = ackOf({ tcb }).window;
      context.lastAckAtUs = tcb.nowUs;
      if (context.timedEnd === null || seqBefore(context.ackedSeq, context.timedEnd)) return;
      const rttUs = tcb.nowUs - context.timedAtUs;
      if (context.wRttUs === 0) context.meanGapUs = rttUs / 2;
      context.wRttUs = context.wRttUs === 0 ? rttUs : context.wRttUs + (rttUs - context.wRttUs) / 8;
      context.timedEnd = null;
    },
    sampleByN({ context, tcb }) {
      if (context.hasFiltered || context.lastAckAtUs === null) return;
      context.meanGapUs = nFilterUs(context.meanGapUs, tcb.nowUs - context.lastAckAtUs, context.wRttUs);
    },
    sampleByS({ context, tcb }) {
      context.meanGapUs = sFilterUs(context.meanGapUs, tcb.nowUs - (context.lastAckAtUs as number));
    },
    noteTimeout({ context }) {
      context.timeoutMaxSeqEnd = context.maxSeqEnd;
      context.passedCopies = 0;
      context.kept = [];
    },
    pass,
    keep,
    keepUntilVerdict: (world) => (world.parameters.holdsEarly ? keep(world) : pass(world)),
    noteSpurious({ context }) {
      context.timeoutMaxSeqEnd = context.maxSeqEnd;
      context.hasFiltered = true;
    },
    removeAcked({ context: { kept, ackedSeq } }) {
      while (kept[0] !== undefined && seqReaches(ackedSeq, endOf(kept[0]))) kept.shift();
    },
    resendLocally: ({ context, host }) => host.forwardData(context.kept.shift() as Segment),
    releaseKept({ context, host }) {
      for (const segment of context.kept.splice(0)) host.forwardData(segment);
    },
    removeDuplicate({ context, host }) {
      context.passedCopies--;
      host.discard();
    },
    startT: ({ context, host, parameters }) => host.startTimer(parameters.gain * context.meanGapUs),
    stopT: ({ host }) => host.stopTimer(),
  },
});
