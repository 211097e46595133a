import { formatSsthresh } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { joinsRecovery } from '../ledger/phases.js';
import { endsTimeoutTest, revalidatedCwnd } from '../ledger/undo.js';
import { type Court, defineProperty } from '../property.js';
import { mayHideUndo, windowBefore } from './ack-meter.js';

/** One, less what rounding takes from a sum of shares. */
export const WHOLE = 1 - 1e-9;

/** The ACK that ends F-RTO's test sets cwnd, either way, and counts towards no growth (rfc5682/3.1/3a, rfc4015/3.1/9). */
function isSetByTest(step: Readonly<Step>, { ledger, laws }: Court): boolean {
  const { phase, resentEdge, una } = step.before;
  const wasTesting = laws.timeoutProbeSegments > 0 && phase === 'timeout' && resentEdge <= una;
  if (!wasTesting) return false;
  if (ledger.cwnd === 3 * ledger.mss && endsTimeoutTest(ledger, step, laws)) return true;
  // With an ECN-Echo the response leaves the window alone, so it grows as usual.
  return ledger.cwnd === revalidatedCwnd(ledger, step, laws) && step.ack?.options?.ece !== true;
}

export const rebateBounded = defineProperty({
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
  start: () => ({ decreases: 0, isHeld: false, share: 0, awaitsSecondAck: false, isUntested: false }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const { cwnd, ssthresh, mss } = ledger;
    const { before } = step;
    // A timeout during a recovery by the scoreboard gets no test (rfc5682/2.1/other-recovery, rfc5682/3.1/1).
    if (step.signal === 'timeout' && before.phase !== 'timeout')
      state.isUntested = before.phase === 'fast' && laws.accounting === 'pipe';
    // The test ends at the first ACK that counts after its new segments.
    const isSecondAck = state.awaitsSecondAck && !state.isUntested;
    if (step.ackedBytes > 0 || step.isDuplicate || step.signal !== null)
      state.awaitsSecondAck =
        ledger.phase === 'timeout' && before.newSegments === 0 && ledger.newSegments > 0;
    if (step.ackedBytes > 0) state.isHeld = false;
    if (step.bareSignal === 'probe-repair' && before.cwnd >= before.ssthresh) {
      // This ACK counted towards growth first, and the cut hides whether that added a segment.
      state.share += Math.min(step.ackedBytes, mss) / before.cwnd;
      if (state.share >= WHOLE || state.decreases > 1) state.share = 0;
    }
    if (step.bareSignal !== null || joinsRecovery(step, ledger) || mayHideUndo(step, laws)) {
      state.decreases++;
      return;
    }
    if (step.signal === null) {
      const isSlowStart = before.cwnd < (laws.ssthreshDrifts ? ssthresh : before.ssthresh);
      if (step.ackedBytes === 0 || before.phase === 'fast' || step.isUndo || isSlowStart) return;
      if (isSecondAck && isSetByTest(step, court)) return;
      state.share += Math.min(step.ackedBytes, mss) / before.cwnd;
      const isEarned = state.share >= WHOLE;
      // Gamma is first computed at the second decrease.
      const allowed = state.decreases > 1 || isEarned ? mss : 0;
      if (cwnd - before.cwnd > allowed)
        court.violation(
          'too-fast',
          'tax-rebate/III.A/increase',
          `This ACK may add ${allowed} to cwnd, but added ${cwnd - before.cwnd}.`,
        );
      if (cwnd <= before.cwnd && isEarned && before.max > ledger.una)
        court.violation(
          'too-slow',
          'tax-rebate/III.A/increase',
          'A whole window has been acknowledged, and cwnd has not grown.',
        );
      if (cwnd > before.cwnd || isEarned) state.share = 0;
      return;
    }
    court.exercised();
    const window = windowBefore(step, laws.accounting);
    const isHeld = state.isHeld && step.signal === 'timeout';
    const least = isHeld ? before.ssthresh : Math.max(Math.floor(window / 2), 2 * mss);
    const most = isHeld || state.decreases === 0 ? least : Math.max(window, least);
    if (!isHeld) state.decreases++;
    state.isHeld = step.signal === 'timeout';
    const message = `From a window of ${window}, this loss leaves ${least} to ${most}, but ssthresh is ${formatSsthresh(ssthresh)}.`;
    if (ssthresh < least) court.violation('under-half', 'tax-rebate/III.A/decrease', message);
    if (ssthresh > most) court.violation('over-whole', 'tax-rebate/III.A/epsilon', message);
  },
});
