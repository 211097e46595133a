import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ackspec, scratchFolder } from '../../../support/cli.js';

/** Sends one byte at a time, and never again. It passes where nothing is lost. */
const STOP_AND_WAIT = `
let first, acked, sent, written, window;
function answer(message) {
  if (message.type === 'open') [first, acked, sent, written, window] = [message.seq, 0, 0, 0, message.window];
  if (message.type === 'write') written += message.bytes;
  if (message.type === 'ack') [acked, window] = [(message.ack - first) >>> 0, message.window];
  const length = acked === sent ? Math.min(written - sent, window, 100) : 0;
  sent += length;
  return { timestamps: false, send: length > 0 ? [{ seq: (first + sent - length) >>> 0, length }] : [] };
}`;

function withModule(text, args) {
  const file = join(scratchFolder(), 'sender.mjs');
  writeFileSync(file, `${STOP_AND_WAIT}\n${text}`);
  return ackspec([...args, '--module', file], 'ackspec scenario 1\nwrite 1000\n');
}

test.each([
  ['process.exit(0);', /cannot load .*: it exited with status 0/],
  ['export default () => process.exit(0);', /message 1: it exited with status 0/],
  [
    'export default (m) => { setTimeout(() => { throw new Error("late"); }); return answer(m); };',
    /threw "late"/,
  ],
  ['export default (m) => { Promise.reject(new Error("lost")); return answer(m); };', /threw "lost"/],
  ['export default () => { for (;;); };', /message 1: no answer within 1 s/],
  ['for (;;);', /cannot load .*: its import did not end/],
])('%s gets one line and status 2', (text, message) => {
  const { status, stdout, stderr } = withModule(text, ['replay', '-', '--timeout', '1s']);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^ackspec: .*\n$/);
  expect(stderr).toMatch(message);
});

test.each([
  ['process.exit(3)', /exited with status 3/],
  ['for (;;)', /no answer within 1 s/],
])('a module that does "%s" in mid-run has crashed', (action, cause) => {
  const text = `export default (m) => { if (m.type === "write" && m.bytes === 1000) ${action}; return answer(m); };`;
  const { status, stdout } = withModule(text, ['replay', '-', '--timeout', '1s', '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).results).toContainEqual(
    expect.objectContaining({ kind: 'crashed', message: expect.stringMatching(cause) }),
  );
});

test('a timer that a module leaves running holds nothing up, and its output stays out of the report', () => {
  const text = 'setInterval(() => {}, 100); process.stdout.write("hello"); export default answer;';
  const { status, stdout, stderr } = withModule(text, ['replay', '-', '--json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: 'hello' });
  expect(JSON.parse(stdout).ok).toBe(true);
});

test('a fault that needs an earlier connection does not replay on a fresh module', () => {
  const text = 'let opens = 0; export default (m) => ((opens += m.type === "open") > 9 ? {} : answer(m));';
  const { status, stdout } = withModule(text, ['test', '--runs', '1', '--seed', '1']);
  expect(status).toBe(1);
  expect(stdout).toMatch(/VIOLATED.*eventual-delivery[\s\S]*not deterministic/);
});
