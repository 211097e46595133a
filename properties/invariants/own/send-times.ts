import type { Step } from '../ledger/step.js';

/** When each outstanding segment was first sent, in order. The ledger forgets that as it is acknowledged. */
export type SendTimes = { readonly right: number; readonly sentAtUs: number }[];

/** Notes the step's new segments, and returns the round trips of those that it acknowledges, the oldest first. */
export function roundTripsUs(times: SendTimes, step: Readonly<Step>, una: number): number[] {
  const trips: number[] = [];
  for (let first = times[0]; first !== undefined && first.right <= una; first = times[0]) {
    trips.push(step.timeUs - first.sentAtUs);
    times.shift();
  }
  for (const { kind, right } of step.sends) if (kind === 'new') times.push({ right, sentAtUs: step.timeUs });
  return trips;
}
