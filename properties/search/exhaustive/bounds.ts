import type { Profile } from '../../../models/profile.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import { DEFAULT_SCENARIO, type Scenario } from '../../../spec/scenario/scenario.js';
import { MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import type { Subject } from '../trial.js';

/** What an exhaustive search covers. */
export interface Bounds {
  /** Full segments, all written at the start. */
  readonly segments: number;
  /** The most faults in one run. */
  readonly faults: number;
  readonly network: readonly NetworkClass[];
}

/** The bounds of one search. With a prefix, they apply to its last segments, and its own faults come on top. */
export interface Start extends Bounds {
  readonly prefix?: Scenario | undefined;
}

/** Where a search gives up. */
export interface Caps {
  readonly maxStates: number;
  readonly timeMs: number;
}

/** Ends a search before its bounds. The message completes "The search stopped, since". */
export class CutOff extends Error {}

/** Why a subject cannot be searched at all, if it cannot. */
export function obstacleOf({ groups }: Subject): string | undefined {
  if (groups.transport !== 'tcp') return 'The search has hosts for TCP alone.';
  return groups.gateway.members.length > 0 ? 'The search has no gateway on its path.' : undefined;
}

/** The faults that the search can choose. */
export const SEARCHED_CLASSES: readonly NetworkClass[] = [
  'loss',
  'ack-loss',
  'spike',
  'reorder',
  'ack-reorder',
  'duplicate',
];

/** Each fault can halve the room between two packets, which must stay over one tick. */
export const MAX_BOUNDS = { segments: 24, faults: 6 } as const;

/** The connection that is searched. Its round trips do not overlap, and each input has a tick of its own. */
export function searchedScenario({ id }: Profile, segments: number): Scenario {
  const writes = [{ bytes: segments * DEFAULT_SCENARIO.mss, atUs: 0 }];
  return { ...DEFAULT_SCENARIO, profile: id, rttUs: 50 * MILLISECOND_US, tickUs: 10, writes };
}

/** In these, a duration decides when the timer fires and nothing else. The search chooses that moment itself. */
const ORDER_ONLY_MACHINES = new Set([
  'reno',
  'newreno',
  'sack-recovery',
  'reno-window',
  'rto',
  'limited-transmit',
  'eifel',
  'eifel-safe',
  'eifel-response',
  'reorder-response',
  'f-rto',
  'f-rto-sack',
  'dsack-undo',
  'receiver',
]);

/** The verdicts of these depend on no duration. */
export const ORDER_ONLY_PROPERTIES: ReadonlySet<string> = new Set([
  'no-false-undo',
  'no-masked-loss',
  'spurious-detected',
  'undo-bounded',
  'cwnd-conservation',
  'window-bounds',
  'growth-bounded',
  'one-reduction-per-flight',
  'retransmit-has-cause',
  'eventual-delivery',
]);

/** Whether states that differ only in durations have the same futures, and so can be merged. */
export function isOrderOnly({ parts }: Profile): boolean {
  return parts.every(
    ({ machine, parameters }) =>
      ORDER_ONLY_MACHINES.has(machine.id) &&
      Object.entries(parameters).every(([name, value]) => !name.endsWith('Us') || Number(value) >= SECOND_US),
  );
}
