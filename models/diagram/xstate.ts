import { ancestryOf, type Chart, chartOf, type State, type Transition } from '../machine/chart.js';
import type { Machine } from '../machine/definition.js';

function transitionConfig({ id }: Chart, transition: Transition): object {
  const { source, guard, actions, target, reenters, clauses } = transition;
  const isOutward = reenters !== undefined && reenters !== source;
  return {
    guard: guard ?? undefined,
    actions: actions.length === 0 ? undefined : actions,
    target: target === null ? undefined : `#${id}.${isOutward ? reenters : target}`,
    reenter: reenters === source || undefined,
    description: clauses.map((clause) => `${clause.id}: ${clause.text}`).join('\n'),
  };
}

function nodeConfig(chart: Chart, name: string | null, first: string | undefined): object {
  const own = chart.transitions.filter(({ source }) => source === name);
  const on = (event: string | null): object[] =>
    own.filter((each) => each.event === event).map((each) => transitionConfig(chart, each));
  const events = own.flatMap(({ event }) => event ?? []);
  const keyOf = (path: string): string | undefined => path.split('.')[ancestryOf(name).length - 1];
  const childConfig = ({ name: path, description, entry, exit, initial }: State & { initial?: string }) => [
    keyOf(path),
    { description: description || undefined, entry, exit, ...nodeConfig(chart, path, initial) },
  ];
  const children = [...chart.states, ...chart.parents].filter((each) => ancestryOf(each.name)[1] === name);
  return {
    ...(first !== undefined && {
      initial: keyOf(first),
      states: Object.fromEntries(children.map(childConfig)),
    }),
    ...(events.length > 0 && { on: Object.fromEntries(events.map((event) => [event, on(event)])) }),
    ...(on(null).length > 0 && { always: on(null) }),
  };
}

/** JSON would write a bound that is not yet set as null. */
function sourceOf(config: object): string {
  const keep = (_: string, value: unknown): unknown =>
    value === Number.POSITIVE_INFINITY ? '<Infinity>' : value;
  return JSON.stringify(config, keep, 2).replaceAll('"<Infinity>"', 'Infinity');
}

/** A module with a `createMachine` call for each machine, as Stately's editor imports it. Guards and actions are names. */
export function xstateOf(machines: readonly Machine[]): string {
  const calls = machines.map(({ summary, statechart }, index) => {
    const chart = chartOf(statechart);
    const { id, context, entry, initial } = chart;
    const config = { id, description: summary, context, entry, ...nodeConfig(chart, null, initial) };
    const name = machines.length === 1 ? 'machine' : `machine${index + 1}`;
    return `export const ${name} = createMachine(${sourceOf(config)});\n`;
  });
  return ["import { createMachine } from 'xstate';\n", ...calls].join('\n');
}
