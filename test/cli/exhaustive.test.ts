import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ackspec, scratchFolder } from '../support/cli.js';

test('--exhaustive gives each proof its bounds and its states', () => {
  const { stdout, status } = ackspec('check eifel --exhaustive --segments 5 --faults 1 --json'.split(' '));
  const { proofs, results } = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(proofs).toMatchObject([{ profile: 'eifel', segments: 5, faults: 1, time: 'order' }]);
  expect(results[0]).toMatchObject({
    property: 'no-false-undo',
    verdict: 'proved',
    states: proofs[0].states,
  });
});

test.each([
  ['check reno --faults 2', '--faults needs --exhaustive'],
  ['check reno --exhaustive --faults 7', 'takes 0 to 6 faults, not 7'],
  ['check reno --exhaustive --network renege', 'has no "renege"'],
  ['check sctp --exhaustive', '"sctp" cannot be searched exhaustively. The search has hosts for TCP alone.'],
  ['check reno sctp --exhaustive --shard 1/2', '"sctp" cannot be searched'],
  ['check --pairs nr-sack --exhaustive', 'cannot be searched'],
  ['check std-proxy --exhaustive', 'no gateway'],
  ['check --pairs f-rot', 'did you mean "f-rto"'],
])('%s is refused in one line', (command, message) => {
  const { status, stderr } = ackspec(command.split(' '));
  expect({ status, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    lines: [expect.stringContaining(message)],
  });
});

test.each(['check reno --time 1us', 'check reno --exhaustive --max-states 1'])(
  '%s fails, in JUnit too',
  (command) => {
    const junit = join(scratchFolder(), 'junit.xml');
    const { status, stdout } = ackspec([...command.split(' '), '--junit', junit]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/FAILED: \d+ inconclusive/)]);
    expect(readFileSync(junit, 'utf8')).toMatch(
      /<failure type="inconclusive" message="(No scenario|The search stopped)/,
    );
  },
);

test('--from searches on from a scenario', () => {
  const prefix = 'ackspec scenario 1\nprofile astart\nwrite 30000\nlose segment 5\n';
  const { stdout } = ackspec('check --exhaustive --faults 1 --from -'.split(' '), prefix);
  expect(stdout).toContain('profile astart; write 30000; lose segment 5 (and up to 1 fault)');
  expect(stdout).toContain('Every transition of astart is reached.');
});
