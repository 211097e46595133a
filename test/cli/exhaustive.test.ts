import { expect, test } from 'vitest';
import { ackspec } from '../support/cli.js';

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
  ['check reno ts2 --exhaustive', '"ts2" cannot be searched'],
  ['check std-proxy --exhaustive', 'no gateway'],
  ['check --pairs f-rot', 'did you mean "f-rto"'],
])('%s is refused in one line', (command, message) => {
  const { status, stderr } = ackspec(command.split(' '));
  expect({ status, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    lines: [expect.stringContaining(message)],
  });
});

test.each(['sctp --shard 1/2', '--pairs nr-sack'])('check %s goes on past what it cannot search', (words) => {
  const { status, stdout } = ackspec(`check ${words} --exhaustive --workers 1`.split(' '));
  expect([status, stdout]).toEqual([0, expect.stringMatching(/ok: \d+ inconclusive/)]);
});
