// node test/bench/compare-ns2.mjs [--measure] [--workers N]
// Holds both engines against ns-2's goodput, and fails where one is outside its tolerance.
// With --measure, first runs ns-2 (Debian's ns2) for each case that has no figure yet.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { study } from '../../dist/cli/index.js';
import { CASES, CASES_URL, experimentOf, nsArguments } from './ns2.mjs';

const { values } = parseArgs({ options: { measure: { type: 'boolean' }, workers: { type: 'string' } } });
const workers = Number(values.workers ?? availableParallelism());

const TOLERANCES = { packet: 0.1, fluid: 0.2 };

/** One flow without random loss draws no random number. */
const seedsOf = ({ loss, flows }) => (loss > 0 || flows > 1 ? 10 : 1);

if (values.measure) {
  for (const each of CASES.filter(({ goodputBps }) => !goodputBps)) {
    const runs = Array.from({ length: seedsOf(each) }, (_, at) =>
      JSON.parse(execFileSync('ns', nsArguments(each, at + 1))),
    );
    each.goodputBps = Math.round(runs.reduce((sum, run) => sum + run.goodputBps, 0) / runs.length);
  }
  writeFileSync(CASES_URL, `${JSON.stringify(CASES, null, 2)}\n`);
}

console.log('| case | ns-2, Mb/s | packet | fluid |\n| --- | --- | --- | --- |');
for (const each of CASES) {
  const cells = [each.id, (each.goodputBps / 1e6).toFixed(3)];
  for (const [engine, tolerance] of Object.entries(TOLERANCES)) {
    const seeds = seedsOf(each);
    const measured = await study({ ...experimentOf(each), engine, seeds }, { workers }).catch((error) => {
      if (!/use the packet engine$/.test(error.message)) throw error;
    });
    if (measured === undefined) {
      cells.push('refused');
      continue;
    }
    const error = measured.goodputBps / each.goodputBps - 1;
    const isMiss = Math.abs(error) > tolerance;
    if (isMiss) process.exitCode = 1;
    cells.push(`${error < 0 ? '' : '+'}${(100 * error).toFixed(1)}%${isMiss ? ' MISS' : ''}`);
  }
  console.log(`| ${cells.join(' | ')} |`);
}
