import { at } from '../../../spec/errors.js';
import { REPORT_VERSION } from '../../../spec/result.js';
import { parseCount } from '../../../spec/units.js';
import { withWorkers } from '../../runtime/workers.js';
import { PAPERS, selectClaims } from './catalogue.js';
import type { Claim, ClaimResult, PaperResult } from './claim.js';
import { type Measurement, MIN_SEEDS, measureClaim } from './measurement.js';
import { judgeClaim, judgePapers } from './verdict.js';

/** Which claims to rerun, and how. */
export interface ClaimsOptions {
  /** Ids of claims or of whole papers. All of them when absent. */
  readonly ids?: readonly string[] | undefined;
  /** The first seed; 1 when absent. */
  readonly seed?: number | undefined;
  /** How many seeds, at the least. Never fewer than five. */
  readonly seeds?: number | undefined;
  /** Threads; 1 when absent. The result is the same for any number. */
  readonly workers?: number | undefined;
  /** `ok` then needs every claim to be reproduced, not only judged. */
  readonly strict?: boolean | undefined;
  /** Told as claims are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** The papers' figures beside ours. */
export interface ClaimsReport {
  readonly version: number;
  /** Every claim could be judged. A miss is a finding, and counts against this only under `strict`. Variants never count. */
  readonly ok: boolean;
  readonly seed: number;
  /** Each paper whose whole headline was rerun. */
  readonly papers: readonly PaperResult[];
  readonly claims: readonly ClaimResult[];
}

/** Exported because a worker finds it by its name. */
export function runClaim({ id, seed, seeds }: { id: string; seed: number; seeds: number }): Measurement {
  return measureClaim(selectClaims([id])[0]?.claim as Claim, seed, seeds);
}

/** The measurements of the claims that `selectClaims` picks, in its order. */
export function measureClaims(options: ClaimsOptions): Promise<Measurement[]> {
  const { ids = [], seed = 1, seeds = MIN_SEEDS, workers = 1, onProgress } = options;
  at('seed', () => parseCount(String(seed), Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
  at('seeds', () => parseCount(String(seeds), 1, Number.MAX_SAFE_INTEGER));
  const jobs = selectClaims(ids).map(({ claim }) => ({ id: claim.id, seed, seeds }));
  let done = 0;
  return withWorkers(Math.min(workers, jobs.length), (pool) =>
    pool.map(new URL('./rerun.js', import.meta.url), runClaim, jobs, () => onProgress?.(++done, jobs.length)),
  );
}

/** Reruns published experiments, and gives each a verdict by a fixed rule. */
export async function claims(options: ClaimsOptions = {}): Promise<ClaimsReport> {
  const { ids = [], seed = 1, strict = false } = options;
  const measurements = await measureClaims(options);
  const results = selectClaims(ids).map(({ paper, claim }, index) =>
    judgeClaim(paper, claim, measurements[index] as Measurement),
  );
  const ok = results.every(
    ({ judged, verdict, variant }) => variant !== undefined || (strict ? verdict === 'reproduced' : judged),
  );
  return { version: REPORT_VERSION, ok, seed, papers: judgePapers(PAPERS, results), claims: results };
}
