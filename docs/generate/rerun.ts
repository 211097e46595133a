import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { type Workers, withWorkers } from '../../properties/runtime/workers.js';
import { unknownName } from '../../spec/errors.js';
import { parseCount } from '../../spec/units.js';

interface Choice {
  readonly ids: readonly string[];
  readonly workers: number;
}

/** Reads `[ID...] [--stale] [--workers N]`. With neither ids nor `--stale`, it chooses all. */
export function readChoice(all: readonly string[], stale: () => string[]): Choice {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { stale: { type: 'boolean' }, workers: { type: 'string' } },
  });
  const stranger = positionals.find((id) => !all.includes(id));
  if (stranger !== undefined) throw unknownName('id', stranger, all);
  const ids = values.stale
    ? [...new Set([...positionals, ...stale()])]
    : positionals.length > 0
      ? positionals
      : all;
  return { ids, workers: values.workers ? parseCount(values.workers, 1, 256) : availableParallelism() };
}

/** Runs `task` for each chosen id, as many at a time as there are workers. */
export async function runEach(
  { ids, workers: count }: Choice,
  task: (id: string, workers: Workers) => Promise<void>,
): Promise<void> {
  const queue = ids.values();
  await withWorkers(count, (workers) =>
    Promise.all(
      Array.from({ length: count }, async () => {
        for (const id of queue) await task(id, workers);
      }),
    ),
  );
}
