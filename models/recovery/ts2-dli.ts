import { setup } from 'xstate';
import { ANY_FAULT, type Limit } from '../../spec/limit.js';
import { addRange, covers, dropBefore, type Ranges, removeRange } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqMax, seqReaches } from '../../spec/sequence.js';
import { DLI_THRESH, hasFreshEcho } from '../../spec/ts2.js';
import { afterAck, afterSend, dropWatches, FORMS, type Watch } from '../estimate/watches.js';
import { lineupOf } from '../host/lineup.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes, segmentAt, segmentEndAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { nextHole, sackedEdge, unsackedBytes } from './scoreboard.js';

const parameters = { form: 'seg' };
const context = { watches: lineupOf<Watch>(), lost: [] as Ranges, sndMaxTs: 0, reducedAtUs: 0 };

/** The first byte that is inferred lost, and neither SACKed nor resent since. */
function firstLost(lost: Readonly<Ranges>, tcb: Readonly<Tcb>): number | undefined {
  const range = lost.find(([left, right]) => seqBefore(nextHole(tcb, left), right));
  return range && nextHole(tcb, range[0]);
}

function pipeBytes(lost: Readonly<Ranges>, tcb: Readonly<Tcb>): number {
  const lostBytes = lost.reduce((sum, range) => sum + unsackedBytes(tcb, ...range), 0);
  return tcb.flightSize - tcb.sackedBytes - lostBytes;
}

const hasRoom = (lost: Readonly<Ranges>, tcb: Readonly<Tcb>): boolean =>
  tcb.cwnd - pipeBytes(lost, tcb) >= tcb.smss;

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    coversRecoveryPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
    hasLoss: ({ context, tcb }) => firstLost(context.lost, tcb) !== undefined,
    lostSinceReduction: ({ context, tcb }) =>
      context.lost.some(([left, right]) => {
        for (
          let seq = nextHole(tcb, left);
          seqBefore(seq, right);
          seq = nextHole(tcb, segmentEndAt(tcb, seq))
        ) {
          const { retransmissions = 0, lastSentAtUs = 0 } = segmentAt(tcb, seq) ?? {};
          if (retransmissions > 0 ? lastSentAtUs >= context.reducedAtUs : seqReaches(seq, tcb.recoveryPoint))
            return true;
        }
        return false;
      }),
    roomForLost: ({ context, tcb }) =>
      firstLost(context.lost, tcb) !== undefined && hasRoom(context.lost, tcb),
    roomForNew: ({ context, tcb }) => newSegmentBytes(tcb) > 0 && hasRoom(context.lost, tcb),
  },
  actions: {
    watchSegment({ context, tcb, parameters }) {
      context.watches = afterSend(parameters.form, context.watches, tcb);
      context.sndMaxTs = tcb.tsval;
      removeRange(context.lost, tcb.lastSentSeq, seqAdd(tcb.lastSentSeq, tcb.lastSentLength));
    },
    countEcho({ context, tcb, ack: { packet }, parameters: { form } }) {
      const tsecr = packet.tsecr ?? 0;
      context.watches = afterAck(form, context.watches, tcb, { unaTs: context.sndMaxTs, otherTs: tsecr });
      // A segment that was SACKed is not lost, even once a timeout has cleared the scoreboard.
      if (form === 'seg')
        dropWatches(context.watches, sackedEdge(tcb), ({ left, right }) => covers(tcb.sacked, left, right));
      dropBefore(context.lost, tcb.sndUna);
      if (!hasFreshEcho(packet)) return;
      const { items, first } = context.watches;
      for (let at = first; at < items.length; at++) {
        const watch = items[at] as Watch;
        if (seqAfter(tsecr, watch.sentTs)) {
          if (++watch.laterEchoes >= DLI_THRESH)
            addRange(context.lost, seqMax(watch.left, tcb.sndUna), watch.right);
        } else if (form === 'seg' && segmentAt(tcb, watch.left)?.retransmissions === 0) return; // The rest left later still.
      }
    },
    reduce({ context, tcb, host }) {
      host.beginFastRecovery('selective');
      host.setCwnd(tcb.ssthresh);
      context.reducedAtUs = tcb.nowUs;
    },
    resendLost({ context, tcb, host }) {
      const seq = firstLost(context.lost, tcb) ?? tcb.sndUna;
      dropBefore(context.lost, segmentEndAt(tcb, seq));
      host.retransmit(seq);
    },
    reportPipe: ({ context, tcb, host }) => host.reportPipe(pipeBytes(context.lost, tcb)),
    stopGoingBack: ({ host }) => host.skipAhead(),
    forgetLosses({ context }) {
      context.lost = [];
    },
    sendNew: ({ host }) => host.sendNew(),
    grow: ({ host }) => host.grow(),
    holdOutput: ({ host }) => host.holdOutput(),
    completeReduction: ({ tcb, host }) => host.settleCwnd(tcb.ssthresh),
    endRecovery({ tcb, host }) {
      host.endFastRecovery();
      host.settleCwnd(tcb.ssthresh);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'ts2-dli',
  context,
  initial: 'open',
  states: {
    open: {
      description: 'Nothing is inferred lost.',
      on: {
        ack: { actions: 'countEcho', target: 'inferring', meta: cite('ts2/8.1/count', 'ts2/8.2/forms') },
      },
    },
    inferring: {
      description: 'Has some data seen its third later echo?',
      always: [
        {
          guard: 'hasLoss',
          actions: ['reduce', 'resendLost', 'reportPipe'],
          target: 'recovery',
          meta: cite('ts2/8.1/count'),
        },
        { actions: 'grow', target: 'open', meta: cite('rfc5681/3.1/phase') },
      ],
    },
    recovery: {
      description: 'cwnd is held against what is neither SACKed nor inferred lost.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: ['countEcho', 'endRecovery'],
            target: 'inferring',
            meta: cite('rfc6675/5/A'),
          },
          { actions: 'countEcho', target: 'reinferring', meta: cite('ts2/8.1/count') },
        ],
        output: { actions: 'holdOutput', target: 'sending', meta: cite('rfc6675/5/C') },
      },
    },
    reinferring: {
      description: 'Is anything lost that was sent since the reduction?',
      always: [
        {
          guard: 'lostSinceReduction',
          actions: ['completeReduction', 'reduce', 'resendLost', 'reportPipe'],
          target: 'recovery',
          meta: cite('ts2/8.1/count', 'rfc5681/4.3/two-signals'),
        },
        { actions: 'reportPipe', target: 'recovery', meta: cite('rfc6675/5/B') },
      ],
    },
    sending: {
      description: 'Lost data goes first, then new data.',
      always: [
        { guard: 'roomForLost', actions: ['resendLost', 'watchSegment'], meta: cite('rfc6675/5/C') },
        { guard: 'roomForNew', actions: ['sendNew', 'watchSegment'], meta: cite('rfc6675/5/C') },
        { target: 'recovery', meta: cite('rfc6675/5/C') },
      ],
    },
    resumed: {
      description: 'The ACK in hand has called a recovery off, so it starts no other.',
      on: { ack: { actions: ['countEcho', 'grow'], target: 'open', meta: cite('rfc4015/3.1/8') } },
    },
    afterTimeout: {
      description: 'Slow start resends what is not SACKed. Echoes are counted for later.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: ['stopGoingBack', 'countEcho'],
            target: 'inferring',
            meta: cite('rfc6675/5.1/timeout'),
          },
          { actions: ['countEcho', 'grow'], meta: cite('rfc6675/5.1/fill-in') },
        ],
      },
    },
  },
  on: {
    sent: { actions: 'watchSegment', meta: cite('ts2/8.1/count') },
    retransmitted: { actions: 'watchSegment', meta: cite('ts2/8.1/count') },
    timeout: { target: '.afterTimeout', meta: cite('rfc6675/5.1/timeout') },
    resume: {
      actions: 'forgetLosses',
      target: '.resumed',
      meta: cite('rfc4015/3.1/8', 'eifel-draft/3/resume'),
    },
  },
});

const EARLY_HOLE: Limit = {
  property: 'loss-has-echoes',
  kind: 'too-soon',
  network: [ANY_FAULT],
  isRare: true,
  clause: 'ts2/8.2/forms',
  why: "A new hole takes its timestamp from an echo, which after a delayed ACK is older than the hole's data. So it is inferred lost sooner than the conceptual algorithm allows.",
};

const COUNTS_ECHOES = 'DLI counts echoes, so the duplicate threshold means nothing to it';

export const ts2Dli: Machine = {
  id: 'ts2-dli',
  role: 'recovery',
  summary:
    'Data is lost, be it an original or a retransmission, once three ACKs echo a later timestamp (TS2).',
  statechart,
  variables: {
    watches: 'SndTS and SndRO: for each stretch of data, its last timestamp and the later echoes since.',
    lost: 'What is inferred lost, and not yet resent.',
    sndMaxTs: 'The timestamp of the latest segment, which the UNA form starts from.',
    reducedAtUs: 'When the window was last reduced.',
  },
  parameters,
  choices: { form: FORMS },
  brings: ['ts2'],
  needs: ['sack', 'timestamps'],
  preludes: [
    // New data is lost while a timeout's recovery is still under way.
    'write 60000; lose segment 13-29; delay retransmission 16 by 150ms',
    'write 60000; lose segment 13-29; lose ack 28',
    // In a recovery, a small segment fits cwnd where a whole one does not.
    'write 100; write 100 at 1ms; write 100 at 2ms; write 100 at 3ms; write 1200 at 4ms; write 100 at 150ms; lose segment 1; stall segment 5 for 500ms',
  ],
  clashes: { 'early-retransmit': COUNTS_ECHOES, 'linux-reordering': COUNTS_ECHOES },
  laws: { evidence: ['time', 'echoes'], accounting: 'pipe', recoversWholeFlight: true },
  exactProperties: ['growth-due'],
  properties: ({ form }: typeof parameters) => [
    'loss-has-echoes',
    ...(form === 'seg' ? ['echoes-find-loss'] : []),
  ],
  limits: ({ form }: typeof parameters) => (form === 'sack' || form === 'small' ? [EARLY_HOLE] : []),
};
