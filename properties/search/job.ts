import { programOf } from '../../models/crews.js';
import type { Runtime } from '../../models/machine/program.js';
import { type Haul, type Hunt, hunt } from './hunt.js';
import { type Extension, loadExtension } from './suite.js';
import { subjectOf } from './trial.js';
import { warmUp } from './warm-up.js';

/** A hunt as it is sent to a worker. */
export interface Job extends Hunt {
  readonly profile: string;
  readonly runtime: Runtime;
  /** An extension, or the URL of its module. Only a URL can cross to a worker. */
  readonly extension: Extension | string | undefined;
}

/** A haul, with the transitions that were taken, by machine. */
export interface JobResult extends Haul {
  readonly taken: Readonly<Record<string, readonly boolean[]>>;
}

export async function runJob(job: Job): Promise<JobResult> {
  const extension = await loadExtension(job.extension);
  const subject = subjectOf(job.profile, job.runtime, extension);
  warmUp(subject);
  const tallies = subject.profile.parts.map(
    ({ machine }) => [machine.id, programOf(machine, job.runtime).tally.hits] as const,
  );
  for (const [, hits] of tallies) hits.fill(0);
  const haul = hunt(subject, job);
  return {
    ...haul,
    taken: Object.fromEntries(tallies.map(([id, hits]) => [id, Array.from(hits, (count) => count > 0)])),
  };
}
