// node test/bench/performance-grid.mjs [PROFILE...]
// Tries every network that the statistical properties can draw. When this passes, no seed of `check` can raise
// an alarm from them. It fails on a miss that no machine declares, and on a declared limit that no profile has.
import { CATALOGUE } from '../../dist/models/catalogue.js';
import { profileIds, resolveProfile } from '../../dist/models/profile.js';
import { checkPerformance } from '../../dist/properties/performance/check.js';
import { PERFORMANCE } from '../../dist/properties/performance/properties.js';

/** Enough to meet each of 18 networks. One that comes again is not run again. */
const DRAWS = 200;
const STATISTICAL = Object.keys(PERFORMANCE).filter((id) => PERFORMANCE[id].enlarged);

const named = process.argv.slice(2);
const names = named.length > 0 ? named : profileIds(CATALOGUE);
const casts = new Set();
const declared = new Set();
const found = new Set();

for (const profile of names.map((name) => resolveProfile(name))) {
  const cast = JSON.stringify(profile.parts.map(({ machine, parameters }) => [machine.id, parameters]));
  if (casts.has(cast)) continue;
  casts.add(cast);
  // Without its limits, so that each has to stay in the larger experiments too.
  const parts = profile.parts.map((part) => ({
    ...part,
    machine: { ...part.machine, performanceLimits: {} },
  }));
  for (const { property, verdict, message } of checkPerformance(
    { ...profile, parts },
    DRAWS,
    1,
    STATISTICAL,
  )) {
    const limits = profile.parts
      .filter(({ machine }) => machine.performanceLimits?.[property])
      .map(({ machine }) => `${machine.id} ${property}`);
    for (const limit of limits) declared.add(limit);
    if (verdict === 'holds') continue;
    for (const limit of limits) found.add(limit);
    if (limits.length === 0) process.exitCode = 1;
    console.log(`${limits.length === 0 ? 'UNDECLARED' : 'limit'}: ${profile.id} ${property}: ${message}`);
  }
}
for (const limit of [...declared].filter((each) => !found.has(each))) {
  console.log(`NOT FOUND: ${limit}`);
  process.exitCode = 1;
}
