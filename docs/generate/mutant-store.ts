import { CATALOGUE } from '../../models/catalogue.js';
import { KILLER_CLASSES, type MutantResult } from '../../properties/search/mutants/mutant-test.js';
import { mutantsOf } from '../../properties/search/mutants/notebook.js';
import { LAW_RULES } from '../../spec/law-rules.js';
import { Store } from './store.js';

/** What became of one machine's mutants. */
export interface Fates {
  readonly killed: number;
  /** Of those, by `KILLER_CLASSES`. */
  readonly killers: readonly number[];
  /** Of the shared rules' kills, those by a rule that only a law brings in. */
  readonly byLaw: number;
  /** By name: the scenarios that reached each, and those in which it changed the trace. */
  readonly alive: Readonly<Record<string, readonly [reached: number, differed: number]>>;
}

export const FATES = new Store<Fates>('docs/mutants.json');

/** A third of the command's default, which keeps a whole rerun to about ten CPU-minutes. */
export const STORED_RUNS = 1000;

export function fatesOf(results: readonly MutantResult[]): Fates {
  const alive = results
    .filter(({ killedBy }) => killedBy === null)
    .map(({ id, machine, reached, differed }) => [id.slice(machine.length + 1), [reached, differed]]);
  const killers = KILLER_CLASSES.map(
    (name) => results.filter(({ killerClass }) => killerClass === name).length,
  );
  const byLaw = results.filter(({ killedBy }) => LAW_RULES.includes(killedBy ?? '')).length;
  return { killed: results.length - alive.length, killers, byLaw, alive: Object.fromEntries(alive) };
}

/** The machines that have gained or lost mutants since their run. */
export function staleFates(): string[] {
  const kept = FATES.read();
  return CATALOGUE.machines
    .filter((machine) => {
      const { killed = 0, alive = {} } = kept.get(machine.id) ?? {};
      return mutantsOf(machine).filter(({ name }) => !Object.hasOwn(alive, name)).length !== killed;
    })
    .map(({ id }) => id);
}
