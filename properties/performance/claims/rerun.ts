import { REPORT_VERSION } from '../../../spec/result.js';
import { withWorkers } from '../../workers.js';
import { selectClaims } from './catalogue.js';
import type { Claim, ClaimResult } from './claim.js';
import { type Measurement, MIN_SEEDS, measureClaim } from './measurement.js';
import { judgeClaim } from './verdict.js';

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
  /** Told as claims are done. */
  readonly onProgress?: ((done: number, planned: number) => void) | undefined;
}

/** The papers' figures beside ours. */
export interface ClaimsReport {
  readonly version: number;
  readonly seed: number;
  readonly claims: readonly ClaimResult[];
}

/** Exported because a worker finds it by its name. */
export function runClaim({ id, seed, seeds }: { id: string; seed: number; seeds: number }): Measurement {
  return measureClaim(selectClaims([id])[0]?.claim as Claim, seed, seeds);
}

/** The measurements of the claims that `selectClaims` picks, in its order. */
export function measureClaims(options: ClaimsOptions): Promise<Measurement[]> {
  const { ids = [], seed = 1, seeds = MIN_SEEDS, workers = 1, onProgress } = options;
  const jobs = selectClaims(ids).map(({ claim }) => ({ id: claim.id, seed, seeds }));
  let done = 0;
  return withWorkers(Math.min(workers, jobs.length), (pool) =>
    pool.map(new URL(import.meta.url), runClaim, jobs, () => onProgress?.(++done, jobs.length)),
  );
}

/** Reruns published experiments, and gives each a verdict by a fixed rule. */
export async function claims(options: ClaimsOptions = {}): Promise<ClaimsReport> {
  const { ids = [], seed = 1 } = options;
  const measurements = await measureClaims(options);
  const results = selectClaims(ids).map(({ paper, claim }, at) => judgeClaim(paper, claim, measurements[at]));
  return { version: REPORT_VERSION, seed, claims: results };
}
