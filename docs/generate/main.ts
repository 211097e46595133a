import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { claimFiles, unmeasuredClaims } from './claims.js';
import { clauseFiles } from './clauses.js';
import { detectorFiles } from './detectors.js';
import { diagramFiles } from './diagrams.js';
import { pagesWithExamples } from './examples.js';
import { staleMatrices } from './guarantee-store.js';
import { guaranteeFiles } from './guarantees.js';
import { staleFates } from './mutant-store.js';
import { mutantFiles } from './mutants.js';
import { type Files, projectFiles, ROOT, readProjectFile, writeFiles } from './project.js';
import { traceSchemaFiles } from './trace-schema.js';

/** Each gives the whole text of the committed files that it keeps fresh. */
const GENERATORS: readonly (() => Files | Promise<Files>)[] = [
  diagramFiles,
  claimFiles,
  guaranteeFiles,
  clauseFiles,
  detectorFiles,
  mutantFiles,
  pagesWithExamples,
  traceSchemaFiles,
];

const isCheck = process.argv.includes('--check');
const files: Files = new Map();
for (const generate of GENERATORS) for (const [path, text] of await generate()) files.set(path, text);

const stale = [...files].filter(
  ([path, text]) => !existsSync(join(ROOT, path)) || readProjectFile(path) !== text,
);
if (!isCheck) writeFiles(new Map(stale));
const orphans = ['docs/machines', 'docs/guarantees', 'docs/clauses']
  .flatMap((folder) => projectFiles(folder, '.md'))
  .filter((path) => !files.has(path));
if (!isCheck) for (const path of orphans) rmSync(join(ROOT, path));

const changed = [...stale.map(([path]) => path), ...orphans];
for (const path of changed) console.log(`${isCheck ? 'stale' : 'updated'}: ${path}`);
if (isCheck && changed.length > 0) {
  console.error('Run `npm run docs:update`, and commit what it changes.');
  process.exitCode = 1;
}

const unmeasured = unmeasuredClaims().length;
if (unmeasured > 0) {
  console.error(`${unmeasured} claims are new or changed. Run \`npm run claims:update -- --missing\`.`);
  if (isCheck) process.exitCode = 1;
}

for (const [name, ids] of Object.entries({ guarantees: staleMatrices(), mutants: staleFates() })) {
  if (ids.length === 0) continue;
  console.error(
    `The ${name} of ${ids.join(', ')} are out of date. Run \`npm run ${name}:update -- --stale\`.`,
  );
  if (isCheck) process.exitCode = 1;
}
