import { chartOf } from '../../models/machine/chart.js';
import { hostOf } from '../../models/machine-groups.js';
import type { Finding } from '../../properties/invariants/property.js';
import type { Recording } from '../../properties/search/replay.js';
import { windowProbesOf } from '../window-probes.js';
import { causeOf, type Row, RowBuilder } from './rows.js';
import { table } from './table.js';

/** For each event, the states that the sender's machines moved to just after it. */
function stateChanges({
  moves,
  profile,
}: Pick<Recording, 'moves' | 'profile'>): Map<number, [string, string][]> {
  const changes = new Map<number, [string, string][]>();
  for (const { eventIndex, machine: id, transition } of moves) {
    const { machine } = profile.parts.find((part) => part.machine.id === id) ?? {};
    if (machine === undefined || hostOf(machine.role) !== 'sender') continue;
    const target = chartOf(machine.statechart).transitions[transition]?.target;
    if (target != null) changes.set(eventIndex, [...(changes.get(eventIndex) ?? []), [id, target]]);
  }
  return changes;
}

function noteStates(rows: readonly Row[], moved: ReadonlyMap<Row, Map<string, string>>): void {
  const states = new Map<string, string>();
  for (const row of rows) {
    for (const [id, state] of moved.get(row) ?? []) {
      if (states.get(id) !== state) row.notes.push(`${id}: ${state}`);
      states.set(id, state);
    }
  }
}

function findingText({ property, message, clause }: Finding): string {
  return `!! ${property}: ${message}\n!! ${clause.id} (${clause.level}): ${clause.text}`;
}

/** A run as a packet dialogue, with windows, states, and each failure under the step where it happened. */
export function dialogueOf(
  run: Pick<Recording, 'trace' | 'findings'> & Partial<Pick<Recording, 'moves' | 'profile'>>,
): string {
  const { trace, findings, moves, profile } = run;
  const changes = moves === undefined || profile === undefined ? undefined : stateChanges({ moves, profile });
  const builder = new RowBuilder(windowProbesOf(trace));
  const moved = new Map<Row, Map<string, string>>();
  const inputs: Row[] = [];
  for (const [index, event] of trace.entries()) {
    builder.take(event, index, causeOf(trace, index));
    const input = builder.input as Row;
    if (inputs.at(-1) !== input) inputs.push(input);
    for (const [id, state] of changes?.get(index) ?? [])
      moved.set(input, (moved.get(input) ?? new Map()).set(id, state));
  }
  const { rows } = builder;
  noteStates(rows, moved);
  const cells = rows.map(({ time, text, window, notes }) => [time, text, ...window, notes.join(', ')]);
  const lines = table([['time', 'event', 'cwnd', 'ssthresh', 'states and faults'], ...cells]).split('\n');
  for (const finding of findings) {
    const nextInput = inputs.find(({ eventIndex }) => eventIndex > finding.eventIndex);
    const line = nextInput === undefined ? rows.length : rows.indexOf(nextInput);
    lines[line] = `${lines[line]}\n${findingText(finding)}`;
  }
  return lines.join('\n');
}
