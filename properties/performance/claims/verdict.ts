import type { Claim, ClaimResult, ClaimVerdict, Paper } from './claim.js';
import { measureClaim } from './measurement.js';

/**
 * One rule for every claim: a figure within 15% or a ratio within a factor of 1.5 is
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

function noteOn(claim: Claim, verdict: ClaimVerdict, measured: number): string {
  if (verdict !== 'reproduced') return claim.cause ?? '';
  const isNoEffect =
    claim.kind === 'ratio' && claim.published !== 1 && (measured - 1) * (claim.published - 1) <= 0;
  const warning = 'Within the factor that the rule allows, but the effect itself is not seen.';
  return isNoEffect ? `${warning} ${claim.cause ?? ''}`.trim() : '';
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
