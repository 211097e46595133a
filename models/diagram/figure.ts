import { ancestryOf, chartOf, type State, type Transition } from '../machine/chart.js';
import type { Machine } from '../machine/definition.js';
import { citationOf, clauseNumbers, sourceIdOf, wordsOf } from './words.js';

/** One transition in words. */
export interface Label {
  /** Its place among the chart's transitions. */
  readonly index: number;
  /** The event, after its rank where several transitions compete for it: "2. ACK". */
  readonly trigger: string;
  /** In brackets, or empty. */
  readonly guard: string;
  /** After a slash, or empty. */
  readonly actions: string;
  readonly clauses: readonly string[];
  /** What the clauses say. */
  readonly explanation: string;
}

/** A state, with the transitions that stay in it. */
export interface Box {
  /** Null is "any state", which holds the transitions that every state falls back on. */
  readonly name: string | null;
  readonly title: string;
  readonly description: string;
  /** Its entry and exit actions, a line each. */
  readonly doings: readonly string[];
  /** The place of the box that it is nested in. */
  readonly parent: number | undefined;
  /** For one that holds others: the place of the box that it starts in. */
  readonly initial: number | undefined;
  /** Whether the machine always leaves it at once. */
  readonly isChoice: boolean;
  readonly labels: readonly Label[];
}

/** All transitions from one box to another, by their places among the boxes. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly labels: readonly Label[];
}

/** A machine as it is drawn, in any format. */
export interface Figure {
  readonly id: string;
  /** Says which source the bare clause numbers belong to. */
  readonly caption: string;
  readonly initial: number;
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

/** The source that a machine cites most. */
export function usualSourceOf(machine: Machine): string {
  const cited = chartOf(machine.statechart).transitions.flatMap(({ clauses }) => clauses.map(sourceIdOf));
  const count = (source: string): number => cited.filter((each) => each === source).length;
  return cited.toSorted((a, b) => count(b) - count(a))[0] ?? '';
}

/** A machine's transitions in words, in the order of its chart. */
export function labelsOf(machine: Machine): Label[] {
  const { transitions } = chartOf(machine.statechart);
  const usualSource = usualSourceOf(machine);
  return transitions.map((transition, index) => {
    const { source, event, guard, actions, clauses } = transition;
    const rivals = transitions.filter((other) => other.source === source && other.event === event);
    const rank = rivals.length > 1 ? `${rivals.indexOf(transition) + 1}.` : '';
    const fallback = rivals.length > 1 ? '[else]' : '';
    return {
      index,
      trigger: `${rank} ${wordsOf(event ?? '')}`.trim(),
      guard: guard === null ? fallback : `[${wordsOf(guard)}]`,
      actions: actions.length === 0 ? '' : `/ ${actions.map(wordsOf).join(', ')}`,
      clauses: clauseNumbers(clauses, usualSource),
      explanation: clauses.map(({ id, text }) => `${id}: ${text.replaceAll('`', '')}`).join(' '),
    };
  });
}

const stays = ({ source, target }: Transition): boolean => target === null || target === source;

function doingsOf(state: Pick<State, 'entry' | 'exit'> | undefined): string[] {
  return (['entry', 'exit'] as const).flatMap((kind) =>
    state?.[kind] === undefined ? [] : `${kind} / ${state[kind].map(wordsOf).join(', ')}`,
  );
}

export function figureOf(machine: Machine): Figure {
  const chart = chartOf(machine.statechart);
  const { transitions, initial, parents } = chart;
  const states = [...chart.states, ...parents];
  const labels = labelsOf(machine);
  const labelsWhere = (test: (transition: Transition) => boolean): Label[] =>
    labels.filter(({ index }) => test(transitions[index] as Transition));
  const names: (string | null)[] = states.map(({ name }) => name);
  if (chart.entry !== undefined || transitions.some(({ source }) => source === null)) names.push(null);
  const placeOf = (name?: string | null): number | undefined =>
    name == null || !names.includes(name) ? undefined : names.indexOf(name);

  const boxes = names.map(
    (name, index): Box => ({
      name,
      title: name === null ? 'any state' : wordsOf(name.slice(name.lastIndexOf('.') + 1)),
      description: states[index]?.description ?? '',
      doings: doingsOf(states[index] ?? chart),
      parent: placeOf(ancestryOf(name)[1]),
      initial: placeOf(parents.find((each) => each.name === name)?.initial),
      isChoice: transitions.some(
        (each) => each.source === name && each.event === null && each.guard === null,
      ),
      labels: labelsWhere((each) => each.source === name && stays(each)),
    }),
  );
  const arrows = names.flatMap((source, from) =>
    names.map((target, to) => ({
      from,
      to,
      labels: labelsWhere((each) => each.source === source && each.target === target && !stays(each)),
    })),
  );
  const source = citationOf(usualSourceOf(machine));
  return {
    id: machine.id,
    caption: source === '' ? machine.role : `${machine.role}; § cites ${source}`,
    initial: names.indexOf(initial),
    boxes,
    arrows: arrows.filter((arrow) => arrow.labels.length > 0),
  };
}
