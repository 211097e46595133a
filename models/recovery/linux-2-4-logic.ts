import { covers } from '../../spec/ranges.js';
import { seqAfter, seqBefore, seqDiff, seqMax, seqMin, seqReaches } from '../../spec/sequence.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import { endOf, newSegmentBytes, segmentAt, segmentEndAt } from '../host/tcb.js';
import { forwardAckShowsLoss, forwardLostEdge, nextHole, pipeBytes, segmentsOut } from './scoreboard.js';

const MAX_BURST_SEGMENTS = 3;

export const LINUX_CONTEXT = {
  dupAcks: 0,
  lostSeq: 0,
  highRxt: 0,
  highSeq: 0,
  isOddAck: false,
  isUndone: false,
};

type Marks = Readonly<typeof LINUX_CONTEXT>;

/** linux-2-4/3/in-flight. What is unSACKed is lost before `lostSeq`, and resent before `highRxt`. */
function inFlightBytes({ dupAcks, lostSeq, highRxt }: Marks, tcb: Readonly<Tcb>): number {
  if (tcb.lossRecovery === 'none') return tcb.flightSize - sackedOutBytes(dupAcks, tcb, tcb.sndUna);
  const lostBefore = seqMax(lostSeq, tcb.sndUna);
  return pipeBytes(tcb, highRxt, lostBefore) - (tcb.sack ? 0 : sackedOutBytes(dupAcks, tcb, lostBefore));
}

/** Duplicates can stand only for segments above the first, and above those marked lost. */
function sackedOutBytes(dupAcks: number, tcb: Readonly<Tcb>, lostBefore: number): number {
  if (tcb.sack || dupAcks === 0) return tcb.sackedBytes;
  return Math.min(dupAcks * tcb.smss, seqDiff(tcb.sndMax, seqMax(lostBefore, segmentEndAt(tcb, tcb.sndUna))));
}

const hasLost = ({ lostSeq, highRxt }: Marks, tcb: Readonly<Tcb>): boolean =>
  tcb.lossRecovery !== 'none' && seqBefore(nextHole(tcb, highRxt), seqMin(lostSeq, tcb.sndMax));

const hasRoom = (marks: Marks, tcb: Readonly<Tcb>): boolean =>
  inFlightBytes(marks, tcb) + tcb.smss <= tcb.cwnd;

const isDisordered = ({ dupAcks }: Marks, tcb: Readonly<Tcb>): boolean => dupAcks > 0 || tcb.sackedBytes > 0;

const showsLoss = ({ dupAcks }: Marks, tcb: Readonly<Tcb>): boolean =>
  dupAcks >= tcb.dupThresh || forwardAckShowsLoss(tcb);

/** The guards and actions of the five states. */
export const linuxLogic = senderLogic({
  context: LINUX_CONTEXT,
  guards: {
    isDisordered: ({ context, tcb }) => isDisordered(context, tcb),
    showsLoss: ({ context, tcb }) => showsLoss(context, tcb),
    isDubious: ({ tcb, ack }) => ack.isDuplicate || tcb.sackedBytes > 0 || ack.packet.options?.ece === true,
    echoesCongestion: ({ ack }) => ack.packet.options?.ece === true,
    coversHighSeq: ({ context, tcb }) => seqReaches(tcb.sndUna, context.highSeq),
    passesHighSeq: ({ context, tcb }) => seqAfter(tcb.sndUna, context.highSeq),
    isPartialAck: ({ context, tcb, ack }) => !tcb.sack && ack.ackedBytes > 0 && !context.isUndone,
    roomForLost: ({ context, tcb }) => hasLost(context, tcb) && hasRoom(context, tcb),
    roomForNew: ({ context, tcb }) => newSegmentBytes(tcb) > 0 && hasRoom(context, tcb),
  },
  actions: {
    grow: ({ host }) => host.grow(),
    countDuplicate({ context, tcb, ack }) {
      if (tcb.sack) {
        if (ack.sackedBytes > 0) context.dupAcks++;
        return;
      }
      // One of the segments that an ACK covers filled the hole; the others had been counted.
      const countedSegments = Math.max(0, Math.ceil(ack.ackedBytes / tcb.smss) - 1);
      const dupAcks = context.dupAcks - countedSegments + (ack.isDuplicate ? 1 : 0);
      context.dupAcks = Math.max(0, Math.min(dupAcks, segmentsOut(tcb) - 1));
    },
    forgetDuplicatesIfAcked({ context, ack }) {
      if (ack.ackedBytes > 0) context.dupAcks = 0;
    },
    enterCwr({ context, tcb, host }) {
      host.reduceWindow();
      context.highSeq = tcb.sndMax;
      context.isOddAck = false;
    },
    reduce: ({ host }) => host.beginFastRecovery('selective'),
    keepReduction({ tcb, host }) {
      const { ssthresh } = tcb;
      host.beginFastRecovery('selective');
      host.setSsthresh(ssthresh);
    },
    forbidUndo: ({ host }) => host.signal('linux.congested'),
    enterRecovery({ context, tcb }) {
      Object.assign(context, {
        highSeq: tcb.sndMax,
        highRxt: tcb.sndUna,
        lostSeq: tcb.sndUna,
        isOddAck: false,
      });
    },
    enterLoss({ context, tcb }) {
      const { sndMax, sndUna } = tcb;
      Object.assign(context, {
        highSeq: sndMax,
        lostSeq: sndMax,
        highRxt: segmentEndAt(tcb, sndUna),
        dupAcks: 0,
        isUndone: false,
      });
    },
    markFirst({ context, tcb }) {
      context.lostSeq = seqMax(context.lostSeq, segmentEndAt(tcb, tcb.sndUna));
    },
    markHoles({ context, tcb }) {
      context.lostSeq = seqMax(context.lostSeq, forwardLostEdge(tcb));
    },
    markTimedOut({ context, tcb }) {
      for (
        let next = segmentAt(tcb, context.lostSeq);
        next !== undefined;
        next = segmentAt(tcb, context.lostSeq)
      ) {
        // An earlier recovery can have resent it.
        const isResent = next.retransmissions > 0 && !covers(tcb.sacked, next.seq, endOf(next));
        if (isResent || tcb.nowUs - next.firstSentAtUs <= tcb.rtoUs) return;
        context.lostSeq = endOf(next);
      }
    },
    limitDuplicates({ context, tcb }) {
      if (!tcb.sack)
        context.dupAcks = Math.floor(sackedOutBytes(context.dupAcks, tcb, context.lostSeq) / tcb.smss);
    },
    halveRate({ context, tcb, host }) {
      context.isOddAck = !context.isOddAck;
      if (!context.isOddAck && !context.isUndone && tcb.cwnd > tcb.ssthresh)
        host.setCwnd(Math.max(tcb.cwnd - tcb.smss, tcb.ssthresh));
    },
    completeReduction({ context, tcb, host }) {
      host.setCwnd(context.isUndone ? tcb.cwnd : Math.min(tcb.cwnd, tcb.ssthresh));
      host.endFastRecovery();
      Object.assign(context, { dupAcks: 0, isUndone: false });
    },
    limitBurst: ({ context, tcb, host }) =>
      host.setCwnd(Math.min(tcb.cwnd, inFlightBytes(context, tcb) + MAX_BURST_SEGMENTS * tcb.smss)),
    noteUndone({ context }) {
      context.isUndone = true;
    },
    resendFirst({ context, tcb, host }) {
      context.highRxt = segmentEndAt(tcb, tcb.sndUna);
      host.retransmit(tcb.sndUna);
    },
    resendLost({ context, tcb, host }) {
      const seq = nextHole(tcb, context.highRxt);
      context.highRxt = segmentEndAt(tcb, seq);
      host.retransmit(seq);
    },
    sendNew: ({ host }) => host.sendNew(),
    skipAhead: ({ tcb, host }) => host.set('sndNxt', tcb.sndMax),
    rearmRto: ({ host }) => host.signal('rearm'),
  },
});
