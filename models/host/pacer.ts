// The gate of the send loop: a leaky bucket, as in rfc9002/7.7/bucket.
import { SECOND_US } from '../../spec/units.js';
import type { Tcb } from './sender-world.js';

/** Less than this is an error of rounding. */
const CRUMB_BYTES = 1e-6;

/** Lets out of the bucket what the rate has paid for since the last input. */
export function leak(tcb: Tcb): void {
  const leakedBytes = (tcb.pacingRate * (tcb.nowUs - tcb.pacedAtUs)) / SECOND_US;
  // What left at once under a larger window would otherwise keep a small one silent for many round trips.
  const heldBytes = Math.min(tcb.bucketBytes, Math.max(tcb.burstBytes, tcb.cwnd));
  tcb.bucketBytes = Math.max(0, heldBytes - leakedBytes);
  tcb.pacedAtUs = tcb.nowUs;
}

/** How long a full segment has to wait. */
export function pacingDelayUs({ pacingRate, bucketBytes, burstBytes, smss }: Readonly<Tcb>): number {
  const excessBytes = bucketBytes - Math.max(0, burstBytes - smss);
  return excessBytes < CRUMB_BYTES ? 0 : Math.ceil((excessBytes * SECOND_US) / pacingRate);
}
