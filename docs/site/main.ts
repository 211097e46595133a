import { join } from 'node:path';
import { writeOutput } from '../../cli/files.js';
import { CATALOGUE } from '../../models/catalogue.js';
import { ROOT } from '../generate/project.js';
import { deadLinks } from './links.js';
import { machinePage } from './machine-page.js';
import { manualPages } from './manual.js';
import { playgroundFiles } from './playground/files.js';
import { renderSite } from './render.js';

const FOLDER = 'dist/docs/html';

const site = join(ROOT, FOLDER);
const machines = await Promise.all(
  CATALOGUE.machines.toSorted((a, b) => a.id.localeCompare(b.id)).map(machinePage),
);
const isClean = await renderSite([...manualPages(), ...machines], site);
for (const [path, text] of await playgroundFiles()) writeOutput(join(site, path), text);

const dead = deadLinks(site);
for (const link of dead) console.error(`dead link: ${link}`);
console.log(`The site starts at ${FOLDER}/index.html`);
if (!isClean || dead.length > 0) process.exitCode = 1;
