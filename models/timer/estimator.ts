import { seqDiff } from '../../spec/sequence.js';
import { SECOND_US } from '../../spec/units.js';
import type { AckView, Tcb } from '../host/sender-world.js';

const ALPHA = 1 / 8;
const BETA = 1 / 4;
const K = 4;

/** The round trip that this ACK measures; null where it is ambiguous (rfc6298/3/karn, rfc7323/4.1/rttm). */
export function sampleUs(tcb: Readonly<Tcb>, ack: Readonly<AckView>): number | null {
  if (ack.measuredUs !== undefined) return ack.measuredUs;
  if (ack.ackedBytes === 0) return null;
  const { tsecr } = ack.packet;
  if (!tcb.timestamps || tsecr === undefined) return ack.coversRetransmission ? null : ack.elapsedUs;
  const ticks = seqDiff(tcb.tsval, tsecr);
  return ticks < 0 ? null : ticks * tcb.tickUs;
}

/** rfc7323/4.2/history */
export function expectedSamples(tcb: Readonly<Tcb>): number {
  return Math.max(1, Math.ceil((tcb.flightSize + tcb.bytesAcked) / (2 * tcb.smss)));
}

/** What a timer estimates, for a TCP connection or for one path of SCTP. */
interface Estimate {
  readonly srttUs: number;
  readonly rttvarUs: number;
  readonly rtoUs: number;
}

export const RTO_PARAMETERS = { initialRtoUs: SECOND_US, minRtoUs: SECOND_US, maxRtoUs: 60 * SECOND_US };

/** rfc6298/2.3, for one of `samples` in a round trip. */
export function nextRttvarUs({ srttUs, rttvarUs }: Estimate, rttUs: number, samples = 1): number {
  return rttvarUs + (BETA / samples) * (Math.abs(srttUs - rttUs) - rttvarUs);
}

/** rfc6298/2.3 */
export function nextSrttUs({ srttUs }: Estimate, rttUs: number, samples = 1): number {
  return srttUs + (ALPHA / samples) * (rttUs - srttUs);
}

/** rfc6298/2.2, between its floor and its cap. */
export function estimatedRtoUs(
  { srttUs, rttvarUs }: Estimate,
  { minRtoUs, maxRtoUs }: typeof RTO_PARAMETERS,
  tickUs = 0,
): number {
  return Math.min(Math.max(Math.ceil(srttUs + Math.max(tickUs, K * rttvarUs)), minRtoUs), maxRtoUs);
}

/** rfc6298/5.5 */
export function doubledUs(timeoutUs: number, { maxRtoUs }: typeof RTO_PARAMETERS): number {
  return Math.min(2 * timeoutUs, maxRtoUs);
}
