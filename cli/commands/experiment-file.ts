import { dirname, resolve } from 'node:path';
import { at, placeOf } from '../../spec/errors.js';
import type { Experiment } from '../../spec/experiment/experiment.js';
import { parseMahimahi, traceNameOf } from '../../spec/experiment/link-rate.js';
import { parseExperiment } from '../../spec/experiment/plan.js';
import { readText } from '../files.js';

const MAX_TRACE_BYTES = 100_000_000;

function traceNamesIn(value: unknown): string[] {
  if (typeof value === 'object' && value !== null) return Object.values(value).flatMap(traceNamesIn);
  return [traceNameOf(value) ?? []].flat();
}

/** The experiment, with each Mahimahi trace that it names and does not hold read from `folder`. */
export function withTraceFiles(experiment: Experiment, folder: string): Experiment {
  const { rate, forward, reverse, sweep, traces = {} } = experiment;
  const names = new Set(traceNamesIn([rate, forward, reverse, sweep]));
  const files = [...names]
    .filter((name) => !Object.hasOwn(Object(traces), name))
    .map((name) => {
      const text = readText(resolve(folder, name), [], MAX_TRACE_BYTES);
      return [name, at(name, () => parseMahimahi(text))];
    });
  return files.length === 0
    ? experiment
    : { ...experiment, traces: { ...traces, ...Object.fromEntries(files) } };
}

/** Reads the text of an experiment file, and the traces beside it. */
export function experimentIn(path: string, text: string): Experiment {
  return at(placeOf(path), () => parseExperiment(text, (read) => withTraceFiles(read, dirname(path))));
}
