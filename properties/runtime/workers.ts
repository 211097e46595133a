import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../spec/errors.js';

/** Runs tasks on this thread or on several. Results come in the order of their inputs either way. */
export interface Workers {
  /**
   * `task` is exported under its own name by the module at `url`. Inputs and results must be plain data. Inputs
   * whose `place`, from 0 up to 1, is near tend to share a thread.
   */
  map<Input, Output>(
    url: URL,
    task: (input: Input) => Output | Promise<Output>,
    inputs: readonly Input[],
    onDone?: (input: Input) => void,
    place?: number,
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

/** Gives `work` that many workers, and ends them afterwards. */
export async function withWorkers<Result>(
  count: number,
  work: (workers: Workers) => Promise<Result>,
): Promise<Result> {
  if (count <= 1) return work(inProcess);
  const threads = new (await import('./threads.js')).Threads(count);
  try {
    const done = work({
      map: (url, task, inputs, onDone, place) =>
        Promise.all(
          inputs.map(async (input, at) => {
            const output = await threads
              .run<Awaited<ReturnType<typeof task>>>(url, task.name, input, place ?? (at % count) / count)
              .catch((error: Error) => {
                // An error loses its class on the way between threads.
                throw error.stack?.startsWith('InputError') ? new InputError(error.message) : error;
              });
            onDone?.(input);
            return output;
          }),
        ),
    });
    return await Promise.race([done, threads.death]);
  } finally {
    await threads.end();
  }
}
