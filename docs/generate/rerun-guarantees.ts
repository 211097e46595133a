// npm run guarantees:update -- [PROFILE...] [--stale] [--workers N]
// Searches each cell of the guarantee matrix again. Each profile is kept as soon as it is done.
import { shownBy, surveyProfile } from '../../properties/search/matrix.js';
import { subjectOf } from '../../properties/search/trial.js';
import { clauseFiles } from './clauses.js';
import { EFFORT, MATRICES, staleMatrices, surveyedProfiles } from './guarantee-store.js';
import { guaranteeFiles } from './guarantees.js';
import { writeFiles } from './project.js';
import { readChoice, runEach } from './rerun.js';

const MATRIX_URL = new URL('../../properties/search/matrix.js', import.meta.url);
const all = [...surveyedProfiles().keys()];

await runEach(readChoice(all, staleMatrices), async (profile, workers) => {
  for (const matrix of await workers.map(MATRIX_URL, surveyProfile, [{ profile, ...EFFORT }])) {
    MATRICES.put(profile, matrix, all);
    const broken = shownBy(subjectOf(profile), matrix.counterexamples).find(({ limit }) => !limit);
    console.log(
      broken ? `${profile}: ${broken.property} is violated\n${broken.counterexample}` : `${profile}: ok`,
    );
    if (broken) process.exitCode = 1;
  }
});
writeFiles(new Map([...guaranteeFiles(), ...clauseFiles()]));
