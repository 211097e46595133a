import { formatDuration, MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { roundTripsUs, type SendTimes } from './send-times.js';

const LEAST_RISE_US = 4 * MILLISECOND_US;
const SURE_RISE_US = 16 * MILLISECOND_US;
const SAMPLES = 8;
const CSS_ROUNDS = 5;

interface State {
  /** Null once the first slow start is over. */
  times: SendTimes | null;
  roundEnd: number;
  samples: number;
  /** The least round trip of this round, and of the last. */
  leastUs: number;
  lastLeastUs: number;
  /** The rounds that have begun since the round trip first rose at all; null before. */
  roundsSinceRise: number | null;
  /** In this round, the ACKs that grew cwnd in full after a sure rise. */
  hastyAcks: number;
}

function checkExit({ roundsSinceRise }: State, context: PropertyContext): void {
  context.exercised();
  if (roundsSinceRise !== null && roundsSinceRise >= CSS_ROUNDS) return;
  const when =
    roundsSinceRise === null
      ? 'though the round trip has not risen'
      : `${roundsSinceRise} rounds after the round trip first rose`;
  context.violation(
    'early-exit',
    'hystart/4.2/rounds',
    `Slow start was ended at ${context.ledger.ssthresh}, ${when}.`,
  );
}

function checkGrowth(state: State, step: Readonly<Step>, errorUs: number, context: PropertyContext): void {
  const { ledger } = context;
  const riseUs = state.leastUs - state.lastLeastUs;
  if (state.samples < SAMPLES || !(riseUs >= SURE_RISE_US + errorUs) || !hasOnly(ledger, 'spike')) return;
  context.exercised();
  const addedBytes = ledger.cwnd - step.before.cwnd;
  // One ACK can fall between the end of one CSS and the start of the next.
  if (addedBytes <= ledger.mss / 4 || ++state.hastyAcks < 2) return;
  const message = `The round trip has risen by ${formatDuration(riseUs)} in one round, yet an ACK added ${addedBytes} to cwnd.`;
  context.violation('delay-unheeded', 'hystart/4.2/delay', message);
}

export const delayEndsSlowStart = defineProperty<State>({
  id: 'delay-ends-slow-start',
  says: 'A clear rise of the round trip slows the first slow start to a quarter, and nothing but five rounds after a rise ends it early.',
  level: 'must',
  clauses: ['hystart/4.2/delay', 'hystart/4.2/css', 'hystart/4.2/rounds'],
  needs: ['window'],
  // Linux, which the profile of that name claims, runs the older HyStart.
  isModelOnly: true,
  start: () => ({
    times: [],
    roundEnd: 0,
    samples: 0,
    leastUs: Number.POSITIVE_INFINITY,
    lastLeastUs: Number.POSITIVE_INFINITY,
    roundsSinceRise: null,
    hastyAcks: 0,
  }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { before } = step;
    if (step.signal !== null || step.bareSignal !== null || before.cwnd >= before.ssthresh)
      state.times = null;
    if (state.times === null) return;
    const [rttUs] = roundTripsUs(state.times, step, ledger.una);
    const errorUs = ledger.timestamps ? 2 * (ledger.tickUs ?? SECOND_US) : 0;
    if (ledger.una > state.roundEnd) {
      Object.assign(state, { roundEnd: before.max, samples: 0, hastyAcks: 0 });
      [state.lastLeastUs, state.leastUs] = [state.leastUs, Number.POSITIVE_INFINITY];
      if (state.roundsSinceRise !== null) state.roundsSinceRise++;
    }
    if (ledger.ssthresh < before.ssthresh && !laws.ssthreshDrifts) checkExit(state, context);
    if (rttUs === undefined) return;
    checkGrowth(state, step, errorUs, context);
    state.samples++;
    state.leastUs = Math.min(state.leastUs, rttUs);
    const mayHaveRisen =
      ledger.longestRttUs - ledger.leastRttUs + errorUs >= LEAST_RISE_US || !hasOnly(ledger, 'spike');
    if (mayHaveRisen) state.roundsSinceRise ??= 0;
  },
});
