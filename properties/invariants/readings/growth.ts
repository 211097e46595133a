import type { Laws } from '../../../spec/laws.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Ledger } from '../ledger/ledger.js';
import { isGoodNews } from '../ledger/notices.js';
import type { Step } from '../ledger/step.js';
import type { Terms } from '../property.js';

// The most that one ACK adds to a lawful cwnd.

/** What an ACK is worth to a sender that counts bytes, segments or ACKs, whichever is most. */
export function worthBytes(
  { mss }: Readonly<Ledger>,
  step: Readonly<Step>,
  { laws, latitude }: Terms,
): number {
  // One that detects loss by time can grow by the segments that were delivered, however they were reported.
  const countsReports = latitude.isForeign && laws.evidence.includes('time');
  if (step.ackedBytes === 0 && !(countsReports && step.sackedBytes > 0))
    return isGoodNews(step, laws) ? mss : 0;
  const ackedBytes = Math.max(step.ackedBytes, step.ackedSegments * mss);
  if (!countsReports) return Math.max(ackedBytes, mss);
  const dsackBytes = step.dsack === null ? 0 : step.dsack[1] - step.dsack[0];
  return Math.max(ackedBytes + (Math.ceil(step.sackedBytes / mss) + Math.ceil(dsackBytes / mss)) * mss, mss);
}

/** rfc5681/3.1/slow-start */
export function slowStartBytes(worth: number, mss: number, { slowStartSegmentsPerAck }: Laws): number {
  return Math.min(worth, (slowStartSegmentsPerAck ?? Number.POSITIVE_INFINITY) * mss);
}

/** The steepest that a cubic curve can be by now, in segments a round trip (rfc9438/4.2/epoch). */
function cubicSlope(ledger: Readonly<Ledger>, nowUs: number, c: number): number {
  const rtt = (ledger.longestRttUs + (ledger.timestamps ? (ledger.tickUs ?? SECOND_US) : 0)) / SECOND_US;
  const k = Math.cbrt(ledger.priorCwnd / ledger.mss / c);
  return Math.max(1, 3 * c * Math.max(k, nowUs / SECOND_US + rtt) ** 2 * rtt);
}

/** How many acknowledged bytes pay for one byte of growth in congestion avoidance, from this cwnd. */
export function priceOf(cwnd: number, ledger: Readonly<Ledger>, nowUs: number, laws: Laws): number {
  const { avoidanceSegmentsPerRtt, cubicC } = laws;
  const segments = cwnd / ledger.mss;
  if (avoidanceSegmentsPerRtt !== null) return segments / avoidanceSegmentsPerRtt;
  if (cubicC === null) return 0;
  // rfc9438/4.2/target. A window that is shown is held against the curve itself, by CUBIC's own property.
  const steepest = Math.min(2, segments);
  return ledger.knows.window ? steepest : Math.max(steepest, segments / cubicSlope(ledger, nowUs, cubicC));
}
