import { chartOf } from '../machine/chart.js';
import type { Machine } from '../machine/definition.js';

const DIAGRAM_VERSION = 1;

function machineData({ id, role, summary, statechart, variables = {} }: Machine): object {
  const { initial, entry, states, parents, transitions } = chartOf(statechart);
  return {
    id,
    role,
    summary,
    initial,
    entry,
    variables,
    states,
    ...(parents.length > 0 && { parents }),
    transitions: transitions.map((each) => ({ ...each, clauses: each.clauses.map((clause) => clause.id) })),
  };
}

/** One machine's tables as JSON, or with a profile's id those of all its machines. */
export function jsonOf(machines: readonly Machine[], profile?: string): string {
  const data = machines.map(machineData);
  const body = profile === undefined ? data[0] : { id: profile, machines: data };
  return `${JSON.stringify({ version: DIAGRAM_VERSION, ...body }, null, 2)}\n`;
}
