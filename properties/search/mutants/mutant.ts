import type { Chart, Transition } from '../../../models/machine/chart.js';
import type { Parameters } from '../../../models/machine/definition.js';
import type { Body } from '../../../models/machine/logic.js';
import type { Slip } from './notes.js';

/** What a run does at a transition: it takes it, or its guard refuses it. */
export type Visit = 'taken' | 'refused';

/** One machine with one fault in it. */
export interface Mutant {
  /** Unique within its machine. */
  readonly name: string;
  readonly says: string;
  readonly chart: Chart;
  readonly parameters?: Parameters | undefined;
  /** Whether it changes, or shuts out, a transition that cites a `must`. A written fault is taken to. */
  readonly touchesMust: boolean;
  /** A run differs from the original's only after one of these visits. A written fault can strike anywhere. */
  readonly site?: { readonly transition: number; readonly visits: readonly Visit[] };
}

const NEGATED = 'the negated guard';

/** Names that stay the same when other transitions are added. */
function namesOf({ transitions }: Chart): string[] {
  const names = transitions.map(({ source, event, guard }) =>
    [source ?? 'any', event ?? 'always', ...(guard === null ? [] : [guard])].join('.'),
  );
  return names.map((name, index) => (names.indexOf(name) === index ? name : `${name}.${index}`));
}

/** A transition that moves on forgets to. One that cannot stay, or stays already, falls back to the start. */
function wrongTarget(
  { initial, states }: Chart,
  { source, event, target }: Transition,
): string | null | undefined {
  if (states.length === 1) return undefined;
  if (event !== null && target !== null && target !== source) return null;
  return (target ?? source) === initial ? undefined : initial;
}

/** One for each action that a state runs on entry or on exit. */
function stateMutants(chart: Chart, list: 'states' | 'parents', kind: 'entry' | 'exit'): Mutant[] {
  return chart[list].flatMap((state, at) =>
    (state[kind] ?? []).map((action) => {
      const lacking = { ...state, [kind]: state[kind]?.filter((each) => each !== action) };
      return {
        name: `${state.name}.${kind}/without-${action}`,
        says: `The action ${action} is missing.`,
        touchesMust: true,
        chart: { ...chart, [list]: chart[list].map((each, index) => (index === at ? lacking : each)) },
      };
    }),
  );
}

function mutantsAt(chart: Chart, index: number, place: string): Mutant[] {
  const transition = chart.transitions[index] as Transition;
  const { guard, actions } = transition;
  const holds = chart.guards[guard ?? ''] as Body;
  const mutants: Mutant[] = [];
  // A guard that holds when it should not takes the event from the transitions that follow.
  const rivals = chart.transitions
    .slice(index + 1)
    .filter(
      ({ source, event }) => event === transition.event && (source === transition.source || source === null),
    );

  function add(name: string, says: string, visits: Visit[], change: Partial<Transition> | null): void {
    const replacement = change === null ? [] : [{ ...transition, ...change }];
    const transitions = chart.transitions.toSpliced(index, 1, ...replacement);
    const guards = { ...chart.guards, [NEGATED]: (scope: never) => !holds(scope) };
    const site = { transition: index, visits };
    const touched = visits.includes('refused') ? [transition, ...rivals] : [transition];
    const touchesMust = touched.some(({ clauses }) => clauses.some(({ level }) => level === 'must'));
    mutants.push({
      name: `${place}/${name}`,
      says,
      touchesMust,
      chart: { ...chart, transitions, guards },
      site,
    });
  }

  add('removed', 'The transition is missing.', ['taken'], null);
  if (guard !== null) {
    add('forced', 'The guard always holds.', ['refused'], { guard: null });
    add('negated', 'The guard is negated.', ['taken', 'refused'], { guard: NEGATED });
  }
  for (const action of new Set(actions)) {
    const rest = actions.filter((each) => each !== action);
    add(`without-${action}`, `The action ${action} is missing.`, ['taken'], { actions: rest });
  }
  const target = wrongTarget(chart, transition);
  if (target === null) add('stays', 'The machine stays in its state.', ['taken'], { target });
  else if (target !== undefined) add('restarts', `The machine goes to ${target}.`, ['taken'], { target });
  return mutants;
}

/** The faults that follow from a chart alone. */
export function mechanicalMutants(chart: Chart): Mutant[] {
  return [
    ...namesOf(chart).flatMap((place, index) => mutantsAt(chart, index, place)),
    ...(['states', 'parents'] as const).flatMap((list) => [
      ...stateMutants(chart, list, 'entry'),
      ...stateMutants(chart, list, 'exit'),
    ]),
  ];
}

function rewrite(chart: Chart, kind: 'guards' | 'actions', slip: Slip): Record<string, Body> {
  const entries = Object.entries(slip[kind] ?? {}).map(([name, replacement]): [string, Body] => {
    const original = chart[kind][name];
    if (original === undefined) throw new RangeError(`"${name}" is not among the ${kind} of "${chart.id}"`);
    return [name, (scope) => replacement(scope, () => original(scope) as boolean)];
  });
  return { ...chart[kind], ...Object.fromEntries(entries) };
}

/** The chart with an implementer's slip in it. */
export function writtenMutant(chart: Chart, name: string, slip: Slip): Mutant {
  return {
    name: `slip/${name}`,
    says: slip.says,
    touchesMust: true,
    chart: { ...chart, guards: rewrite(chart, 'guards', slip), actions: rewrite(chart, 'actions', slip) },
    parameters: slip.parameters,
  };
}
