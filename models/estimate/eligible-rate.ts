// ERE, the estimate whose samples stretch from a packet pair to a round trip as congestion grows.
import type { AckView, Tcb } from '../host/sender-world.js';
import {
  closeSample,
  countAck,
  type Filter,
  RATE_ESTIMATE,
  RATE_VARIABLES,
  type RateEstimate,
  smooth,
  tustinAlpha,
} from './rate.js';

export interface EligibleRate extends RateEstimate {
  achieved: Filter;
  ackTimesUs: number[];
  ackTotals: number[];
}

export const ELIGIBLE_RATE: EligibleRate = {
  ...RATE_ESTIMATE,
  achieved: { rate: 0, lastSample: 0 },
  ackTimesUs: [],
  ackTotals: [],
};

export const ELIGIBLE_RATE_VARIABLES = {
  ...RATE_VARIABLES,
  achieved: 'RE, the filtered rate over whole round trips.',
  ackTimesUs: 'When the recent ACKs came.',
  ackTotals: 'The bytes reported up to each of them.',
};

/** The latest ACK that came `spanUs` or more before the last, or else the oldest; never the last itself. */
function ackBefore(timesUs: readonly number[], spanUs: number): number {
  const edgeUs = (timesUs.at(-1) as number) - spanUs;
  let low = 0;
  let high = timesUs.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((timesUs[middle] as number) <= edgeUs) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The data delivered in the last `spanUs`, over that time. What an ACK reports is spread over the gap before it. */
function rateOver({ ackTimesUs, ackTotals }: EligibleRate, spanUs: number): number {
  const from = ackBefore(ackTimesUs, spanUs);
  const [nowUs, fromUs, nextUs] = [ackTimesUs.at(-1), ackTimesUs[from], ackTimesUs[from + 1]] as [
    number,
    number,
    number,
  ];
  const gapBytes = (ackTotals[from + 1] as number) - (ackTotals[from] as number);
  const gapRate = gapBytes / (nextUs - fromUs);
  if (nextUs === nowUs) return gapRate;
  const coveredUs = Math.min(spanUs, nowUs - fromUs);
  const laterBytes = (ackTotals.at(-1) as number) - (ackTotals[from + 1] as number);
  return (laterBytes + gapRate * (coveredUs - (nowUs - nextUs))) / coveredUs;
}

/** astart/II.B/interval */
function sampleSpanUs(srttUs: number, expectedRate: number, achievedRate: number): number {
  return (srttUs * (expectedRate - achievedRate)) / expectedRate;
}

export function measureAdaptively(estimate: EligibleRate, tcb: Readonly<Tcb>, ack: Readonly<AckView>): void {
  const { ackTimesUs, ackTotals, achieved, rttMinUs } = estimate;
  const stepUs = countAck(estimate, tcb, ack);
  if (stepUs === 0 && ackTimesUs.length > 0) return;
  ackTimesUs.push(tcb.nowUs);
  ackTotals.push((ackTotals.at(-1) ?? 0) + closeSample(estimate, tcb.nowUs));
  if (stepUs === 0 || rttMinUs === 0) return;

  const alpha = tustinAlpha(stepUs, tcb.srttUs); // astart/II.B/filter
  smooth(achieved, rateOver(estimate, tcb.srttUs), alpha);
  const spanUs = sampleSpanUs(tcb.srttUs, tcb.cwnd / rttMinUs, achieved.rate);
  smooth(estimate, rateOver(estimate, spanUs), alpha);

  // Forgetting only now and then keeps the cost per ACK flat in the window.
  const roundStart = ackBefore(ackTimesUs, tcb.srttUs);
  if (2 * roundStart < ackTimesUs.length) return;
  ackTimesUs.splice(0, roundStart);
  ackTotals.splice(0, roundStart);
}
