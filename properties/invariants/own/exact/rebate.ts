import { formatSsthresh } from '../../../../spec/units.js';
import type { Step } from '../../ledger/ledger.js';
import { type Court, defineProperty } from '../../property.js';
import { windowBefore } from '../ack-meter.js';
import { WHOLE } from '../tax-rebate.js';

const TAX = 0.01;
const ALPHA = 0.25;

/** The paper's variables, in segments. */
interface State {
  w: number | null;
  np: number | null;
  cnt: number;
  /** Packets since the last decrease; null before the first. */
  packets: number | null;
  isHeld: boolean;
}

const smoothed = (mean: number | null, sample: number): number =>
  mean === null ? sample : (1 - ALPHA) * mean + ALPHA * sample;

/** Algorithm 2, with equations 8, 9 and 12 to 15. */
function checkDecrease(state: State, step: Readonly<Step>, court: Court): void {
  const { mss, ssthresh } = court.ledger;
  const cwnd = windowBefore(step, court.laws.accounting);
  if (state.packets !== null) {
    court.exercised();
    state.w = smoothed(state.w, (cwnd + step.before.ssthresh) / 2 / mss);
    state.np = smoothed(state.np, state.packets);
  }
  state.packets = 0;
  const epsilon = Math.min(Math.max(TAX * ((state.np ?? 0) - (state.w ?? 0)), 0), 1);
  const owed = Math.max((cwnd / 2) * (1 + epsilon), 2 * mss);
  if (Math.abs(ssthresh - owed) <= 1.001) return;
  const message = `With epsilon at ${epsilon.toFixed(3)}, a window of ${cwnd} leaves ${Math.floor(owed)}, but ssthresh is ${formatSsthresh(ssthresh)}.`;
  court.violation('wrong-decrease', 'tax-rebate/III.A/epsilon', message);
}

/** Algorithm 1, with equation 10. */
function checkIncrease(state: State, { before, ackedBytes }: Readonly<Step>, court: Court): void {
  const { mss, cwnd, una } = court.ledger;
  const isSlowStart = before.cwnd < before.ssthresh;
  let owed = Math.min(ackedBytes, mss);
  if (!isSlowStart) {
    state.cnt += ((1 + TAX * (state.w ?? 0)) * owed) / before.cwnd;
    owed = state.cnt >= WHOLE ? mss : 0;
    if (owed > 0) state.cnt = 0;
  }
  // With nothing outstanding, the window of a sender that has been idle restarts.
  if (cwnd === before.cwnd + owed || (una >= before.max && cwnd <= before.cwnd + owed)) return;
  const message = `This ACK adds ${owed} to cwnd, but it went from ${before.cwnd} to ${cwnd}.`;
  court.violation(
    'wrong-increase',
    isSlowStart ? 'tax-rebate/III.A/slow-start' : 'tax-rebate/III.A/gamma',
    message,
  );
}

export const rebateFollowsTax = defineProperty<State>({
  id: 'rebate-follows-tax',
  says: 'Each increase and each decrease is the one that the tax, the mean window and the mean time between losses give.',
  level: 'must',
  clauses: ['tax-rebate/III.A/slow-start', 'tax-rebate/III.A/gamma', 'tax-rebate/III.A/epsilon'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ w: null, np: null, cnt: 0, packets: null, isHeld: false }),
  step(state, step, court) {
    if (step.ackedBytes > 0) state.isHeld = false;
    if (step.signal !== null && !state.isHeld) checkDecrease(state, step, court);
    else if (step.ackedBytes > 0 && step.before.phase !== 'fast') checkIncrease(state, step, court);
    state.isHeld ||= step.signal === 'timeout';
    if (state.packets !== null) state.packets += step.sends.filter(({ kind }) => kind !== 'probe').length;
  },
});
