import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { FlowOutcome, RunOutcome } from '../../../spec/experiment/outcome.js';

/** One quantity of one set-up, which can be measured on any seed. */
export type Trial =
  | {
      readonly experiment: Experiment;
      /** Picks the quantity, in the claim's unit. */
      readonly measure: (outcome: RunOutcome) => number;
      /** How many samples `measure` needs in the outcome. */
      readonly samples?: number;
    }
  /** For what one run of an experiment does not give: a trace, a formula, or the best point of a sweep. */
  | { readonly run: (seed: number) => number };

/** "70% or over", "under 3%", and "better than", which equality does not meet. */
export type Bound = 'at-least' | 'at-most' | 'more-than';

interface Stated {
  /** The paper's id, a slash, and a name: `astart/table-1-20ms`. */
  readonly id: string;
  /** Where the paper says it: `Table 1`. */
  readonly where: string;
  /** The quantity and its set-up, in one line of our own words. */
  readonly says: string;
  readonly published: number;
  readonly bound?: Bound;
  readonly subject: Trial;
  /** The same set-up without what the paper credits for its result. It is the control, and has to fail. */
  readonly baseline: Trial;
  /** What the paper leaves open, and what we took for it. */
  readonly assumed: readonly string[];
  /** True where it measures an earlier algorithm than the paper's own, and so checks only a baseline. */
  readonly checksBaseline?: boolean;
  /** Where it is another claim under another assumption: that claim's id, and the difference. */
  readonly variant?: { readonly of: string; readonly under: string };
  /** The cause of a miss. Every claim that is not reproduced has one, unless it is a variant. */
  readonly cause?: string;
  /** More than `MIN_SEEDS`, where the quantity is noisy. */
  readonly seeds?: number;
}

/** A published result, as data. */
export type Claim = Stated &
  (
    | { readonly kind: 'figure'; readonly unit: string }
    /** A gain or a loss: the subject's mean over the baseline's. */
    | { readonly kind: 'ratio' }
    /** "As good as": the subject's mean over the reference's. */
    | { readonly kind: 'match'; readonly reference: Trial }
  );

/** A source and its claims. */
export interface Paper {
  readonly id: string;
  /** Authors, title and year. */
  readonly citation: string;
  /** What its abstract or conclusion puts first, and the names of the claims that test it. */
  readonly headline: { readonly says: string; readonly claims: readonly string[] };
  /** Results of the paper that are no claims, with the names under which a user may ask for them. */
  readonly leftOut?: readonly { readonly names: RegExp; readonly why: string }[];
  readonly claims: readonly Claim[];
}

/** How a rerun compares with the paper. */
export type ClaimVerdict = 'reproduced' | 'partly' | 'not-reproduced';

/** A claim beside our figure. */
export interface ClaimResult {
  readonly id: string;
  readonly source: string;
  readonly says: string;
  readonly kind: Claim['kind'];
  readonly published: number;
  readonly bound?: Bound;
  /** The mean over the seeds, and half the width of its 95% interval. */
  readonly measured: number;
  readonly interval: number;
  /** What the baseline measures in the subject's place: 1 for a ratio. */
  readonly baseline: number;
  /** `x` for a ratio or a match. */
  readonly unit: string;
  readonly seeds: number;
  /** False where the runs show nothing either way: there is no figure, or the baseline passes as well. */
  readonly judged: boolean;
  readonly verdict: ClaimVerdict;
  readonly note: string;
  readonly assumed: readonly string[];
  /** True where it checks only a baseline, and says nothing of the paper's own algorithm. */
  readonly checksBaseline?: boolean;
  /** Where it repeats the claim `of` under another assumption. */
  readonly variant?: { readonly of: string; readonly under: string };
}

/** One verdict for a paper: the weakest among the claims of its headline. */
export interface PaperResult {
  readonly id: string;
  readonly source: string;
  readonly headline: string;
  /** The ids of those claims. */
  readonly claims: readonly string[];
  readonly verdict: ClaimVerdict;
}

/** The first flow of an outcome, which is the one that most claims speak of. */
export function firstFlow(outcome: RunOutcome): FlowOutcome {
  return outcome.flows[0] as FlowOutcome;
}

/** The usual measures. A transfer that did not finish has no time, and its claim cannot be judged. */
export const MEASURES = {
  goodputMbps: (outcome: RunOutcome): number => outcome.goodputBps / 1e6,
  goodputKbps: (outcome: RunOutcome): number => outcome.goodputBps / 1e3,
  /** Over the flow's own time, for a transfer that ends before the run does. */
  transferKbps: (outcome: RunOutcome): number => firstFlow(outcome).goodputBps / 1e3,
  utilizationPercent: (outcome: RunOutcome): number => 100 * outcome.utilization,
  jain: (outcome: RunOutcome): number => outcome.jain,
  transferSeconds: (outcome: RunOutcome): number => (firstFlow(outcome).transferTimeUs ?? Number.NaN) / 1e6,
  retransmissions: (outcome: RunOutcome): number => firstFlow(outcome).retransmissions,
  timeouts: (outcome: RunOutcome): number => firstFlow(outcome).timeouts,
} as const;
