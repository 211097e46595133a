// Rerunning every claim takes minutes, so the page is made from measurements that are kept, a file a paper.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { writeOutput } from '../../cli/files.js';
import type { Claim, ClaimResult, Paper } from '../../properties/performance/claims/claim.js';
import type { Measurement } from '../../properties/performance/claims/measurement.js';
import { judgeClaim } from '../../properties/performance/claims/verdict.js';
import { ROOT, readProjectFile } from './project.js';

const STORE_VERSION = 1;

type Stored = Measurement & { readonly setUp: string };

const pathOf = (paper: Paper): string => `docs/claims/${paper.id}.json`;

/** Changes with a claim's experiments. It cannot see into a function or a machine. */
function setUpOf(claim: Claim): string {
  const { kind, subject, baseline, seeds } = claim;
  const text = JSON.stringify([
    kind,
    subject,
    baseline,
    seeds,
    ...(kind === 'match' ? [claim.reference] : []),
  ]);
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** A paper's measurements by claim, without those of a set-up that has changed since. */
export function storedMeasurements(paper: Paper): Map<string, Measurement> {
  if (!existsSync(join(ROOT, pathOf(paper)))) return new Map();
  // JSON writes a figure that could not be measured as null.
  const file = JSON.parse(readProjectFile(pathOf(paper)), (_, value) => value ?? Number.NaN);
  const stored: Record<string, Stored> = file.version === STORE_VERSION ? file.claims : {};
  return new Map(
    paper.claims.flatMap((claim) => {
      const found = stored[claim.id];
      return found?.setUp === setUpOf(claim) ? [[claim.id, found]] : [];
    }),
  );
}

/** The verdicts on what is kept of a paper. */
export function storedResults(paper: Paper): (ClaimResult & { readonly claim: Claim })[] {
  const stored = storedMeasurements(paper);
  return paper.claims.flatMap((claim) => {
    const measurement = stored.get(claim.id);
    return measurement ? [{ ...judgeClaim(paper, claim, measurement), claim }] : [];
  });
}

/** Keeps these measurements, and the paper's others that still hold. */
export function storeMeasurements(paper: Paper, fresh: ReadonlyMap<string, Measurement>): void {
  const all = new Map([...storedMeasurements(paper), ...fresh]);
  const entries = paper.claims
    .filter(({ id }) => all.has(id))
    .map((claim) => [claim.id, { ...all.get(claim.id), setUp: setUpOf(claim) }]);
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(6)) : value;
  const text = JSON.stringify({ version: STORE_VERSION, claims: Object.fromEntries(entries) }, rounded, 2);
  writeOutput(join(ROOT, pathOf(paper)), `${text}\n`);
}
