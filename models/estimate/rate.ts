// The rate estimates of the Westwood family. Rates are bytes a microsecond.
import { UNLIMITED_BYTES } from '../../spec/units.js';
import type { AckView, Tcb } from '../host/sender-world.js';

/** A low-pass filter's memory. */
export interface Filter {
  rate: number;
  lastSample: number;
}

/** What every estimate keeps. */
export interface RateEstimate extends Filter {
  rttMinUs: number;
  creditedBytes: number;
  pendingBytes: number;
  sampledAtUs: number | null;
}

export const RATE_ESTIMATE: RateEstimate = {
  rate: 0,
  lastSample: 0,
  rttMinUs: 0,
  creditedBytes: 0,
  pendingBytes: 0,
  sampledAtUs: null,
};

export const RATE_VARIABLES = {
  rate: 'The estimate, in bytes a microsecond.',
  lastSample: "The filter's last input.",
  rttMinUs: 'The least round trip; zero until one is measured.',
  creditedBytes: 'What duplicate ACKs have reported, and no cumulative ACK has covered.',
  pendingBytes: 'Reported since the last sample.',
  sampledAtUs: 'When the last sample was taken.',
};

/** Whether this ACK tells of data that has arrived. */
export function reportsData(ack: Readonly<AckView>): boolean {
  return ack.ackedBytes > 0 || ack.isDuplicate;
}

/** Adds what this ACK reports to the next sample, and returns how long that has run (westwood/II.A/sample). */
export function countAck(estimate: RateEstimate, tcb: Readonly<Tcb>, ack: Readonly<AckView>): number {
  if (estimate.sampledAtUs === null) {
    estimate.sampledAtUs = tcb.nowUs;
    return 0;
  }
  if (ack.isDuplicate) {
    estimate.creditedBytes += tcb.smss;
    estimate.pendingBytes += tcb.smss;
  } else {
    // The segment that caused this ACK is news, whatever the duplicates said.
    const knownBytes = Math.min(estimate.creditedBytes, Math.max(0, ack.ackedBytes - tcb.smss));
    estimate.creditedBytes = Math.min(estimate.creditedBytes - knownBytes, tcb.flightSize);
    estimate.pendingBytes += ack.ackedBytes - knownBytes;
  }
  return tcb.nowUs - estimate.sampledAtUs;
}

/** Ends the sample that `countAck` has built, and returns its bytes. */
export function closeSample(estimate: RateEstimate, nowUs: number): number {
  const bytes = estimate.pendingBytes;
  estimate.pendingBytes = 0;
  estimate.sampledAtUs = nowUs;
  return bytes;
}

/** westwood/III.C/filter */
export function smooth(filter: Filter, sample: number, alpha: number): void {
  filter.rate = alpha * filter.rate + ((1 - alpha) * (sample + filter.lastSample)) / 2;
  filter.lastSample = sample;
}

/** The alpha of a first-order filter in Tustin's form (westwood-plus/3.2/filter). */
export function tustinAlpha(stepUs: number, tauUs: number): number {
  return Math.max(0, (2 * tauUs - stepUs) / (2 * tauUs + stepUs));
}

/** westwood/II/rtt-min */
export function noteRtt(estimate: { rttMinUs: number }, rttUs: number): void {
  if (rttUs > 0 && (estimate.rttMinUs === 0 || rttUs < estimate.rttMinUs)) estimate.rttMinUs = rttUs;
}

/** The window that carries a rate with no queue (westwood/II/duplicates). */
export function pipeOf(
  { rate, rttMinUs }: Readonly<Pick<RateEstimate, 'rate' | 'rttMinUs'>>,
  smss: number,
): number {
  return Math.min(Math.max(Math.floor(rate * rttMinUs), 2 * smss), UNLIMITED_BYTES);
}

/** Westwood's BWE: one sample for each ACK. */
export function measurePerAck(
  estimate: RateEstimate,
  tcb: Readonly<Tcb>,
  ack: Readonly<AckView>,
  alpha: number,
): void {
  const stepUs = countAck(estimate, tcb, ack);
  if (stepUs > 0) smooth(estimate, closeSample(estimate, tcb.nowUs) / stepUs, alpha);
}

/** Westwood+'s BWE: one sample for each round trip. */
export function measurePerRtt(
  estimate: RateEstimate,
  tcb: Readonly<Tcb>,
  ack: Readonly<AckView>,
  tauUs: number,
): void {
  const stepUs = countAck(estimate, tcb, ack);
  if (tcb.srttUs === 0 || stepUs < tcb.srttUs) return;
  const sample = closeSample(estimate, tcb.nowUs) / stepUs;
  if (estimate.rate === 0) estimate.rate = estimate.lastSample = sample;
  smooth(estimate, sample, tustinAlpha(stepUs, tauUs));
}
