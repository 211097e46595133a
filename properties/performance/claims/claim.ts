import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { FlowOutcome, Outcome } from '../../../spec/experiment/outcome.js';
import { mean } from '../../../spec/experiment/outcome.js';
import { isSeedless, planOf } from '../../../spec/experiment/plan.js';
import { interval } from '../statistics.js';

/** Every claim is rerun on at least this many seeds. */
export const MIN_SEEDS = 5;

/** One quantity of one set-up, which can be measured on any seed. */
export type Trial =
  | {
      readonly experiment: Experiment;
      /** Picks the quantity, in the claim's unit. */
      readonly measure: (outcome: Outcome) => number;
      /** How many samples `measure` needs in the outcome. */
      readonly samples?: number;
    }
  /** For what one run of an experiment does not give: a trace, a formula, or the best point of a sweep. */
  | { readonly run: (seed: number) => number };

interface Stated {
  /** The paper's id, a slash, and a name: `astart/table-1-20ms`. */
  readonly id: string;
  /** Where the paper says it: `Table 1`. */
  readonly where: string;
  /** The quantity and its set-up, in one line of our own words. */
  readonly says: string;
  readonly published: number;
  /** For "over 70%" or "under 3%": anything on that side of the figure counts as the figure. */
  readonly bound?: 'at-least' | 'at-most';
  readonly subject: Trial;
  /** What the paper leaves open, and what we took for it. */
  readonly assumed: readonly string[];
  /** The likely cause of a miss. Every claim that is not reproduced has one. */
  readonly cause?: string;
  /** More than `MIN_SEEDS`, where the quantity is noisy. */
  readonly seeds?: number;
}

/** A published result, as data. A `ratio` is the subject's mean over the baseline's. */
export type Claim = Stated &
  (
    | { readonly kind: 'ratio'; readonly baseline: Trial }
    /** A baseline gives a figure a direction: what the paper says that the subject beats. */
    | { readonly kind: 'figure'; readonly unit: string; readonly baseline?: Trial }
  );

/** A source and its claims. */
export interface Paper {
  readonly id: string;
  /** Authors, title and year. */
  readonly citation: string;
  readonly claims: readonly Claim[];
}

/** How a rerun compares with the paper. */
export type ClaimVerdict = 'reproduced' | 'partly' | 'not-reproduced';

/** A claim beside our figure. */
export interface ClaimResult {
  readonly id: string;
  readonly source: string;
  readonly says: string;
  readonly published: number;
  readonly bound?: 'at-least' | 'at-most';
  /** The mean over the seeds, and half the width of its 95% interval. */
  readonly measured: number;
  readonly interval: number;
  /** `x` for a ratio. */
  readonly unit: string;
  readonly seeds: number;
  readonly verdict: ClaimVerdict;
  readonly note: string;
  readonly assumed: readonly string[];
}

/** The first flow of an outcome, which is the one that most claims speak of. */
export function firstFlow(outcome: Outcome): FlowOutcome {
  return outcome.flows[0] as FlowOutcome;
}

/** The usual measures. A transfer that did not finish has no time, and its claim is not reproduced. */
export const MEASURES = {
  goodputMbps: (outcome: Outcome): number => outcome.goodputBps / 1e6,
  goodputKbps: (outcome: Outcome): number => outcome.goodputBps / 1e3,
  /** Over the flow's own time, for a transfer that ends before the run does. */
  transferKbps: (outcome: Outcome): number => firstFlow(outcome).goodputBps / 1e3,
  utilizationPercent: (outcome: Outcome): number => 100 * outcome.utilization,
  jain: (outcome: Outcome): number => outcome.jain,
  transferSeconds: (outcome: Outcome): number => (firstFlow(outcome).transferTimeUs ?? Number.NaN) / 1e6,
  retransmissions: (outcome: Outcome): number => firstFlow(outcome).retransmissions,
  timeouts: (outcome: Outcome): number => firstFlow(outcome).timeouts,
} as const;

/**
 * The rule, fixed before any claim was run: a figure within 15% or a ratio within a factor of 1.5 is
 * `reproduced`, and the right direction alone is `partly`. `neutral` is what "no effect" would measure.
 */
export function verdictOf(
  { kind, published, bound }: Pick<Claim, 'kind' | 'published' | 'bound'>,
  measured: number,
  neutral: number | undefined,
): ClaimVerdict {
  const margin = 0.15 * Math.abs(published);
  const [least, most] =
    kind === 'ratio' ? [published / 1.5, published * 1.5] : [published - margin, published + margin];
  if (!Number.isFinite(measured)) return 'not-reproduced';
  if ((measured >= least || bound === 'at-most') && (measured <= most || bound === 'at-least'))
    return 'reproduced';
  const isRightWay = neutral !== undefined && (measured - neutral) * (published - neutral) > 0;
  return isRightWay ? 'partly' : 'not-reproduced';
}

function valuesOf(trial: Trial, seeds: readonly number[]): number[] {
  if ('run' in trial) return seeds.map((seed) => trial.run(seed));
  const { experiment, measure, samples } = trial;
  const valueOn = (seed: number): number => measure(simulate({ ...experiment, seed }, { samples }));
  return isSeedless(planOf(experiment)) ? new Array(seeds.length).fill(valueOn(1)) : seeds.map(valueOn);
}

function noteOn(claim: Claim, verdict: ClaimVerdict, measured: number): string {
  if (verdict !== 'reproduced') return claim.cause ?? '';
  const isNoEffect =
    claim.kind === 'ratio' && claim.published !== 1 && (measured - 1) * (claim.published - 1) <= 0;
  const warning = 'Within the factor that the rule allows, but the effect itself is not seen.';
  return isNoEffect ? `${warning} ${claim.cause ?? ''}`.trim() : '';
}

/** What the runs of a claim gave, apart from all that is said about it. */
export interface Measurement {
  readonly measured: number;
  readonly interval: number;
  /** The baseline's mean, where the claim has one. */
  readonly baseline?: number | undefined;
  readonly seeds: number;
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

/** Sets a measurement beside the paper's figure. */
export function judgeClaim(paper: Paper, claim: Claim, measurement = measureClaim(claim)): ClaimResult {
  const { measured, baseline } = measurement;
  const verdict = verdictOf(claim, measured, claim.kind === 'ratio' ? 1 : baseline);
  return {
    id: claim.id,
    source: `${paper.citation}, ${claim.where}`,
    says: claim.says,
    published: claim.published,
    ...(claim.bound && { bound: claim.bound }),
    measured,
    interval: measurement.interval,
    unit: claim.kind === 'ratio' ? 'x' : claim.unit,
    seeds: measurement.seeds,
    verdict,
    note: noteOn(claim, verdict, measured),
    assumed: claim.assumed,
  };
}
