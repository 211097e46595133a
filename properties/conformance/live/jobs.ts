import { play, recurs } from './play.js';
import { search } from './search-job.js';

/** What can be done with a target. Each takes and gives plain data, so that it can run beside a module in a thread. */
export const JOBS = { search, play, recurs };

export type JobName = keyof typeof JOBS;
export type TaskOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
