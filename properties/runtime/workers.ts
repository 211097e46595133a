import { setImmediate } from 'node:timers/promises';
import type { Tinypool } from 'tinypool';
import { InputError } from '../../spec/errors.js';

/** Runs tasks on this thread or on several. Results come in the order of their inputs either way. */
export interface Workers {
  /** The module at `url` exports `task`. Inputs and results must be plain data. */
  map<Input, Output>(
    url: URL,
    task: (input: Input) => Output | Promise<Output>,
    inputs: readonly Input[],
    onDone?: (input: Input) => void,
  ): Promise<Output[]>;
}

const inProcess: Workers = {
  async map(_url, task, inputs, onDone) {
    const outputs = [];
    for (const input of inputs) {
      outputs.push(await task(input));
      onDone?.(input);
      // Lets a signal handler run.
      await setImmediate();
    }
    return outputs;
  },
};

function inThreads(pool: Tinypool): Workers {
  return {
    async map(url, task, inputs, onDone) {
      // The bundler may have renamed the function, but not its export.
      const exported: Record<string, unknown> = await import(url.href);
      const name = Object.keys(exported).find((key) => exported[key] === task);
      return Promise.all(
        inputs.map(async (input) => {
          const output = await pool.run(input, { filename: url.href, name }).catch((error: Error) => {
            // An error loses its class on the way between threads.
            throw error.stack?.startsWith('InputError') ? new InputError(error.message) : error;
          });
          onDone?.(input);
          return output;
        }),
      );
    },
  };
}

/** Gives `work` that many workers, and ends them afterwards. */
export async function withWorkers<Result>(
  count: number,
  work: (workers: Workers) => Promise<Result>,
): Promise<Result> {
  if (count <= 1) return work(inProcess);
  const { Tinypool } = await import('tinypool');
  // A thread that waits on atomics never turns its event loop, and so never reports a late exception.
  const pool = new Tinypool({ minThreads: count, maxThreads: count, useAtomics: false });
  // Tinypool would wait for ever for the task of a thread that has exited, and for that thread to end.
  const { threads } = pool;
  const exit = Promise.race(threads.map((thread) => new Promise((resolve) => thread.once('exit', resolve))));
  const death = new Promise<never>((_, reject) => {
    pool.on('error', reject);
    void exit.then((code) =>
      reject(new InputError(`a loaded module called process.exit(${code}) in a worker thread`)),
    );
  });
  try {
    return await Promise.race([work(inThreads(pool)), death]);
  } finally {
    await Promise.race([pool.destroy(), exit]);
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
