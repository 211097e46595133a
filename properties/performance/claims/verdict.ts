import type { Claim, ClaimResult, ClaimVerdict, Paper, PaperResult } from './claim.js';
import type { Measurement } from './measurement.js';

const FACTOR = 1.5;
const TOLERANCE = 0.15;
const WEAKEST_FIRST: readonly ClaimVerdict[] = ['not-reproduced', 'partly', 'reproduced'];

const NO_FIGURE = 'A run gave no figure, so this shows nothing.';
const BASELINE_PASSES = 'The baseline passes as well, so this shows nothing.';

const hasHalf = (value: number, published: number, baseline: number): boolean =>
  Math.abs(value - baseline) >= Math.abs(published - baseline) / 2;

/** Whether a value counts as the published one, leaving its direction aside. */
function passes({ kind, published, bound }: Claim, value: number, interval: number): boolean {
  if (bound === 'at-least') return value + interval >= published;
  if (bound === 'at-most') return value - interval <= published;
  if (bound === 'more-than') return value - interval > published;
  if (kind !== 'ratio') return Math.abs(value - published) <= TOLERANCE * Math.abs(published);
  return value >= published / FACTOR && value <= published * FACTOR && hasHalf(value, published, 1);
}

/** Whether our whole interval lies on the paper's side of the baseline. */
function hasDirection(
  { published, bound }: Claim,
  measured: number,
  interval: number,
  baseline: number,
): boolean {
  const sign = bound === undefined ? Math.sign(published - baseline) : bound === 'at-most' ? -1 : 1;
  return sign * (measured - baseline) > interval;
}

type Ruling = Pick<ClaimResult, 'judged' | 'verdict' | 'note'>;

/** One rule for every claim. docs/claims.md has it in words. */
function ruleOn(claim: Claim, measured: number, interval: number, baseline: number): Ruling {
  const unjudged = (note: string): Ruling => ({ judged: false, verdict: 'not-reproduced', note });
  const miss = (verdict: ClaimVerdict): Ruling => ({ judged: true, verdict, note: claim.cause ?? '' });
  if (![measured, interval, baseline].every(Number.isFinite)) return unjudged(NO_FIGURE);
  const isMet = passes(claim, measured, interval);
  if (passes(claim, baseline, interval)) return isMet ? unjudged(BASELINE_PASSES) : miss('not-reproduced');
  if (!hasDirection(claim, measured, interval, baseline)) return miss('not-reproduced');
  if (isMet && (claim.bound !== undefined || hasHalf(measured, claim.published, baseline)))
    return { judged: true, verdict: 'reproduced', note: '' };
  // Two things are alike or they are not.
  return miss(claim.kind === 'match' ? 'not-reproduced' : 'partly');
}

/** Sets a measurement beside the paper's figure. */
export function judgeClaim(paper: Paper, claim: Claim, measurement: Measurement): ClaimResult {
  const { measured, interval, seeds } = measurement;
  const baseline = claim.kind === 'ratio' ? 1 : measurement.baseline;
  return {
    id: claim.id,
    source: `${paper.citation}, ${claim.where}`,
    says: claim.says,
    kind: claim.kind,
    published: claim.published,
    ...(claim.bound && { bound: claim.bound }),
    measured,
    interval,
    baseline,
    unit: claim.kind === 'figure' ? claim.unit : 'x',
    seeds,
    ...ruleOn(claim, measured, interval, baseline),
    assumed: claim.assumed,
    ...(claim.checksBaseline && { checksBaseline: true }),
    ...(claim.variant && { variant: claim.variant }),
  };
}

/** The verdicts of those papers whose whole headline is among the results. */
export function judgePapers(papers: readonly Paper[], results: readonly ClaimResult[]): PaperResult[] {
  return papers.flatMap(({ id, citation, headline }) => {
    const claims = headline.claims.map((name) => `${id}/${name}`);
    const verdicts = claims.map((claim) => results.find((result) => result.id === claim)?.verdict);
    const verdict = WEAKEST_FIRST.find((each) => verdicts.includes(each));
    if (verdict === undefined || verdicts.includes(undefined)) return [];
    return [{ id, source: citation, headline: headline.says, claims, verdict }];
  });
}
