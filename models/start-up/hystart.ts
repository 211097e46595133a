import { setup } from 'xstate';
import { seqAfter } from '../../spec/sequence.js';
import { MILLISECOND_US } from '../../spec/units.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import type { FluidLaw } from '../machine/fluid-law.js';
import { cite } from '../machine/logic.js';
import { countFrom, isUnchanged } from '../machine/parameters.js';
import { slowStartIncreaseBytes } from '../window/standard.js';

const parameters = {
  minRttThreshUs: 4 * MILLISECOND_US,
  maxRttThreshUs: 16 * MILLISECOND_US,
  nRttSample: 8,
  cssGrowthDivisor: 4,
  cssRounds: 5,
};
type Settings = typeof parameters;

const context = {
  windowEnd: 0,
  lastRoundMinRttUs: Number.POSITIVE_INFINITY,
  currentRoundMinRttUs: Number.POSITIVE_INFINITY,
  rttSampleCount: 0,
  cssBaselineMinRttUs: 0,
  cssRound: 0,
};

/** hystart/4.2/delay */
function hasRisen(lastUs: number, currentUs: number, { minRttThreshUs, maxRttThreshUs }: Settings): boolean {
  return currentUs >= lastUs + Math.min(Math.max(lastUs / 8, minRttThreshUs), maxRttThreshUs);
}

const logic = senderLogicWith<Settings>()({
  context,
  guards: {
    reachedSsthresh: ({ tcb }) => tcb.cwnd >= tcb.ssthresh,
    roundEnded: ({ context, tcb }) => seqAfter(tcb.sndUna, context.windowEnd),
    lastRoundEnded: ({ context, tcb, parameters }) =>
      context.cssRound >= parameters.cssRounds && seqAfter(tcb.sndUna, context.windowEnd),
    delayIncreased: ({ context, parameters }) =>
      Number.isFinite(context.lastRoundMinRttUs) &&
      context.rttSampleCount >= parameters.nRttSample &&
      hasRisen(context.lastRoundMinRttUs, context.currentRoundMinRttUs, parameters),
    delayFellBack: ({ context, parameters }) =>
      context.rttSampleCount >= parameters.nRttSample &&
      context.currentRoundMinRttUs < context.cssBaselineMinRttUs,
  },
  actions: {
    startRound({ context, tcb }) {
      context.windowEnd = tcb.sndMax;
      context.lastRoundMinRttUs = context.currentRoundMinRttUs;
      context.currentRoundMinRttUs = Number.POSITIVE_INFINITY;
      context.rttSampleCount = 0;
    },
    takeSample({ context, tcb }) {
      context.currentRoundMinRttUs = Math.min(context.currentRoundMinRttUs, tcb.rttSampleUs);
      context.rttSampleCount++;
    },
    setBaseline({ context }) {
      context.cssBaselineMinRttUs = context.currentRoundMinRttUs;
      context.cssRound = 1;
    },
    countRound({ context }) {
      context.cssRound++;
    },
    growSlowly: ({ tcb, ack, host, parameters }) =>
      host.limitGrowth(
        Math.floor(slowStartIncreaseBytes(ack.ackedBytes, tcb.smss) / parameters.cssGrowthDivisor),
      ),
    ssthreshToCwnd: ({ tcb, host }) =>
      host.setSsthresh(Math.min(tcb.ssthresh, Math.max(tcb.cwnd, 2 * tcb.smss))),
  },
});

const statechart = setup(logic).createMachine({
  id: 'hystart',
  context,
  initial: 'watching',
  states: {
    watching: {
      description: 'The first slow start, with the least round trip of each round.',
      initial: 'slowStart',
      states: {
        slowStart: {
          always: {
            guard: 'delayIncreased',
            actions: 'setBaseline',
            target: 'css',
            meta: cite('hystart/4.2/delay', 'hystart/4.3/constants'),
          },
        },
        css: {
          description: 'Conservative Slow Start: was that a queue, or only jitter?',
          on: {
            ack: [
              {
                guard: 'lastRoundEnded',
                actions: 'ssthreshToCwnd',
                target: '#hystart.done',
                meta: cite('hystart/4.2/rounds'),
              },
              {
                guard: 'roundEnded',
                actions: ['startRound', 'countRound', 'growSlowly'],
                meta: cite('hystart/4.2/rounds'),
              },
              { actions: 'growSlowly', meta: cite('hystart/4.2/css') },
            ],
          },
          always: { guard: 'delayFellBack', target: 'slowStart', meta: cite('hystart/4.2/resume') },
        },
      },
      on: {
        open: { actions: 'startRound', meta: cite('hystart/4.2/round') },
        ack: { guard: 'roundEnded', actions: 'startRound', meta: cite('hystart/4.2/round') },
        rttSample: { actions: 'takeSample', meta: cite('hystart/4.2/round') },
        output: { guard: 'reachedSsthresh', target: 'done', meta: cite('hystart/4.3/first') },
        fastRetransmit: { target: 'done', meta: cite('hystart/4.2/congestion') },
        timeout: { target: 'done', meta: cite('hystart/4.2/congestion') },
      },
    },
    done: { description: 'Any later slow start has an ssthresh to end it.' },
  },
});

const fluidState = { roundEndUs: 0, lastUs: 0, currentUs: 0, baselineUs: 0, round: 0, isDone: 0 };

/** A round lasts a round trip. The queue only grows in slow start, so a round's least round trip is its first. */
function fluidLaw(settings: Settings): FluidLaw<typeof fluidState> {
  return {
    state: fluidState,
    slowStartShare({ state, nowUs, rttUs, cwnd, ssthresh, isRecovering }) {
      if (isRecovering || cwnd >= ssthresh) state.isDone = 1;
      if (state.isDone || rttUs === 0) return 1;
      if (nowUs >= state.roundEndUs) {
        if (state.round >= settings.cssRounds) return 0;
        if (state.round > 0) state.round++;
        Object.assign(state, {
          roundEndUs: nowUs + rttUs,
          lastUs: state.currentUs || rttUs,
          currentUs: rttUs,
        });
        if (state.round === 0 && hasRisen(state.lastUs, rttUs, settings))
          Object.assign(state, { round: 1, baselineUs: rttUs });
      }
      state.currentUs = Math.min(state.currentUs, rttUs);
      if (state.currentUs < state.baselineUs) Object.assign(state, { round: 0, baselineUs: 0 });
      return state.round > 0 ? 1 / settings.cssGrowthDivisor : 1;
    },
  };
}

const SETS_SSTHRESH = 'each ends the first slow start';

export const hystart: Machine = {
  id: 'hystart',
  role: 'start-up',
  summary:
    'When the round trip rises, slow start grows by a quarter for five rounds, and then ends (HyStart++).',
  statechart,
  variables: {
    windowEnd: 'The round ends when the ACKs pass this.',
    lastRoundMinRttUs: 'The least round trip of the last round.',
    currentRoundMinRttUs: 'The least of this round.',
    rttSampleCount: 'The samples of this round.',
    cssBaselineMinRttUs: 'The least of the round in which CSS began.',
    cssRound: 'Counts the rounds of CSS from 1.',
  },
  parameters,
  ranges: {
    minRttThreshUs: { most: 'maxRttThreshUs' },
    nRttSample: countFrom(1),
    cssGrowthDivisor: { least: 2, most: 1000 },
    cssRounds: countFrom(1),
  },
  clashes: { astart: SETS_SSTHRESH, hoe: SETS_SSTHRESH, vegas: SETS_SSTHRESH },
  overrules: { 'rebate-bounded': 'it slows and ends slow start' },
  properties: (given: Settings) => (isUnchanged(given, parameters) ? ['delay-ends-slow-start'] : []),
  preludes: [
    // A queue builds, and lasts.
    'rtt 20ms; gap 5ms; write 250000',
    // A whole round is late, and the next is not.
    'gap 0ms; write 120000; stall segment 5 for 30ms',
  ],
  fluid: fluidLaw,
};
