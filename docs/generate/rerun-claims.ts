// npm run claims:update -- [ID...] [--missing] [--workers N]
// Reruns claims, keeps their measurements, and rewrites the pages. Each paper is kept as soon as it is done.

import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { PAPERS, selectClaims } from '../../properties/performance/claims/catalogue.js';
import type { Measurement } from '../../properties/performance/claims/measurement.js';
import { measureClaims } from '../../properties/performance/claims/rerun.js';
import { judgeClaim } from '../../properties/performance/claims/verdict.js';
import { parseCount } from '../../spec/units.js';
import { storeMeasurements } from './claim-store.js';
import { claimFiles, unmeasuredClaims } from './claims.js';
import { writeFiles } from './project.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { missing: { type: 'boolean' }, workers: { type: 'string' } },
});
const workers = values.workers === undefined ? availableParallelism() : parseCount(values.workers, 1, 1024);
const missing = unmeasuredClaims();
const chosen = selectClaims(positionals).filter(({ claim }) => !values.missing || missing.includes(claim.id));

for (const paper of PAPERS) {
  const claims = chosen.filter((each) => each.paper === paper).map(({ claim }) => claim);
  if (claims.length === 0) continue;
  const ids = claims.map(({ id }) => id);
  const measurements = await measureClaims({ ids, workers });
  storeMeasurements(paper, new Map(ids.map((id, at) => [id, measurements[at] as Measurement])));
  for (const [at, claim] of claims.entries()) {
    const { judged, measured, verdict, note } = judgeClaim(paper, claim, measurements[at] as Measurement);
    const lacksCause = verdict !== 'reproduced' && note === '';
    const fault = lacksCause && !claim.variant ? 'It gives no cause.' : judged ? '' : note;
    console.log(`${claim.id}: ${measured.toPrecision(3)}, ${verdict}. ${fault}`.trimEnd());
    if (fault !== '' && claim.variant === undefined) process.exitCode = 1;
  }
}
writeFiles(claimFiles());
