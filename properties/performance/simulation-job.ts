import { runPlan } from '../../models/network/simulate.js';
import { type Profile, resolveProfile } from '../../models/profile.js';
import { at } from '../../spec/errors.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../spec/experiment/outcome.js';
import type { Result } from '../../spec/result.js';
import type { Extension } from '../extension/extension.js';

/** One run as it is sent to a worker. */
export interface Simulation {
  readonly plan: Plan;
  /** Its point of a sweep, for a refusal to name. */
  readonly place: string | undefined;
  readonly samples: number | undefined;
  readonly invariants: boolean;
  readonly extension: Extension | string | undefined;
}

/** An extension, and its profiles by name. The judge's modules are loaded only to vet one. */
export async function loadProfiles(
  given: Extension | string | undefined,
): Promise<{ extension: Extension | undefined; find(name: string): Profile }> {
  const loader = given === undefined ? undefined : await import('../extension/extension.js');
  const extension = await loader?.loadExtension(given);
  const catalogue = loader?.catalogueWith(extension);
  // A study asks for the same few at each of its runs.
  const known = new Map<string, Profile>();
  const find = (name: string): Profile => {
    const profile = known.get(name) ?? resolveProfile(name, catalogue);
    known.set(name, profile);
    return profile;
  };
  return { extension, find };
}

export async function runSimulation(job: Simulation): Promise<{ outcome: RunOutcome; results: Result[] }> {
  const { extension, find } = await loadProfiles(job.extension);
  const judges = job.invariants
    ? new (await import('./invariants.js')).FlowJudges(job.plan, extension)
    : undefined;
  const run = (): RunOutcome =>
    runPlan(job.plan, {
      samples: job.samples,
      profileOf: find,
      observe: judges?.observe,
    });
  const outcome = job.place === undefined ? run() : at(job.place, run);
  return { outcome, results: judges?.results() ?? [] };
}
