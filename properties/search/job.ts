import type { Runtime } from '../../models/machine/program.js';
import { type Extension, loadExtension } from '../extension/extension.js';
import { type Batch, type BatchResult, runBatch } from './batch.js';
import { subjectOf } from './trial.js';
import { warmUp } from './warm-up.js';

/** A batch as it is sent to a worker. */
export interface Job extends Batch {
  readonly profile: string;
  readonly runtime: Runtime;
  /** An extension, or the URL of its module. Only a URL can cross to a worker. */
  readonly extension: Extension | string | undefined;
}

export async function runJob(job: Job): Promise<BatchResult> {
  const subject = subjectOf(job.profile, job.runtime, await loadExtension(job.extension));
  warmUp(subject);
  return runBatch(subject, job);
}
