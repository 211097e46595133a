import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { FlowOutcome, Outcome } from '../../../spec/experiment/outcome.js';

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
