import { runPlan } from '../../models/network/simulate.js';
import { type Profile, resolveProfile } from '../../models/profile.js';
import { at } from '../../spec/errors.js';
import type { Plan } from '../../spec/experiment/experiment.js';
import type { Outcome } from '../../spec/experiment/outcome.js';
import type { Result } from '../../spec/result.js';
import { catalogueWith, type Extension, loadExtension } from '../extension/extension.js';

/** One run as it is sent to a worker. */
export interface Simulation {
  readonly plan: Plan;
  /** Its point of a sweep, for a refusal to name. */
  readonly place: string | undefined;
  readonly samples: number | undefined;
  readonly invariants: boolean;
  readonly extension: Extension | string | undefined;
}

export function profileFinder(extension: Extension | undefined): (name: string) => Profile {
  const catalogue = catalogueWith(extension);
  // A study asks for the same few at each of its runs.
  const known = new Map<string, Profile>();
  return (name) => {
    const profile = known.get(name) ?? resolveProfile(name, catalogue);
    known.set(name, profile);
    return profile;
  };
}

export async function runSimulation(job: Simulation): Promise<{ outcome: Outcome; results: Result[] }> {
  const extension = await loadExtension(job.extension);
  const judges = job.invariants
    ? new (await import('./invariants.js')).FlowJudges(job.plan, extension)
    : undefined;
  const run = (): Outcome =>
    runPlan(job.plan, {
      samples: job.samples,
      profileOf: profileFinder(extension),
      observe: judges?.observe,
    });
  const outcome = job.place === undefined ? run() : at(job.place, run);
  return { outcome, results: judges?.results() ?? [] };
}
