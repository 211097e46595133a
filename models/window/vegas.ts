import { setup } from 'xstate';
import { seqAfter } from '../../spec/sequence.js';
import { noteRtt } from '../estimate/rate.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import type { FluidLaw } from '../machine/fluid-law.js';
import { cite } from '../machine/logic.js';
import { standardActions, standardFluid, standardGuards } from './standard.js';

const parameters = { alpha: 1, beta: 3, gamma: 1 };
const context = { bytesAcked: 0, rttMinUs: 0, rttSumUs: 0, rttCount: 0, roundEnd: 0, diff: 0 };

/** The difference of the two rates times baseRTT: the flow's packets in the queue (astart/III.D/difference). */
function queuedSegments(cwndSegments: number, baseRttUs: number, rttUs: number): number {
  return Math.round(cwndSegments * (1 - baseRttUs / rttUs));
}

/** A decrease stops at two segments, and leaves a smaller window as it is. */
function lowered({ cwnd, smss }: Readonly<Tcb>, bytes: number): number {
  return Math.min(cwnd, Math.max(bytes, 2 * smss));
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    ...standardGuards,
    roundEnded: ({ context, tcb }) => seqAfter(tcb.sndUna, context.roundEnd),
    reachedSsthresh: ({ tcb }) => tcb.cwnd >= tcb.ssthresh,
    overGamma: ({ context, parameters }) => context.diff > parameters.gamma,
    overBeta: ({ context, parameters }) => context.diff > parameters.beta,
    underAlpha: ({ context, parameters }) => context.diff < parameters.alpha,
  },
  actions: {
    ...standardActions,
    noteRtt({ context, tcb }) {
      noteRtt(context, tcb.rttSampleUs);
      context.rttSumUs += tcb.rttSampleUs;
      context.rttCount++;
    },
    takeDifference({ context, tcb }) {
      const { rttMinUs, rttSumUs, rttCount } = context;
      context.diff = rttSumUs > 0 ? queuedSegments(tcb.cwnd / tcb.smss, rttMinUs, rttSumUs / rttCount) : 0;
    },
    beginRound({ context, tcb }) {
      context.roundEnd = tcb.sndMax;
      context.rttSumUs = 0;
      context.rttCount = 0;
    },
    giveUpEighth: ({ tcb, host }) => host.setCwnd(lowered(tcb, Math.floor((7 * tcb.cwnd) / 8))),
    removeSegment: ({ tcb, host }) => host.setCwnd(lowered(tcb, tcb.cwnd - tcb.smss)),
    endSlowStart: ({ tcb, host }) =>
      host.setSsthresh(Math.min(tcb.ssthresh, Math.max(tcb.cwnd, 2 * tcb.smss))),
  },
});

const statechart = setup(logic).createMachine({
  id: 'vegas',
  context,
  initial: 'holding',
  states: {
    holding: {
      description: 'Slow start, in a round trip that leaves cwnd alone.',
      on: {
        open: { actions: 'beginRound', meta: cite('astart/III.D/doubling') },
        grow: {
          guard: 'roundEnded',
          actions: ['takeDifference', 'beginRound'],
          target: 'beforeDoubling',
          meta: cite('astart/III.D/difference'),
        },
      },
    },
    beforeDoubling: {
      always: [
        { guard: 'reachedSsthresh', target: 'avoiding', meta: cite('rfc5681/3.1/phase') },
        {
          guard: 'overGamma',
          actions: ['giveUpEighth', 'endSlowStart'],
          target: 'avoiding',
          meta: cite('astart/III.D/exit'),
        },
        { actions: 'addAckedBytes', target: 'doubling', meta: cite('astart/III.D/doubling') },
      ],
    },
    doubling: {
      description: 'Slow start, in a round trip that doubles cwnd.',
      on: {
        grow: [
          {
            guard: 'roundEnded',
            actions: 'beginRound',
            target: 'holding',
            meta: cite('astart/III.D/doubling'),
          },
          { guard: 'belowSsthresh', actions: 'addAckedBytes', meta: cite('astart/III.D/doubling') },
        ],
      },
    },
    avoiding: {
      description: 'Congestion avoidance, in a round trip that adds nothing.',
      on: {
        grow: {
          guard: 'roundEnded',
          actions: ['takeDifference', 'beginRound'],
          target: 'adjusting',
          meta: cite('astart/III.D/difference'),
        },
      },
    },
    growing: {
      description: 'Congestion avoidance, in a round trip that adds a segment.',
      on: {
        grow: [
          {
            guard: 'roundEnded',
            actions: ['takeDifference', 'beginRound'],
            target: 'adjusting',
            meta: cite('astart/III.D/difference'),
          },
          // Another machine can cut cwnd below ssthresh. Slow start then begins with the next round.
          {
            guard: 'reachedSsthresh',
            actions: 'addSegmentPerWindow',
            meta: cite('astart/III.D/avoidance', 'rfc5681/3.1/phase'),
          },
        ],
      },
    },
    adjusting: {
      always: [
        {
          guard: 'overBeta',
          actions: ['removeSegment', 'endSlowStart', 'resetCount'],
          target: 'avoiding',
          meta: cite('astart/III.D/avoidance'),
        },
        { guard: 'belowSsthresh', target: 'holding', meta: cite('rfc5681/3.1/phase') },
        {
          guard: 'underAlpha',
          actions: 'addSegmentPerWindow',
          target: 'growing',
          meta: cite('astart/III.D/avoidance'),
        },
        { target: 'avoiding', meta: cite('astart/III.D/avoidance') },
      ],
    },
    timedOut: {
      description: 'The timer has resent the segment at SND.UNA.',
      on: {
        ack: { guard: 'acksNewData', target: 'holding', meta: cite('rfc5681/3.1/loss-window') },
        timeout: { guard: 'notUndone', actions: 'setLossWindow', meta: cite('rfc5681/3.1/hold-ssthresh') },
        fastRetransmit: {
          actions: ['halveSsthresh', 'beginRound', 'resetCount'],
          meta: cite('rfc5681/4.3/two-signals'),
        },
      },
    },
  },
  on: {
    rttSample: { actions: 'noteRtt', meta: cite('astart/III.D/difference') },
    fastRetransmit: {
      actions: ['halveSsthresh', 'beginRound', 'resetCount'],
      target: '.avoiding',
      meta: cite('rfc5681/3.2/2'),
    },
    timeout: {
      actions: ['halveSsthresh', 'setLossWindow', 'resetCount'],
      target: '.timedOut',
      meta: cite('rfc5681/3.1/eq4'),
    },
    output: {
      guard: 'idleOverRto',
      actions: ['setRestartWindow', 'resetCount'],
      meta: cite('rfc5681/4.1/restart'),
    },
  },
});

function fluidLaw({ alpha, beta, gamma }: typeof parameters): FluidLaw {
  return {
    ...standardFluid,
    needsPromptAcks: true,
    increase({ cwnd, ssthresh, smss, minRttUs, rttUs }, ackedBytes) {
      // Doubling every other round trip is a factor of root two in each.
      if (cwnd < ssthresh) return (Math.SQRT2 - 1) * Math.min(ackedBytes, smss);
      const diff = queuedSegments(cwnd / smss, minRttUs, rttUs);
      return ((Number(diff < alpha) - Number(diff > beta)) * ackedBytes * smss) / cwnd;
    },
    evolve: ({ cwnd, ssthresh, smss, minRttUs, rttUs }) =>
      queuedSegments(cwnd / smss, minRttUs, rttUs) > gamma ? Math.min(ssthresh, cwnd - smss) : undefined,
  };
}

const ENDS_SLOW_START = 'Vegas ends slow start by its own rule';

export const vegas: Machine = {
  id: 'vegas',
  role: 'window',
  summary: 'A window that keeps one to three packets in the queue, judged by the round trip (TCP Vegas).',
  statechart,
  variables: {
    bytesAcked: 'Bytes acknowledged towards the next segment of growth.',
    rttMinUs: 'baseRTT, the least round trip.',
    rttSumUs: "The sum of this round's samples.",
    rttCount: 'How many they are.',
    roundEnd: 'The round ends when the ACKs pass this.',
    diff: "The flow's packets in the queue, by the last round.",
  },
  parameters,
  ranges: { alpha: { most: 'beta' }, beta: { above: 0, most: 1e6 }, gamma: { most: 1e6 } },
  laws: { ssthreshDrifts: true, leastAvoidanceSegmentsPerRtt: null },
  clashes: { astart: ENDS_SLOW_START, hoe: ENDS_SLOW_START },
  fluid: fluidLaw,
};
