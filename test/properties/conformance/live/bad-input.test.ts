import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { assertSender, testSender } from '../../../../cli/index.js';
import { ackspec, scratchFolder } from '../../../support/cli.js';
import { senderOf } from '../../../support/senders/sender.js';

const always = (answer) => `while read line; do echo '${answer}'; done`;

test.each([
  ['no-such-command-here 2>/dev/null', /line 1: the command was not found/],
  ['read line; exit 3', /line 1: the command exited with status 3/],
  ['read line; kill -9 $$', /line 1: the command was ended by SIGKILL/],
  ['yes {}', /more than one line for one message/],
  ['cat /dev/zero', /over the limit of 64000000 characters/],
  [always('hello'), /line 1: expected JSON, but got "hello"/],
  [always('[]'), /line 1: expected a JSON object/],
  [always('{"wake":"soon"}'), /line 1: "wake" must be a time/],
  [always('{"send":[{"seq":-1,"length":1}]}'), /line 1: "seq" must be an unsigned 32-bit number/],
  [always('{"send":[{"seq":0,"length":1000}]}'), /line 1: it sent 0:1000, data that was never written/],
  [always('{"implements":["newrenno"]}'), /"implements": unknown profile "newrenno"; did you mean "newreno"/],
  [always('{"packets":[]}'), /test it with --packets/],
])('%s is refused', async (exec, message) => {
  await expect(testSender({ exec, timeoutMs: 60_000 })).rejects.toThrow(message);
});

test.each([
  [{}, /it sent no SYN/],
  [{ packets: ['AAAA'] }, /packet 1 is no IP packet/],
  [{ send: [{ seq: 0, length: 1 }] }, /test it without --packets/],
])('a stack that answers %j is refused', async (answer, message) => {
  await expect(testSender({ sender: () => answer, packets: true })).rejects.toThrow(message);
});

test('a timer that never moves on is refused', async () => {
  await expect(testSender({ sender: () => ({ wake: 0 }) })).rejects.toThrow(/"wake" has not moved past 0/);
});

test('an error in a sender that cannot start is placed', async () => {
  await expect(testSender({ sender: () => JSON.parse('{') })).rejects.toThrow(
    /message 1: it threw .*"type":"open"/,
  );
});

test('a command that hangs is ended, with its children', async () => {
  const file = join(scratchFolder(), 'pid');
  const exec = `sleep 600 & echo $! > ${file}; wait`;
  await expect(testSender({ exec, timeoutMs: 1500 })).rejects.toThrow(/line 1: no answer within 1.5 s/);
  const pid = Number(readFileSync(file, 'utf8'));
  await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(/ESRCH/), 20_000);
});

test('a command that exits, and leaves a child on its output, is known to have died', async () => {
  const exec = 'sleep 600 & exit 0';
  await expect(testSender({ exec, timeoutMs: 1500 })).rejects.toThrow(
    /line 1: the command exited with status 0/,
  );
});

test('assertSender fails with the counterexample', async () => {
  await expect(assertSender(senderOf({}, 'ignores-window'), { seed: 1, runs: 20 })).rejects.toThrow(
    /rfc9293\/3.8.6\/window[\s\S]*ackspec scenario 1/,
  );
});

test("the command keeps a module's log out of its JSON, and wants one target", () => {
  const file = join(scratchFolder(), 'mute.mjs');
  writeFileSync(file, 'export default () => { console.log("debug"); return {}; };');
  const run = ackspec(['test', '--module', file, '--runs', '1', '--json']);
  expect(run.status).toBe(1);
  expect(JSON.parse(run.stdout).results).toContainEqual(expect.objectContaining({ kind: 'stalled' }));
  expect(ackspec(['test'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^ackspec: name one sender/),
  });
});
