// The thread that holds a user's module and the job that drives it. `module-thread.ts` watches it.
import { writeFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../../spec/errors.js';
import { Health } from './failure.js';
import { importSender, inProcess } from './in-process.js';
import { JOBS } from './jobs.js';
import { type Assignment, type News, PHASES, PULSE } from './module-thread.js';
import type { Channel } from './protocol.js';
import { targetOn } from './target.js';

const STANDARD_ERROR = 2;
const { module, packets, timeoutMs, job, task, pulse } = workerData as Assignment;
const tell = (news: News): void => parentPort?.postMessage(news);
const enter = (phase: number): number => Atomics.store(pulse, PULSE.phase, phase);

// What the module prints must not get into the report, nor wait in a buffer while it loops.
const log = new Writable({
  write(chunk, _, done) {
    try {
      writeFileSync(STANDARD_ERROR, chunk);
    } catch {
      // A log that nobody reads is no fault of the sender.
    }
    done();
  },
});
Object.defineProperties(process, { stdout: { value: log }, stderr: { value: log } });

function watched(channel: Channel): Channel {
  return {
    ...channel,
    async ask(message) {
      Atomics.add(pulse, PULSE.messages, 1);
      enter(PHASES.answering);
      try {
        return await channel.ask(message);
      } finally {
        enter(PHASES.ours);
      }
    },
  };
}

// A promise that never settles must meet the timeout, and not end the thread for want of work.
setInterval(() => {}, 60_000);

try {
  enter(PHASES.loading);
  const sender = await importSender(module);
  enter(PHASES.ours);
  const target = targetOn([watched(inProcess(module, sender, new Health(timeoutMs)))], packets, task.role);
  const result = await JOBS[job](target, task as never, (...progress) => tell({ progress }));
  // A sender that never waits has kept its timers and rejected promises from running until now.
  enter(PHASES.answering);
  await sleep(1);
  enter(PHASES.ours);
  tell({ result });
} catch (error) {
  tell(error instanceof InputError ? { refusal: error.message } : { error });
}
