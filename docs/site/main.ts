import { join } from 'node:path';
import { writeOutput } from '../../cli/files.js';
import { CATALOGUE } from '../../models/catalogue.js';
import { ROOT } from '../generate/project.js';
import { assetFiles } from './assets.js';
import { deadLinks } from './links.js';
import { figureHtml, machinePage } from './machine-page.js';
import { manualPages } from './manual.js';
import { playgroundPage } from './playground/page.js';
import { renderSite } from './render.js';

const FOLDER = 'dist/docs/html';

const site = join(ROOT, FOLDER);
const machines = CATALOGUE.machines.toSorted((a, b) => a.id.localeCompare(b.id));
const pages = [...manualPages(), playgroundPage(), ...(await Promise.all(machines.map(machinePage)))];
const figures = new Map<string, string>();
for (const machine of machines) figures.set(machine.id, await figureHtml(machine));
const { isClean, sections } = await renderSite(pages, figures, site);
for (const [path, text] of await assetFiles(sections)) writeOutput(join(site, path), text);

const dead = deadLinks(site);
for (const link of dead) console.error(`dead link: ${link}`);
console.log(`The site starts at ${FOLDER}/index.html`);
if (!isClean || dead.length > 0) process.exitCode = 1;
