// usage: unshare -rn node test/bench/score-linux.mjs [RUNS [SEED]]
// Scores `validate` on captures of the running kernel, played against the adversary as by `ackspec test --linux`.
import { Examiner } from '../../dist/properties/conformance/live/examiner.js';
import { scenariosFor } from '../../dist/properties/conformance/live/scenarios.js';
import { withTarget } from '../../dist/properties/conformance/live/target.js';
import { Score } from './score.mjs';
import { scoreRecorded } from './score-recorded.mjs';

const [runs = 300, seed = 1] = process.argv.slice(2).map(Number);
const QUARRY = { needs: ['dsack'], rtoUs: 300_000, network: ['loss', 'spike', 'reorder', 'ack-loss'] };

const traces = [];
await withTarget({ linux: true }, async (target) => {
  const examiner = new Examiner(target);
  const scenarios = scenariosFor(QUARRY, seed, runs);
  const play = async () => {
    for (const scenario of scenarios) traces.push(await examiner.try(scenario));
  };
  await Promise.all(target.lines.map(play));
});

const count = (trace, wanted) => trace.filter(({ type }) => type === wanted).length;
// A run that was cut off with packets on their way has no truth.
const settled = traces.filter((trial) => trial && count(trial.trace, 'send') === count(trial.trace, 'fate'));
const score = new Score();
for (const [number, { trace, scenario }] of settled.entries())
  await scoreRecorded(score, `#${number}`, scenario, trace);
Score.print({ [`${settled.length} runs`]: score });
