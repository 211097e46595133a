import { formatSsthresh } from '../../../spec/units.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { windowBefore } from './ack-meter.js';

/** One, less what rounding takes from a sum of shares. */
const WHOLE = 1 - 1e-9;

interface State {
  decreases: number;
  isHeld: boolean;
  /** The count of Algorithm 1 lies between these, if gamma is 0. */
  leastShare: number;
  mostShare: number;
}

/** The ACK that fails F-RTO's test sets cwnd to three segments (rfc5682/3.1/3a), and growth can come to the same. */
function mayFailTest({ before }: Readonly<Step>, { ledger, laws }: PropertyContext): boolean {
  return (
    laws.timeoutProbeSegments > 0 &&
    before.episode?.latest.test === 'testing' &&
    ledger.cwnd === 3 * ledger.mss
  );
}

function checkIncrease(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, mss, una } = context.ledger;
  const { before } = step;
  const share = Math.min(step.ackedBytes, mss) / before.cwnd;
  state.mostShare += share;
  // What else sets cwnd on this ACK hides whether it counted, and whether that added a segment.
  if (step.bareSignal !== null || step.isUndo || mayFailTest(step, context)) {
    state.leastShare = 0;
    return;
  }
  state.leastShare += share;
  // Gamma is first computed at the second decrease.
  const allowed = state.decreases > 1 || state.mostShare >= WHOLE ? mss : 0;
  const isDue = state.leastShare >= WHOLE;
  if (cwnd - before.cwnd > allowed) {
    const message = `This ACK may add ${allowed} to cwnd, but added ${cwnd - before.cwnd}.`;
    context.violation('too-fast', 'tax-rebate/III.A/increase', message);
  } else if (cwnd <= before.cwnd && isDue && before.max > una) {
    const message = 'A whole window has been acknowledged, and cwnd has not grown.';
    context.violation('too-slow', 'tax-rebate/III.A/increase', message);
  }
  if (cwnd <= before.cwnd && !isDue) return;
  state.leastShare = 0;
  state.mostShare = 0;
}

export const rebateBounded = defineProperty<State>({
  id: 'rebate-bounded',
  says: 'The first decrease halves cwnd, and each later one keeps from half of it to all. No ACK adds more than a segment.',
  level: 'must',
  clauses: [
    'tax-rebate/III.A/first-decrease',
    'tax-rebate/III.A/decrease',
    'tax-rebate/III.A/epsilon',
    'tax-rebate/III.A/increase',
  ],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ decreases: 0, isHeld: false, leastShare: 0, mostShare: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { ssthresh, mss } = ledger;
    const { before } = step;
    if (step.ackedBytes > 0) state.isHeld = false;
    const isSlowStart = before.cwnd < (laws.ssthreshDrifts ? ssthresh : before.ssthresh);
    const counts = step.ackedBytes > 0 && before.phase !== 'fast' && !isSlowStart;
    if (counts && step.signal === null) checkIncrease(state, step, context);
    if (step.bareSignal !== null || (step.isUndo && step.signal !== null)) {
      state.decreases++;
      return;
    }
    if (step.signal === null) return;
    context.exercised();
    const window = windowBefore(step, laws.accounting);
    const isHeld = state.isHeld && step.signal === 'timeout';
    const least = isHeld ? before.ssthresh : Math.max(Math.floor(window / 2), 2 * mss);
    const most = isHeld || state.decreases === 0 ? least : Math.max(window, least);
    if (!isHeld) state.decreases++;
    state.isHeld = step.signal === 'timeout';
    const message = `From a window of ${window}, this loss leaves ${least} to ${most}, but ssthresh is ${formatSsthresh(ssthresh)}.`;
    if (ssthresh < least) context.violation('under-half', 'tax-rebate/III.A/decrease', message);
    if (ssthresh > most) context.violation('over-whole', 'tax-rebate/III.A/epsilon', message);
  },
});
