import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { machineOf } from '../../../models/profile.js';
import { check } from '../../../properties/search/check.js';
import { prove } from '../../../properties/search/exhaustive/prove.js';
import { mergeReports } from '../../../properties/search/merge.js';
import { mutants } from '../../../properties/search/mutants/mutants.js';
import { pairs } from '../../../properties/search/pairs.js';
import { parseReport } from '../../../properties/search/parse-report.js';
import { replay } from '../../../properties/search/replay.js';
import { scratchFolder } from '../../support/cli.js';

const verdictsOf = ({ results }, id) =>
  new Set(results.filter(({ profile }) => profile === id).map(({ verdict }) => verdict));
const UNDECIDED = new Set(['inconclusive']);
const textOf = (lines) => `ackspec scenario 1\n${lines.replaceAll('; ', '\n')}\n`;
const RTO = { profiles: ['rto'], runs: 2 };

test('a search with no time for a scenario fails', async () => {
  const report = await check({ profiles: ['reno'], timeMs: 0.001 });
  expect(report).toMatchObject({ ok: false, scenarios: 0, reason: expect.stringContaining('time ran out') });
  expect(verdictsOf(report, 'reno')).toEqual(UNDECIDED);
});

test('so does one that is stopped before every profile has had a turn', async () => {
  const controller = new AbortController();
  const options = { timeMs: 1e6, signal: controller.signal, onProgress: () => controller.abort() };
  const report = await check({ profiles: ['reno', 'rto'], seed: 1, ...options });
  expect(report).toMatchObject({ ok: false, scenarios: 50 });
  expect(verdictsOf(report, 'reno')).toContain('holds');
  expect(verdictsOf(report, 'rto')).toEqual(UNDECIDED);
});

test('an empty shard fails, and the whole that it is part of passes', async () => {
  const parts = await Promise.all(['1/3', '2/3', '3/3'].map((shard) => check({ ...RTO, shard })));
  expect(parts.map(({ ok }) => ok)).toEqual([true, true, false]);
  expect(mergeReports(parts)).toEqual(await check({ ...RTO, seed: 1 }));
  expect(() => mergeReports(parts.with(2, { ...parts[2], shard: { ...parts[2].shard, index: 4 } }))).toThrow(
    'no shard 4/3',
  );
});

test('shards that all ran out of time merge into a failure', async () => {
  const parts = await Promise.all(
    ['1/2', '2/2'].map((shard) => check({ profiles: ['rto'], timeMs: 0.001, shard })),
  );
  expect(mergeReports(parts).ok).toBe(false);
});

test('a proof that is cut off fails', async () => {
  const report = await prove({ profiles: ['reno'], maxStates: 1 });
  expect(report).toMatchObject({ ok: false, reason: expect.stringContaining('cap on states') });
});

test('a replay that is cut short fails', () => {
  const report = replay(textOf('write 30000; stall segment 1-30 for 1h'));
  expect(report).toMatchObject({ ok: false, reason: expect.stringContaining('cut short') });
  expect(verdictsOf(report, 'newreno')).not.toContain('holds');
});

test('mutants meets no threshold with none to kill', async () => {
  const { mutants: all } = await mutants({ machines: ['reno'], runs: 1 });
  const only = all.find(({ harmless, reached }) => harmless && reached > 0).id;
  const options = { machines: ['reno'], only, runs: 1 };
  expect(await mutants(options)).toMatchObject({ ok: true, killed: 0, survived: 0 });
  expect((await mutants({ ...options, minKilled: 90 })).ok).toBe(false);
});

test.each([
  [() => check({ profile: 'reno' }), 'unknown option of check() "profile"; did you mean "profiles"?'],
  [() => check(['reno']), 'check() takes an object of options'],
  [() => check({ profiles: 'reno' }), 'profiles of check() must be a list of names, not "reno"'],
  [() => check({ runs: 0 }), 'runs of check() must be a whole number from 1'],
  [() => check({ timeMs: Number.NaN }), 'timeMs of check() must be a time above 0'],
  [() => check({ network: ['los'] }), 'network of check() must be a list of loss,'],
  [() => check({ runtime: 'actors' }), 'must be compiled or xstate'],
  [() => check({ signal: AbortSignal.abort() }), 'give timeMs too'],
  [() => prove({ runs: 5 }), 'unknown option of prove() "runs"'],
  [() => prove({ profiles: ['reno'], shard: '2/2' }), 'shard 2/2 has nothing to prove'],
  [() => mutants({ runs: 0 }), 'runs of mutants()'],
  [() => mutants({ machines: ['reno', 'rto'], only: 'isThirdDuplicate' }), 'among those of rto'],
  [() => pairs({ profiles: ['reno'] }), 'unknown option of pairs() "profiles"'],
  [async () => replay(textOf('write 1'), { profiles: ['reno'] }), 'unknown option of replay() "profiles"'],
  [async () => replay(textOf('write 1'), { extension: 'file:///mine.js' }), 'must be an object'],
])('call %# is refused with its cause', async (call, message) => {
  await expect(call()).rejects.toThrow(message);
});

test.each([
  ['profile eifel; options sack', 'eifel needs timestamps, which the scenario does not offer'],
  ['profile reno; tick 10ms', '"tick" played no part: the connection has no timestamps'],
  ['profile sctp; options nr-sack', 'the option "nr-sack" played no part: this profile does not use it'],
])('replay says what "%s" leaves idle', (lines, warning) => {
  expect(replay(textOf(`${lines}; write 1000`)).warnings).toEqual([warning]);
});

/** A module whose profile comes from a second file. */
function moduleWith(profile, newline = '\n') {
  const folder = join(scratchFolder(), 'machines');
  mkdirSync(folder);
  writeFileSync(join(folder, 'name.mjs'), `export default '${profile}';${newline}`);
  writeFileSync(join(folder, 'mine.mjs'), "import mine from './name.mjs'; export const profiles = { mine };");
  return pathToFileURL(join(folder, 'mine.mjs')).href;
}

async function mergeOf(one, other) {
  const parts = [
    await check({ ...RTO, ...one, shard: '1/2' }),
    await check({ ...RTO, ...other, shard: '2/2' }),
  ];
  return mergeReports(parts.map((part) => parseReport(JSON.stringify(part))));
}

test('shards merge where they loaded the same text, wherever it lay', async () => {
  expect(
    (await mergeOf({ extension: moduleWith('reno') }, { extension: moduleWith('reno', '\r\n') })).ok,
  ).toBe(true);
});

const timerWith = (summary) => ({ extension: { machines: [{ ...machineOf('rto'), id: 'mine', summary }] } });

test.each([
  ['other code in --load', () => [{ extension: moduleWith('reno') }, { extension: moduleWith('eifel') }]],
  ['other code in --load', () => [{ extension: moduleWith('reno') }, {}]],
  ['other code in --load', () => [timerWith('One.'), timerWith('Another.')]],
  ['another --runtime', () => [{}, { runtime: 'xstate' }]],
  ['another --strict', () => [{}, { strict: true }]],
])('a shard with %s is refused (%#)', async (difference, options) => {
  await expect(mergeOf(...options())).rejects.toThrow(`shard 2/2 has ${difference} than shard 1/2`);
});

test('shards that were stored without their provenance still merge, but not into a pass of nothing', () => {
  const stored = (index, exercised) => {
    const verdict = exercised > 0 ? 'holds' : 'unexercised';
    const row = {
      profile: 'rto',
      property: 'window-bounds',
      network: 'any',
      level: 'must',
      exercised,
      verdict,
    };
    const shard = { index, count: 2, profiles: ['rto'], search: '{"timeMs":1000}' };
    const counts = { scenarios: exercised, events: exercised };
    return parseReport(
      JSON.stringify({ version: 1, ok: true, seed: 1, ...counts, results: [row], coverage: [], shard }),
    );
  };
  expect(mergeReports([stored(1, 3), stored(2, 4)])).toMatchObject({ ok: true, results: [{ exercised: 7 }] });
  expect(mergeReports([stored(1, 0), stored(2, 0)]).ok).toBe(false);
});
