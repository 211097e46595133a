import { checkPlans } from '../../models/network/simulate.js';
import { InputError } from '../../spec/errors.js';
import type { Experiment, Plan } from '../../spec/experiment/experiment.js';
import type { Sample } from '../../spec/experiment/outcome.js';
import { planOf } from '../../spec/experiment/plan.js';
import { type Point, pointsOf, sweepPlace } from '../../spec/experiment/sweep.js';
import { fails, REPORT_VERSION, type Result } from '../../spec/result.js';
import type { Extension } from '../extension/extension.js';
import { withWorkers } from '../runtime/workers.js';
import { loadProfiles, runSimulation } from './simulation-job.js';
import { type Summary, summarise } from './summary.js';

/** How to run a study. */
export interface StudyOptions {
  /** Judges each flow's trace by its profile's invariants, at several times the cost. */
  readonly invariants?: boolean | undefined;
  /** How many evenly spaced samples of the windows and the queue to take in the first run. */
  readonly samples?: number | undefined;
  /** Adds `runs`: the figures of each seed, beside their means. */
  readonly perSeed?: boolean | undefined;
  /** Whether a violated `should` clears `ok` too. */
  readonly strict?: boolean | undefined;
  /** Threads; 1 when absent. The result is the same for any number. */
  readonly workers?: number | undefined;
  /** Your own machines, or the `file:` URL of their module, which workers can load too. */
  readonly extension?: Extension | string | undefined;
  /** Told as runs are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** The means of one experiment's seeds. */
export interface Measured extends Summary {
  /** With `perSeed`, the figures of each. */
  readonly runs?: readonly (Summary & { readonly seed: number })[];
}

/** What an experiment measured. With a sweep, the figures at the top are those of its first point. */
export interface Study extends Measured {
  readonly version: number;
  /** False when `results` holds a violated `must`, or a flow that could not be judged. */
  readonly ok: boolean;
  /** Why a flow could not be judged. */
  readonly reason?: string;
  /** The verdicts of the invariants, if they were on, and of the `property` that the experiment names. */
  readonly results: readonly Result[];
  /** The first run's samples, if they were asked for. */
  readonly samples?: readonly Sample[];
  readonly engine: Plan['engine'];
  readonly seed: number;
  readonly seeds: number;
  /** For a grid, `parameter` and each `value` join those of its sweeps with commas. */
  readonly sweep?: {
    readonly parameter: string;
    readonly points: readonly (Measured &
      Pick<Point, 'settings'> & { readonly value: string | number | boolean })[];
  };
}

function sweepOf(
  points: readonly Point[],
  summaryAt: (index: number) => Measured,
): NonNullable<Study['sweep']> {
  return {
    parameter: Object.keys(points[0]?.settings ?? {}).join(', '),
    points: points.map(({ settings }, index) => {
      const [only = '', ...others] = Object.values(settings);
      return {
        value: others.length === 0 ? only : [only, ...others].join(', '),
        settings,
        ...summaryAt(index),
      };
    }),
  };
}

/** Threads take this share of the size limit to start: about a second of work. */
const WORTH_THREADS = 0.001;
const JOB_URL = new URL('./simulation-job.js', import.meta.url);

/** Runs an experiment at every point of its sweep and on each of its seeds. */
export async function study(experiment: Experiment, options: StudyOptions = {}): Promise<Study> {
  const { invariants = false, samples, extension, onProgress } = options;
  const whole = planOf(experiment);
  const { find } = await loadProfiles(extension);
  const points = pointsOf(experiment);
  const plans = points.flatMap(({ plan }) =>
    Array.from({ length: whole.seeds }, (_, index) => ({ ...plan, seed: plan.seed + index })),
  );
  if (whole.property !== undefined && whole.sweep !== undefined)
    throw new InputError('property: it judges one experiment, and a sweep makes several');
  const size = checkPlans(plans, find);
  if (invariants && plans.some((plan) => plan.engine === 'fluid'))
    throw new InputError(
      'the fluid engine has no trace to hold the invariants against; use the packet engine',
    );
  const named =
    whole.property === undefined ? [] : [(await import('./check.js')).replayPerformance(experiment, find)];

  const jobs = plans.map((plan, index) => ({
    plan,
    place: whole.sweep && sweepPlace((points[Math.floor(index / whole.seeds)] as Point).settings),
    invariants,
    extension,
    samples: index === 0 ? samples : 0,
  }));
  const isWorthThreads = size > WORTH_THREADS && typeof extension !== 'object';
  let done = 0;
  const runs = await withWorkers(
    isWorthThreads ? Math.min(jobs.length, options.workers ?? 1) : 1,
    (workers) => workers.map(JOB_URL, runSimulation, jobs, () => onProgress?.(++done, jobs.length)),
  );

  const { engine, seed, seeds, sweep } = whole;
  const point = (index: number): Measured => {
    const outcomes = runs.slice(index * seeds, (index + 1) * seeds).map(({ outcome }) => outcome);
    if (!options.perSeed) return summarise(outcomes);
    const first = (points[index] as Point).plan.seed;
    return {
      ...summarise(outcomes),
      runs: outcomes.map((each, at) => ({ seed: first + at, ...summarise([each]) })),
    };
  };
  const judged = invariants
    ? (await import('./invariants.js')).invariantResults(runs.flatMap((run) => run.results))
    : [];
  const results = [...named, ...judged];
  const reason = results.find(({ verdict }) => verdict === 'inconclusive')?.reason;
  const ok = reason === undefined && !results.some((result) => fails(result, options.strict));
  return {
    version: REPORT_VERSION,
    ok,
    ...(reason !== undefined && { reason }),
    engine,
    seed,
    seeds,
    ...point(0),
    ...(sweep && { sweep: sweepOf(points, point) }),
    results,
    ...(samples !== undefined && { samples: runs[0]?.outcome.samples ?? [] }),
  };
}
