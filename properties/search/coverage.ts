import { chartOf, type Transition } from '../../models/machine/chart.js';
import type { Machine } from '../../models/machine/definition.js';

/** How much of one machine a search has reached. */
export interface Coverage {
  readonly machine: string;
  readonly states: number;
  readonly statesReached: number;
  readonly transitions: number;
  readonly transitionsReached: number;
  /** The states that were never entered. */
  readonly unreachedStates: readonly string[];
  /** The transitions that were never taken. */
  readonly unreached: readonly string[];
}

/** A transition in a few words. */
function describeTransition({ source, event, guard, target }: Transition): string {
  return `${source ?? 'any state'}: ${event ?? 'always'}${guard === null ? '' : ` [${guard}]`}${target === null ? '' : ` -> ${target}`}`;
}

export function coverageOf(machine: Machine, taken: readonly boolean[]): Coverage {
  const { initial, states, transitions } = chartOf(machine.statechart);
  const reached = transitions.filter((_, index) => taken[index]);
  const entered = new Set([initial, ...reached.flatMap(({ target }) => target ?? [])]);
  return {
    machine: machine.id,
    states: states.length,
    statesReached: entered.size,
    transitions: transitions.length,
    transitionsReached: reached.length,
    unreachedStates: states.flatMap(({ name }) => (entered.has(name) ? [] : name)),
    unreached: transitions.filter((_, index) => !taken[index]).map(describeTransition),
  };
}

/** For each machine, what several searches have reached between them. */
export function mergeCoverage(all: readonly Coverage[]): Coverage[] {
  return [...new Map(all.map((each) => [each.machine, each])).values()].map((one) => {
    const others = all.filter(({ machine }) => machine === one.machine);
    const common = (key: 'unreached' | 'unreachedStates'): string[] =>
      one[key].filter((name) => others.every((other) => other[key].includes(name)));
    const [unreached, unreachedStates] = [common('unreached'), common('unreachedStates')];
    return {
      ...one,
      statesReached: one.states - unreachedStates.length,
      transitionsReached: one.transitions - unreached.length,
      unreachedStates,
      unreached,
    };
  });
}
