import { setup } from 'xstate';
import { ANY_FAULT, type Limit } from '../../spec/limit.js';
import {
  addRange,
  firstHeld,
  LAZILY,
  type Range,
  type Ranges,
  removeRange,
  retireBefore,
  without,
} from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqMax } from '../../spec/sequence.js';
import { DLI_THRESH, hasFreshEcho } from '../../spec/ts2.js';
import {
  dropWatches,
  FORMS,
  followAck,
  followSend,
  limitEchoes,
  noWatches,
  watchesBefore,
} from '../estimate/watches.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes, segmentAt, segmentEndAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import {
  inflightBytes,
  isSinceReduction,
  MARKS_VARIABLES,
  markedLossActions,
  markedLossGuards,
} from './marked-loss.js';
import { reportedRanges } from './scoreboard.js';

const parameters = { form: 'seg' };
const context = {
  watches: noWatches(),
  lost: [] as Ranges,
  lostBytes: 0,
  isNewSignal: false,
  sndMaxTs: 0,
  reducedAtUs: 0,
};

type Dli = typeof context;

const hasRoom = (dli: Readonly<Dli>, tcb: Readonly<Tcb>): boolean =>
  tcb.cwnd - inflightBytes(dli, tcb) >= tcb.smss;

function isSentSinceReduction(dli: Readonly<Dli>, tcb: Readonly<Tcb>, [left, right]: Range): boolean {
  for (let seq = left; seqBefore(seq, right); seq = segmentEndAt(tcb, seq)) {
    const { retransmissions = 0, lastSentAtUs = 0 } = segmentAt(tcb, seq) ?? {};
    if (isSinceReduction(dli, tcb, seq, retransmissions > 0 ? lastSentAtUs : null)) return true;
  }
  return false;
}

function inferLost(dli: Dli, tcb: Readonly<Tcb>, range: Range): void {
  for (const hole of without([range], tcb.sacked)) {
    dli.lostBytes += addRange(dli.lost, ...hole);
    dli.isNewSignal ||= isSentSinceReduction(dli, tcb, hole);
  }
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    ...markedLossGuards,
    lostSinceReduction: ({ context }) => context.isNewSignal,
    roomForLost: ({ context, tcb }) => context.lostBytes > 0 && hasRoom(context, tcb),
    roomForNew: ({ context, tcb }) => newSegmentBytes(tcb) > 0 && hasRoom(context, tcb),
  },
  actions: {
    ...markedLossActions,
    watchSegment({ context, tcb, parameters }) {
      followSend(parameters.form, context.watches, tcb);
      context.sndMaxTs = tcb.tsval;
      context.lostBytes -= removeRange(
        context.lost,
        tcb.lastSentSeq,
        seqAdd(tcb.lastSentSeq, tcb.lastSentLength),
        LAZILY,
      );
    },
    countEcho({ context, tcb, ack, parameters: { form } }) {
      const tsecr = ack.packet.tsecr ?? 0;
      followAck(form, context.watches, tcb, ack, { unaTs: context.sndMaxTs, otherTs: tsecr });
      context.lostBytes -= retireBefore(context.lost, tcb.sndUna);
      context.isNewSignal = false;
      // What was SACKed is not lost, even once a timeout has cleared the scoreboard.
      for (const range of reportedRanges(tcb, ack)) {
        dropWatches(context.watches, range);
        context.lostBytes -= removeRange(context.lost, ...range, LAZILY);
      }
      if (!hasFreshEcho(ack.packet)) return;
      for (const watch of watchesBefore(context.watches, tsecr, DLI_THRESH)) {
        if (++watch.laterEchoes >= DLI_THRESH)
          inferLost(context, tcb, [seqMax(watch.seq, tcb.sndUna), watch.endSeq]);
      }
    },
    resendLost: ({ context, tcb, host }) =>
      host.retransmit(context.lost[firstHeld(context.lost)]?.[0] ?? tcb.sndUna),
    forgetLosses({ context }) {
      context.lost = [];
      context.lostBytes = 0;
      // The next later echo infers them again.
      limitEchoes(context.watches, DLI_THRESH - 1);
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
            actions: ['countEcho', 'completeReduction', 'endRecovery'],
            target: 'inferring',
            meta: cite('rfc6675/5/A'),
          },
          { actions: 'countEcho', target: 'reinferring', meta: cite('ts2/8.1/count') },
        ],
        nextSegment: [
          { guard: 'roomForLost', actions: 'resendLost', meta: cite('rfc6675/5/C') },
          { guard: 'roomForNew', actions: 'sendNew', meta: cite('rfc6675/5/C') },
          { meta: cite('rfc6675/5/C') },
        ],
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
            actions: ['skipAhead', 'countEcho'],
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
    lost: 'What is inferred lost, and neither SACKed nor resent since.',
    ...MARKS_VARIABLES,
    isNewSignal: 'Whether this ACK has shown the loss of something that was sent since the last reduction.',
    sndMaxTs: 'The timestamp of the latest segment, which the UNA form starts from.',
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
  clashes: { 'early-retransmit': COUNTS_ECHOES, 'linux-reordering': COUNTS_ECHOES, 'rn-tcp': COUNTS_ECHOES },
  laws: { evidence: ['time', 'echoes'], accounting: 'pipe', recoversWholeFlight: true },
  properties: ({ form }: typeof parameters) => [
    'loss-has-echoes',
    ...(form === 'seg' ? ['echoes-find-loss'] : []),
  ],
  limits: ({ form }: typeof parameters) => (form === 'sack' || form === 'small' ? [EARLY_HOLE] : []),
  fluid: {},
};
