import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { check } from '../../properties/search/check.js';
import { mergeReports } from '../../properties/search/merge.js';
import { ackspec, scratchFolder } from '../support/cli.js';

const ROOT = join(import.meta.dirname, '../..');
const shardsOf = (count, options) =>
  Promise.all(Array.from({ length: count }, (_, at) => check({ ...options, shard: `${at + 1}/${count}` })));

test('four shards merge into the report of the whole search', () => {
  const folder = scratchFolder();
  const search = ['check', 'reno', 'f-rto', '--runs', '330', '--seed', '5', '--json'];
  const files = [3, 1, 4, 2].map((index) => {
    const { stdout } = ackspec([...search, '--shard', `${index}/4`]);
    expect(JSON.parse(stdout).scenarios).toBeGreaterThan(100);
    writeFileSync(join(folder, `${index}.json`), stdout);
    return join(folder, `${index}.json`);
  });
  const whole = JSON.parse(ackspec(search).stdout);
  expect(whole.scenarios).toBe(660);
  expect(JSON.parse(ackspec(['merge', ...files, '--json']).stdout)).toEqual(whole);

  writeFileSync(files[0], '{"version": 1}');
  expect(ackspec(['merge', ...files])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('3.json: not a report of "check --shard": ok: missing'),
  });
  expect(ackspec(['merge', '-'], JSON.stringify(whole)).stderr).toContain('this report is of a whole run');
});

test('a violation in one shard fails the whole, and hides the others "holds"', async () => {
  const [first, second] = await shardsOf(2, { profiles: ['rto'], runs: 16 });
  const violate = (row) =>
    row.property === 'timer-backoff' ? { ...row, verdict: 'violated', kind: 'x', counterexample: 'y' } : row;
  const merged = mergeReports([first, { ...second, ok: false, results: second.results.map(violate) }]);
  expect(merged.ok).toBe(false);
  expect(merged.results.filter(({ property }) => property === 'timer-backoff')).toMatchObject([
    { verdict: 'violated' },
  ]);
});

test('a missing, repeated or foreign shard is refused', async () => {
  const [a, b, c] = await shardsOf(3, { profiles: ['rto'], runs: 3 });
  expect(() => mergeReports([a, c])).toThrow('shard 2/3 is missing');
  expect(() => mergeReports([a, b, b, c])).toThrow('shard 2/3 is there twice');
  expect(() => mergeReports([a, b, { ...c, seed: 2 }])).toThrow('shard 3/3 has another seed');
  await expect(check({ shard: '5/4' })).rejects.toThrow('"5/4" is no shard');
});

test('a timed search that is stopped keeps what it found', async () => {
  const controller = new AbortController();
  const onProgress = (done) => done >= 300 && controller.abort();
  const options = { profiles: ['reno'], network: ['loss'], seed: 1, timeMs: 3_600_000, onProgress };
  const report = await check({ ...options, signal: controller.signal });
  expect(report).toMatchObject({ interrupted: true, scenarios: 50 + 100 + 200 });
  expect(report.results).toContainEqual(expect.objectContaining({ verdict: 'limit', kind: 'same-flight' }));
});

test('the command writes its reports when it is terminated', async () => {
  const folder = scratchFolder();
  const [module, junit] = [join(folder, 'ready.mjs'), join(folder, 'junit.xml')];
  writeFileSync(module, 'console.error("ready"); export const profiles = {};');
  const args = [
    'check',
    'rto',
    '--time',
    '1m',
    '--workers',
    '1',
    '--json',
    '--junit',
    junit,
    '--load',
    module,
  ];
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...args]);
  await once(child.stderr, 'data');
  child.kill('SIGTERM');
  expect(JSON.parse(await text(child.stdout))).toMatchObject({ interrupted: true });
  expect(readFileSync(junit, 'utf8')).toContain('timer-backoff');
});
