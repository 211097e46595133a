import type { Result } from '../../spec/result.js';
import type { Extension } from '../extension/extension.js';
import type { Workers } from '../runtime/workers.js';
import { checkPerformance } from './check.js';
import { loadProfiles } from './simulation-job.js';

/** One profile's performance properties, as they are sent to a worker. */
export interface PerformanceJob {
  readonly profile: string;
  readonly runs: number;
  readonly seed: number;
  readonly extension: Extension | string | undefined;
}

export async function runPerformanceJob({
  profile,
  runs,
  seed,
  extension,
}: PerformanceJob): Promise<Result[]> {
  return checkPerformance((await loadProfiles(extension)).find(profile), runs, seed);
}

/** The results of each profile, in order. */
export function checkPerformanceOf(
  profiles: readonly string[],
  settings: Omit<PerformanceJob, 'profile'>,
  workers: Workers,
): Promise<Result[][]> {
  const jobs = profiles.map((profile) => ({ profile, ...settings }));
  return workers.map(new URL('./check-job.js', import.meta.url), runPerformanceJob, jobs);
}
