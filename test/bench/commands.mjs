// Each command that has no peer, at its usual size and at ten times that.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inTurns, ourCommand, row } from './measure.mjs';

const folder = mkdtempSync(join(tmpdir(), 'ackspec-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const inFolder = (name) => join(folder, name);
const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A transfer that loses one segment in a hundred. */
function scenario(segments) {
  const losses = Array.from({ length: segments / 100 }, (_, at) => `lose segment ${100 * at + 50}\n`);
  const path = inFolder(`${segments}.scenario`);
  writeFileSync(path, `ackspec scenario 1\nprofile linux\nwrite ${1000 * segments}\n${losses.join('')}`);
  return path;
}

function capture(segments) {
  const path = inFolder(`${segments}.pcap`);
  const [node, ...words] = ourCommand('replay', scenario(segments), '--pcap', path);
  execFileSync(node, words, { stdio: 'ignore' });
  return path;
}

const words = (line) => line.split(' ');
const test = (runs, ...target) => ['test', ...target, '--runs', `${runs}`, '--seed', '1'];
const SERVE = `"${process.execPath}" "${inProject('test/bench/senders.mjs')}" serve`;
const PAGE = inFolder('page.html');

/** What is timed, its usual size, the unit of that, and the command's words for a size. */
// biome-ignore format: a table
const COMMANDS = [
  ['`check eifel`', 20_000, 'scenarios', (runs) => words(`check eifel --runs ${runs} --seed 1 --workers 1`)],
  ['`check --exhaustive`', 100_000, 'states', (states) => words(`check f-rto-sack --exhaustive --segments 12 --faults 4 --max-states ${states} --workers 1`)],
  ['`mutants f-rto`', 1000, 'scenarios', (runs) => words(`mutants f-rto --runs ${runs} --seed 1 --workers 1`)],
  ['`replay`', 1000, 'segments', (segments) => ['replay', scenario(segments)]],
  ['`replay --html`', 1000, 'segments', (segments) => ['replay', scenario(segments), '--html', PAGE]],
  ['`test --module`', 1000, 'scenarios', (runs) => test(runs, '--module', inProject('docs/examples/sender.ts'))],
  ['`test --exec`', 300, 'scenarios', (runs) => test(runs, '--exec', SERVE)],
  ['`test --packets`, lwIP', 300, 'scenarios', (runs) => test(runs, '--packets', '--exec', JSON.stringify(inProject('dist/stacks/lwip')))],
  ['`validate --html`', 2000, 'segments', (segments) => ['validate', capture(segments), '--html', PAGE]],
];

async function* commands() {
  for (const [work, usual, unit, wordsFor] of COMMANDS) {
    const sizes = [usual, 10 * usual];
    const names = sizes.map((size) => `${size.toLocaleString('en-US')} ${unit}`);
    // A search that finds a violation, or is cut off, has done its work all the same.
    const jobs = sizes.map((size) => ({ command: ourCommand(...wordsFor(size)), statuses: [0, 1] }));
    const [small, large] = (await inTurns(jobs, 1)).map((cost, at) => ({ ...cost, units: sizes[at] }));
    yield row(work, names[1], large, names[0], small);
  }
}

/** Their work has one size. */
async function* fixed() {
  for (const line of ['diagram bbr --format svg', 'claims astart --workers 1', 'check --seed 1']) {
    const [own] = await inTurns([{ command: ourCommand(...words(line)) }], 1);
    yield row(`\`${line}\``, 'as it comes', own);
  }
}

export const COMMAND_BENCHMARKS = { commands, fixed };
