// npm run mutants:update -- [MACHINE...] [--stale] [--workers N]
// Runs the mutants again. Each machine is kept as soon as it is done.
import { CATALOGUE } from '../../models/catalogue.js';
import { mutants } from '../../properties/search/mutants/mutants.js';
import { FATES, fatesOf, STORED_RUNS, staleFates } from './mutant-store.js';
import { mutantFiles } from './mutants.js';
import { writeFiles } from './project.js';
import { readChoice, runEach } from './rerun.js';

const MUTANTS_URL = new URL('../../properties/search/mutants/mutants.js', import.meta.url);
const all = CATALOGUE.machines.map(({ id }) => id);

await runEach(readChoice(all, staleFates), async (id, workers) => {
  for (const report of await workers.map(MUTANTS_URL, mutants, [{ machines: [id], runs: STORED_RUNS }])) {
    FATES.put(id, fatesOf(report.mutants), all);
    console.log(`${id}: ${report.killed} killed, ${report.harmless} harmless, ${report.survived} survived`);
  }
});
writeFiles(mutantFiles());
