import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { type Mutant, mechanicalMutants, writtenMutant } from './mutant.js';
import * as notebooks from './notes/index.js';
import type { MutantNotes, Notebook } from './notes.js';

const NOTES: Notebook = Object.assign({}, ...Object.values(notebooks));

/** The written faults and the reasons that are kept for a machine. */
export function notesOf(machine: string): MutantNotes {
  return (Object.hasOwn(NOTES, machine) && NOTES[machine]) || {};
}

/** Every mutant of a machine. */
export function mutantsOf({ id, statechart }: Machine): Mutant[] {
  const chart = chartOf(statechart);
  const slips = Object.entries(notesOf(id).slips ?? {});
  return [...mechanicalMutants(chart), ...slips.map(([name, slip]) => writtenMutant(chart, name, slip))];
}

/**
 * The reason that is noted for a mutant, if it stands. One that starts with "Equivalent" falls once the mutant has
 * changed a trace. Any other says that the source allows the change, and so cannot stand against a `must`.
 */
export function harmlessReason(machine: string, mutant: Mutant, differed: number): string | undefined {
  const reason = notesOf(machine).harmless?.[mutant.name];
  const isRefuted = reason?.startsWith('Equivalent') ? differed > 0 : mutant.touchesMust;
  return isRefuted ? undefined : reason;
}
