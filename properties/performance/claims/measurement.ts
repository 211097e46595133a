import { mean } from '../../../spec/experiment/outcome.js';
import { isSeedless, planOf } from '../../../spec/experiment/plan.js';
import { interval } from '../statistics.js';
import type { Claim, Trial } from './claim.js';
import { runOn } from './trials.js';

/** Every claim is rerun on at least this many seeds. */
export const MIN_SEEDS = 5;

/** What the runs of a claim gave, apart from all that is said about it. */
export interface Measurement {
  readonly measured: number;
  readonly interval: number;
  /** The baseline's mean; for a match, over the reference's. */
  readonly baseline: number;
  readonly seeds: number;
}

function valuesOf(trial: Trial, seeds: readonly number[]): number[] {
  if ('run' in trial) return seeds.map((seed) => trial.run(seed));
  const { experiment, measure, samples } = trial;
  const valueOn = (seed: number): number => measure(runOn(experiment, seed, { samples }));
  return isSeedless(planOf(experiment)) ? new Array(seeds.length).fill(valueOn(1)) : seeds.map(valueOn);
}

/** A ratio of means over paired seeds, with its interval by the delta method. */
function ratioOf(above: number[], below: number[]): Pick<Measurement, 'measured' | 'interval'> {
  const measured = mean(above) / mean(below);
  const residuals = above.map((value, at) => value - measured * (below[at] as number));
  return { measured, interval: interval(residuals) / Math.abs(mean(below)) };
}

/** Reruns one claim, on seeds that count up from `firstSeed`. */
export function measureClaim(claim: Claim, firstSeed = 1, leastSeeds = MIN_SEEDS): Measurement {
  const count = Math.max(MIN_SEEDS, leastSeeds, claim.seeds ?? 0);
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  const subject = valuesOf(claim.subject, seeds);
  const baseline = valuesOf(claim.baseline, seeds);
  if (claim.kind === 'figure')
    return { measured: mean(subject), interval: interval(subject), baseline: mean(baseline), seeds: count };
  if (claim.kind === 'ratio')
    return { ...ratioOf(subject, baseline), baseline: mean(baseline), seeds: count };
  const reference = valuesOf(claim.reference, seeds);
  return { ...ratioOf(subject, reference), baseline: mean(baseline) / mean(reference), seeds: count };
}
