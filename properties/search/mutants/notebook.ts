import { CATALOGUE } from '../../../models/catalogue.js';
import { chartOf } from '../../../models/machine/chart.js';
import type { Machine } from '../../../models/machine/definition.js';
import { type Mutant, mechanicalMutants, writtenMutant } from './mutant.js';
import * as byMachine from './notes/index.js';
import type { MutantNotes } from './notes.js';

const NOTES = new Map<string, MutantNotes>(Object.entries(byMachine));

/** The written faults and the reasons that are kept for a shipped machine. A user's of the same id has none. */
export function notesOf(machine: Machine): MutantNotes {
  return (CATALOGUE.machines.includes(machine) && NOTES.get(machine.id)) || {};
}

/** Every mutant of a machine. */
export function mutantsOf(machine: Machine): Mutant[] {
  const chart = chartOf(machine.statechart);
  const slips = Object.entries(notesOf(machine).slips ?? {});
  return [...mechanicalMutants(chart), ...slips.map(([name, slip]) => writtenMutant(chart, name, slip))];
}

/**
 * The reason that is noted for a mutant, if it stands. One that starts with "Equivalent:" falls once the mutant has
 * changed a trace. Any other says that the source allows the change, and so cannot stand against a `must`.
 */
export function harmlessReason(machine: Machine, mutant: Mutant, differed: number): string | undefined {
  const reason = notesOf(machine).harmless?.[mutant.name];
  const isRefuted = reason?.startsWith('Equivalent:') ? differed > 0 : mutant.touchesMust;
  return isRefuted ? undefined : reason;
}
