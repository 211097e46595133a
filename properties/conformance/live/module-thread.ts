import { Worker } from 'node:worker_threads';
import { InputError } from '../../../spec/errors.js';
import { causeOf } from './in-process.js';
import type { JobName, TaskOf } from './jobs.js';
import type { OnProgress } from './protocol.js';

/** What the thread is started with. */
export interface Assignment {
  readonly module: string;
  readonly packets: boolean;
  readonly timeoutMs: number;
  readonly job: JobName;
  readonly task: TaskOf<JobName>;
  /** Shared with the thread, which counts the messages and says whose code is running. */
  readonly pulse: Int32Array;
}

/** What the thread says. */
export type News =
  | { readonly progress: Parameters<OnProgress> }
  | { readonly result: unknown }
  | { readonly refusal: string }
  | { readonly error: unknown };

/** A module that had started has ended its thread, or hangs in it. */
export class ThreadLost extends Error {}

export const PULSE = { messages: 0, phase: 1 } as const;
export const PHASES = { ours: 0, loading: 1, answering: 2 } as const;
/** By phase, what is granted beyond the timeout: for our own work, and for compiling the module. */
const GRACE_MS = [60_000, 5000, 0];
const WATCH_MS = 50;

// Imported from a script, the file runs under any of the caller's flags for Node, such as --input-type.
const SCRIPT = `import(${JSON.stringify(new URL('./module-worker.js', import.meta.url).href)})`;

/**
 * Runs a job in a thread beside the module, where a message costs one call. Nothing that the module does there can
 * end this process or keep it alive, and an endless loop is seen from here.
 */
export function inThread(
  assignment: Omit<Assignment, 'pulse'>,
  onProgress: OnProgress | undefined,
): Promise<unknown> {
  const { module, timeoutMs } = assignment;
  const pulse = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(SCRIPT, { eval: true, workerData: { ...assignment, pulse } });
  let watchdog: NodeJS.Timeout;
  return new Promise((resolve, reject) => {
    const blame = (cause: string): void => {
      const messages = Atomics.load(pulse, PULSE.messages);
      reject(
        new InputError(
          messages === 0 ? `cannot load ${module}: ${cause}` : `${module}, message ${messages}: ${cause}`,
        ),
      );
    };
    const lose = (cause: string): void =>
      Atomics.load(pulse, PULSE.messages) > 1 ? reject(new ThreadLost(cause)) : blame(cause);
    let [seen, sinceMs] = ['', 0];
    watchdog = setInterval(() => {
      const phase = Atomics.load(pulse, PULSE.phase);
      const state = `${Atomics.load(pulse, PULSE.messages)} ${phase}`;
      if (state !== seen) [seen, sinceMs] = [state, performance.now()];
      const limitMs = timeoutMs + (GRACE_MS[phase] ?? 0);
      if (performance.now() - sinceMs <= limitMs) return;
      lose(`${phase === PHASES.loading ? 'its import did not end' : 'no answer'} within ${limitMs / 1000} s`);
    }, WATCH_MS);
    worker.on('message', (news: News) => {
      if ('progress' in news) onProgress?.(...news.progress);
      else if ('result' in news) resolve(news.result);
      else reject('refusal' in news ? new InputError(news.refusal) : news.error);
    });
    worker.on('error', (error) => blame(`outside an answer, ${causeOf(error)}`));
    worker.on('exit', (status) => lose(`it exited with status ${status} before the test was over`));
  }).finally(() => {
    clearInterval(watchdog);
    return worker.terminate();
  });
}
