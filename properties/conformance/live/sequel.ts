import type { Scenario } from '../../../spec/scenario/scenario.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import type { Trial } from './examiner.js';

/**
 * More data for a sender that has just delivered all of a scenario's. What it then sends shows the window that the
 * faults have left it, or after a long pause the one that it restarts from.
 */
export interface Sequel {
  readonly segments: number;
  readonly pauseUs: number;
}

/** The trial's scenario with one more write. How long the sender takes is known only from playing it. */
export function withSequel({ scenario, trace }: Trial, { segments, pauseUs }: Sequel): Scenario {
  const doneUs = trace.findLast(({ type }) => type === 'ack')?.timeUs ?? 0;
  const atUs = Math.ceil((doneUs + pauseUs) / MILLISECOND_US) * MILLISECOND_US;
  const isLast = scenario.writes.every((write) => write.atUs <= atUs);
  return isLast
    ? { ...scenario, writes: [...scenario.writes, { bytes: segments * scenario.mss, atUs }] }
    : scenario;
}
