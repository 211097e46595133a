import {
  type FlowOutcome,
  meanOf,
  type Percentiles,
  type ProfileOutcome,
  percentilesBy,
  type RunOutcome,
  type Totals,
} from '../../spec/experiment/outcome.js';
import { interval } from './statistics.js';

/** Half the width of the 95% interval of each mean of some totals. */
export interface Intervals {
  readonly goodputIntervalBps: number;
  readonly jainInterval: number;
  readonly rttIntervalUs: Percentiles;
  readonly completionIntervalUs: Percentiles;
}

/** Means over the seeds of one experiment. A figure that one seed lacks is null. */
export interface Summary extends Omit<RunOutcome, 'flows' | 'profiles' | 'ledger' | 'samples'>, Intervals {
  readonly flows: readonly (FlowOutcome & Pick<Intervals, 'goodputIntervalBps'>)[];
  readonly profiles: readonly (ProfileOutcome & Intervals)[];
  readonly utilizationInterval: number;
}

function percentileIntervals(runs: readonly Percentiles[]): Percentiles {
  return percentilesBy((_, name) => {
    const values = runs.flatMap((run) => run[name] ?? []);
    return values.length < runs.length ? null : interval(values);
  });
}

function intervalsOf(runs: readonly Totals[]): Intervals {
  return {
    goodputIntervalBps: interval(runs.map((run) => run.goodputBps)),
    jainInterval: interval(runs.map((run) => run.jain)),
    rttIntervalUs: percentileIntervals(runs.map((run) => run.rttUs)),
    completionIntervalUs: percentileIntervals(runs.map((run) => run.completionUs)),
  };
}

export function summarise(runs: readonly RunOutcome[]): Summary {
  const means = meanOf(runs.map(({ ledger: _ledger, samples: _samples, ...figures }) => figures));
  return {
    ...means,
    flows: means.flows.map(({ profile, goodputBps, ...rest }, at) => ({
      profile,
      goodputBps,
      goodputIntervalBps: interval(runs.map((run) => (run.flows[at] as FlowOutcome).goodputBps)),
      ...rest,
    })),
    profiles: means.profiles.map((profile, at) => ({
      ...profile,
      ...intervalsOf(runs.map((run) => run.profiles[at] as ProfileOutcome)),
    })),
    ...intervalsOf(runs),
    utilizationInterval: interval(runs.map((run) => run.utilization)),
  };
}
