// usage: unshare -rn node test/bench/score-linux.mjs [RUNS [SEED]]
// Scores `validate` on captures of the running kernel, played against the adversary as by `ackspec test --linux`.
import fc from 'fast-check';
import { openKernel } from '../../dist/properties/conformance/live/linux/kernel.js';
import { Runner } from '../../dist/properties/conformance/live/runner.js';
import { Score } from './score.mjs';
import { scoreRecorded } from './score-recorded.mjs';

const [runs = 300, seed = 1] = process.argv.slice(2).map(Number);
const NETWORK = ['loss', 'spike', 'reorder', 'ack-loss'];

const target = await openKernel({});
const runner = new Runner(target, { role: 'sender', departures: [] });
const scenarios = fc.sample(await runner.role.adversary(runner.play, NETWORK, undefined), {
  seed,
  numRuns: runs,
});
const traces = await Promise.all(scenarios.map(runner.play)).finally(() => target.close());

const count = (trace, wanted) => trace.filter(({ type }) => type === wanted).length;
// A run that was cut off with packets on their way has no truth.
const settled = traces.filter((trial) => trial && count(trial.trace, 'send') === count(trial.trace, 'fate'));
const score = new Score();
for (const [number, { trace, scenario }] of settled.entries())
  await scoreRecorded(score, `#${number}`, scenario, trace);
Score.print({ [`${settled.length} runs`]: score });
