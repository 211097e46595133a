import { expect, test } from 'vitest';
import { replay } from '../../../properties/search/replay.js';
import { play, stepsOf } from '../../support/dialogue.js';

// Runs of the papers' machines that take a long search to find.
const failuresOf = (profile: string, lines: string): string[] =>
  replay(`ackspec scenario 1\nprofile ${profile}\n${lines.replaceAll('; ', '\n')}\n`)
    .results.filter(({ kind }) => kind !== undefined)
    .map(({ verdict, property, kind }) => `${verdict} ${property}/${kind}`);

test('Vegas does not raise a window of under two segments as it leaves slow start', () => {
  const writes = ['write 1000', 'write 966 at 1.5s', 'write 1000 at 6.5s', 'write 27 at 10.5s'];
  const steps = stepsOf(play('profile vegas', ...writes, 'delay segment 2-3 by 1s'));
  // The loss window and the 966 bytes that slow start added to it.
  expect(steps.at(-1)).toMatchObject({ cwnd: 1.966, ssthresh: 2 });
});

test('a withholding receiver answers the timeouts of a sender that has missed its ACK', () => {
  const lines = 'gap 0ms; write 29000; lose segment 12-14; lose ack 28-30';
  expect(failuresOf('dupack-withholding', lines)).toEqual(['limit one-reduction-per-flight/same-flight']);
});

test('a timeout is not the first that the proxy sees, if a window probe has come twice', () => {
  const lines = 'window 9000; write 16000; stall ack 15 for 1s; pause-reading segment 1 for 4s';
  expect(failuresOf('std-proxy', lines)).toEqual([]);
});

test.each([
  [
    'the report of a damaged window probe repairs the lost segment that followed it',
    'caiad',
    'no-masked-loss/stale-report',
    'window 1000; write 2000; lose segment 3; corrupt retransmission 1; pause-reading segment 1 for 3.1s',
  ],
  [
    'the copy of a report repairs the lost answer to the first',
    'caiad',
    'no-masked-loss/stale-report',
    'write 2000; corrupt segment 1-2; duplicate segment 2 times 1; lose retransmission 2',
  ],
  [
    'a partial ACK repairs the lost answer to a report',
    'caiad',
    'no-masked-loss/second-window',
    'write 6000; lose segment 2; corrupt segment 6; lose retransmission 2',
  ],
  ...['invent', 'duplicate'].map((verb) => [
    `the proxy's copy repairs a lost fast retransmit, after "${verb} ack"`,
    'std-proxy',
    'no-masked-loss/second-window',
    `write 4000; lose retransmission 1; lose segment 1-3; ${verb} ack 2 times 3; lose retransmission 5`,
  ]),
])('it is a limit that %s', (_, profile, way, lines) => {
  expect(failuresOf(profile, lines)).toEqual([`limit ${way}`]);
});
