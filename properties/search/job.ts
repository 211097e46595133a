import type { Runtime } from '../../models/machine/program.js';
import { type Extension, loadExtension } from '../extension/extension.js';
import { type Haul, type Hunt, hunt } from './hunt.js';
import { subjectOf } from './trial.js';
import { warmUp } from './warm-up.js';

/** A hunt as it is sent to a worker. */
export interface Job extends Hunt {
  readonly profile: string;
  readonly runtime: Runtime;
  /** An extension, or the URL of its module. Only a URL can cross to a worker. */
  readonly extension: Extension | string | undefined;
}

export async function runJob(job: Job): Promise<Haul> {
  const subject = subjectOf(job.profile, job.runtime, await loadExtension(job.extension));
  warmUp(subject);
  return hunt(subject, job);
}
