import type { Runtime } from '../../models/machine/program.js';
import { type Extension, loadExtension } from '../extension/extension.js';
import { type Batch, type BatchResult, runBatch } from './batch.js';
import { type Subject, subjectOf } from './trial.js';
import { warmUp } from './warm-up.js';

/** A batch as it is sent to a worker. */
export interface Job extends Batch {
  readonly profile: string;
  readonly runtime: Runtime;
  /** An extension, or the URL of its module. Only a URL can cross to a worker. */
  readonly extension: Extension | string | undefined;
}

let latest: { readonly job: Job; readonly subject: Subject } | undefined;

/** A profile's batches mostly come one after another. V8 would compile the judge again for a fresh copy of its laws. */
async function subjectFor(job: Job): Promise<Subject> {
  const { profile, runtime, extension } = job;
  if (latest?.job.profile === profile && latest.job.runtime === runtime && latest.job.extension === extension)
    return latest.subject;
  const subject = subjectOf(profile, runtime, await loadExtension(extension));
  warmUp(subject);
  // A caller can change an extension's object between two checks, so only a module's is kept.
  latest = typeof extension === 'object' ? undefined : { job, subject };
  return subject;
}

export async function runJob(job: Job): Promise<BatchResult> {
  return runBatch(await subjectFor(job), job);
}
