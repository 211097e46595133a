import { machineOf } from '../../../models/profile.js';
import { InputError } from '../../../spec/errors.js';
import { REPORT_VERSION } from '../../../spec/result.js';
import { catalogueWith, type Extension, loadExtension } from '../../extension/extension.js';
import { withWorkers } from '../../runtime/workers.js';
import { checkOptions } from '../options.js';
import type { MutantResult } from './mutant-test.js';
import type { MutationTask } from './mutation-task.js';

/** Which faults to seed, and how hard to look for them. */
export interface MutantsOptions {
  /** All of them when absent. */
  readonly machines?: readonly string[] | undefined;
  /** Only mutants whose id holds this text. */
  readonly only?: string | undefined;
  /** Scenarios that reach a mutant before it counts as a survivor; 3,000 when absent. */
  readonly runs?: number | undefined;
  /** Whether to try the worked examples alone, with no search. */
  readonly examplesOnly?: boolean | undefined;
  /** The run fails if it kills less than this percentage of the mutants that are not harmless. */
  readonly minKilled?: number | undefined;
  /** 1 when absent. */
  readonly seed?: number | undefined;
  /** Whether to give each mutant a shrunk scenario. */
  readonly explain?: boolean | undefined;
  /** Threads; 1 when absent. The result is the same for any number. */
  readonly workers?: number | undefined;
  /** Your own machines and properties, or the `file:` URL of their module. */
  readonly extension?: Extension | string | undefined;
  /** Told as machines are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** How many mutants met each end. */
export interface MutantCounts {
  readonly killed: number;
  readonly harmless: number;
  /** Neither killed nor harmless. */
  readonly survived: number;
}

/** What `mutants` found. */
export interface MutantsReport extends MutantCounts {
  /** Of this format. */
  readonly version: number;
  /** Some mutant was put to the test, and `minKilled` was met. */
  readonly ok: boolean;
  readonly seed: number;
  readonly mutants: readonly MutantResult[];
}

const OPTIONS = [
  'machines',
  'only',
  'runs',
  'examplesOnly',
  'minKilled',
  'seed',
  'explain',
  'workers',
  'extension',
  'onProgress',
] as const;
const TASK_URL = new URL('./mutation-task.js', import.meta.url);

export const isTried = ({ killedBy, reached }: MutantResult): boolean => killedBy !== null || reached > 0;

export function countMutants(results: readonly MutantResult[]): MutantCounts {
  const killed = results.filter(({ killedBy }) => killedBy !== null).length;
  const harmless = results.filter((each) => each.harmless !== undefined).length;
  return { killed, harmless, survived: results.length - killed - harmless };
}

/** The share of the mutants that are not harmless that were killed, in percent. Of none, it is 0. */
export function killedPercent({ killed, survived }: MutantCounts): number {
  return killed === 0 ? 0 : (100 * killed) / (killed + survived);
}

/** Seeds faults into machines, and shows which property catches each. */
export async function mutants(options: MutantsOptions = {}): Promise<MutantsReport> {
  checkOptions('mutants', options, OPTIONS);
  const { only = '', seed = 1, explain = false, extension, onProgress } = options;
  if (options.examplesOnly && options.runs !== undefined)
    throw new InputError('with the examples only there is no search, so a number of runs has no use');
  const runs = options.examplesOnly ? 0 : (options.runs ?? 3000);
  // The notes and the examples are large, and nothing else in the package needs them.
  const { mutantsOf } = await import('./notebook.js');
  const { testMutants } = await import('./mutation-task.js');
  const catalogue = catalogueWith(await loadExtension(extension));
  const named = options.machines?.map((id) => machineOf(id.toLowerCase(), catalogue)) ?? [];
  const bare = named.find(
    (machine) => !mutantsOf(machine).some(({ name }) => `${machine.id}/${name}`.includes(only)),
  );
  if (bare !== undefined)
    throw new InputError(
      only === ''
        ? `"${bare.id}" has no transition to put a fault in`
        : `no mutant has "${only}" in its id, among those of ${bare.id}`,
    );
  const jobs = [...new Set(named.length > 0 ? named : catalogue.machines)].map(
    ({ id }): MutationTask => ({ machine: id, only, runs, seed, explain, extension }),
  );
  const threads = typeof extension === 'object' ? 1 : Math.min(options.workers ?? 1, jobs.length);
  let done = 0;
  const results = (
    await withWorkers(threads, (workers) =>
      workers.map(TASK_URL, testMutants, jobs, () => onProgress?.(++done, jobs.length)),
    )
  ).flat();
  if (results.length === 0 && only !== '') throw new InputError(`no mutant has "${only}" in its id`);
  const counts = countMutants(results);
  const ok = results.some(isTried) && killedPercent(counts) >= (options.minKilled ?? 0);
  return { version: REPORT_VERSION, ok, seed, ...counts, mutants: results };
}
