import { simulate } from '../../../models/network/simulate.js';
import { mean } from '../../../spec/experiment/outcome.js';
import { isSeedless, planOf } from '../../../spec/experiment/plan.js';
import { interval } from '../statistics.js';
import type { Claim, Trial } from './claim.js';

/** Every claim is rerun on at least this many seeds. */
export const MIN_SEEDS = 5;

/** What the runs of a claim gave, apart from all that is said about it. */
export interface Measurement {
  readonly measured: number;
  readonly interval: number;
  /** The baseline's mean, where the claim has one. */
  readonly baseline?: number | undefined;
  readonly seeds: number;
}

function valuesOf(trial: Trial, seeds: readonly number[]): number[] {
  if ('run' in trial) return seeds.map((seed) => trial.run(seed));
  const { experiment, measure, samples } = trial;
  const valueOn = (seed: number): number => measure(simulate({ ...experiment, seed }, { samples }));
  return isSeedless(planOf(experiment)) ? new Array(seeds.length).fill(valueOn(1)) : seeds.map(valueOn);
}

/** Reruns one claim, on seeds that count up from `firstSeed`. */
export function measureClaim(claim: Claim, firstSeed = 1, leastSeeds = MIN_SEEDS): Measurement {
  const count = Math.max(MIN_SEEDS, leastSeeds, claim.seeds ?? 0);
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  const subject = valuesOf(claim.subject, seeds);
  const baseline = claim.baseline && valuesOf(claim.baseline, seeds);
  const base = baseline && mean(baseline);
  const scale = claim.kind === 'ratio' ? (base as number) : 1;
  const measured = mean(subject) / scale;
  // The interval of a ratio of means over paired seeds, by the delta method.
  const residuals = subject.map((value, at) =>
    claim.kind === 'ratio' ? value - measured * (baseline?.[at] ?? 0) : value,
  );
  return { measured, interval: interval(residuals) / Math.abs(scale), baseline: base, seeds: count };
}
