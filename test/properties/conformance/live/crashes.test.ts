import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replaySender, testSender } from '../../../../cli/index.js';
import { ackspec, scratchFolder } from '../../../support/cli.js';
import { senderOf } from '../../../support/senders/sender.js';

const crashesIn = ({ results }) => results.filter(({ kind, known }) => kind === 'crashed' && !known);

/** Throws at the first duplicate ACK. */
function brittle(complaint) {
  const inner = senderOf();
  let last: number | undefined;
  return (message) => {
    if (message.type === 'ack' && message.ack === last) throw new Error(complaint);
    last = message.type === 'open' ? undefined : (message.ack ?? last);
    return inner(message);
  };
}

test('a sender that throws has crashed, in a shrunk scenario, and the search goes on', async () => {
  const report = await testSender({ sender: brittle('no duplicates'), seed: 1, runs: 30 });
  expect(crashesIn(report)).toMatchObject([
    { verdict: 'violated', message: expect.stringMatching(/no duplicates/) },
  ]);
  expect(crashesIn(report)[0].counterexample.trim().split('\n').length).toBeLessThanOrEqual(5);
  expect(report.scenarios).toBeGreaterThan(0);
  expect(report.scenarios + report.cutShort).toBe(30);
});

test('a baseline accepts one crash, whatever its numbers, and no other', async () => {
  const options = { baseline: join(scratchFolder(), 'tcp.baseline'), seed: 1, runs: 15 };
  await testSender({ ...options, sender: brittle('queue of 3'), updateBaseline: true });
  expect(crashesIn(await testSender({ ...options, sender: brittle('queue of 41') }))).toEqual([]);
  expect(crashesIn(await testSender({ ...options, sender: brittle('null pointer') }))).toHaveLength(1);
});

test.each([
  ['echo "assertion failed" >&2; exit 3', /exited with status 3.* ends:\nassertion failed$/s],
  ['read never; read never', /no answer within 0.3 s/],
])('a command that does %j in mid-run is started again', async (action, message) => {
  const exec = `while read line; do case $line in *777*) ${action};; esac; echo {}; done`;
  const report = await replaySender('ackspec scenario 1\nwrite 777', { exec, timeoutMs: 300 });
  expect(crashesIn(report)).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test('what test saves, replay runs as a suite with one summary', () => {
  const folder = scratchFolder();
  const [module, saved, junit] = ['mute.mjs', 'saved', 'suite.xml'].map((name) => join(folder, name));
  writeFileSync(module, 'export default () => ({});');
  expect(ackspec(['test', '--module', module, '--runs', '1', '--save', saved]).status).toBe(1);
  expect(readdirSync(saved)).toEqual([expect.stringMatching(/^eventual-delivery-stalled-\w+\.scenario$/)]);
  mkdirSync(join(saved, 'more'));
  writeFileSync(join(saved, 'more/plain.scenario'), 'ackspec scenario 1\nwrite 500 every 10ms times 9');
  const live = ackspec(['replay', saved, '--module', module, '--junit', junit]);
  expect(live).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/FAILED: 2 scenarios, 2 failed\n$/),
  });
  expect(readFileSync(junit, 'utf8')).toMatch(/<testsuites [^>]*failures="2"/);
  expect(JSON.parse(ackspec(['replay', saved, '--json']).stdout)).toMatchObject({ ok: true, scenarios: 2 });
});
