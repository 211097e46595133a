import type { AnyStateMachine } from 'xstate';
import type { Clause } from '../../spec/clauses/index.js';
import type { Body } from './logic.js';
import { readChart } from './read-chart.js';

/** One transition. The first whose guard holds is taken, from the innermost state outwards. */
export interface Transition {
  /** Null for one that any state falls back on. */
  readonly source: string | null;
  /** Null for an `always` transition. */
  readonly event: string | null;
  readonly guard: string | null;
  readonly actions: readonly string[];
  /** The innermost state that it ends in. Null stays in the state. */
  readonly target: string | null;
  /** A state around both ends that it leaves and enters again. */
  readonly reenters?: string;
  readonly clauses: readonly Clause[];
}

/** A state. The name of a nested one is its path, as in `probeBw.cruise`. */
export interface State {
  readonly name: string;
  readonly description: string;
  readonly entry?: readonly string[];
  readonly exit?: readonly string[];
}

/** A statechart as flat tables, read from the machine object. The compiler and the diagrams share it. */
export interface Chart {
  readonly id: string;
  readonly initial: string;
  /** The machine's own entry actions. */
  readonly entry?: readonly string[];
  /** The states that a machine can be in, and those that hold others. */
  readonly states: readonly State[];
  readonly parents: readonly (State & { readonly initial: string })[];
  readonly transitions: readonly Transition[];
  readonly context: object;
  readonly guards: Readonly<Record<string, Body>>;
  readonly actions: Readonly<Record<string, Body>>;
}

/** XState's name for the event that starts a machine. */
export const START = 'xstate.init';

/** A state and those around it, from the innermost out. The machine itself comes last, as null. */
export function ancestryOf(name: string | null): (string | null)[] {
  const path = name?.split('.') ?? [];
  return [...path.map((_, outer) => path.slice(0, path.length - outer).join('.')), null];
}

/** The transitions that a state tries on an event, in order. */
export function candidatesOf({ transitions }: Chart, state: string, event: string | null): Transition[] {
  return ancestryOf(state).flatMap((source) =>
    transitions.filter((each) => each.source === source && each.event === event),
  );
}

function actionsAround(chart: Chart, state: string, within: string | null, kind: 'entry' | 'exit'): string[] {
  const ancestry = ancestryOf(state);
  const crossed = ancestry.slice(0, ancestry.indexOf(within));
  const all = [...chart.states, ...chart.parents];
  return (kind === 'exit' ? crossed : crossed.reverse()).flatMap(
    (name) => all.find((each) => each.name === name)?.[kind] ?? [],
  );
}

/** All that a transition runs when the machine is in `state`: exits, its own actions, and entries. */
export function actionsOf(chart: Chart, state: string, transition: Transition): string[] {
  const { source, target, reenters, actions } = transition;
  if (target === null) return [...actions];
  const kept = reenters === undefined ? ancestryOf(source) : ancestryOf(reenters).slice(1);
  const within = kept.find((name) => ancestryOf(target).includes(name)) ?? null;
  return [
    ...actionsAround(chart, state, within, 'exit'),
    ...actions,
    ...actionsAround(chart, target, within, 'entry'),
  ];
}

/** What runs as the machine starts. */
export function firstActionsOf(chart: Chart): string[] {
  return [...(chart.entry ?? []), ...actionsAround(chart, chart.initial, null, 'entry')];
}

/** The events on which the machine can do anything. */
export function heardBy(chart: Chart): Set<string> {
  const actsAtStart = firstActionsOf(chart).length + candidatesOf(chart, chart.initial, null).length > 0;
  return new Set([...(actsAtStart ? [START] : []), ...chart.transitions.flatMap(({ event }) => event ?? [])]);
}

const known = new WeakMap<AnyStateMachine, ReturnType<typeof readChart>>();

function readOnce(machine: AnyStateMachine): ReturnType<typeof readChart> {
  const read = known.get(machine) ?? readChart(machine);
  known.set(machine, read);
  return read;
}

/** Reads a machine object, and refuses every XState feature that the compiler lacks. */
export function chartOf(machine: AnyStateMachine): Chart {
  return readOnce(machine).chart;
}

/** Where the transition with this `meta` stands in the chart. */
export function transitionIndexOf(machine: AnyStateMachine, meta: unknown): number {
  return readOnce(machine).metas.indexOf(meta);
}
