import type { Chart } from './chart.js';

/** All that one running machine remembers. Plain data. */
export interface Slot {
  /** An index into the chart's states. */
  state: number;
  context: object;
  /** When its one timer is due. A machine that needs several keeps the earliest here. */
  timerAtUs: number | null;
}

/** Told of each transition taken, by its index in the chart. */
export interface Tally {
  readonly hits: Uint32Array;
  onTransition: ((index: number) => void) | undefined;
}

/**
 * Gives one event to one running machine, and returns whether it took a transition on it. `scope` is its host's
 * world with the machine's context.
 */
export type Step = (slot: Slot, scope: { context: object }, event: string) => boolean;

/** A machine that is ready to run, on either runtime. */
export interface Program {
  readonly chart: Chart;
  readonly tally: Tally;
  /** Starts an instance in the initial state. */
  start(): Step;
  /** By event, a step for that event alone. Only a program whose instances share their code has these. */
  readonly answers?: ReadonlyMap<string, Step>;
}

/** How machines are run: as generated code, or on XState's own actors. */
export type Runtime = 'compiled' | 'xstate';

/** Eventless transitions that one event may cause before the machine counts as stuck in a loop. */
export const MAX_MICROSTEPS = 1_000_000;

export function newTally(chart: Chart): Tally {
  return { hits: new Uint32Array(chart.transitions.length), onTransition: undefined };
}
