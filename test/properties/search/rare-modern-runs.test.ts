import { expect, test } from 'vitest';
import { replay } from '../../../properties/search/replay.js';
import { play, repairsOf } from '../../support/dialogue.js';

// Runs of today's machines, and of Linux 2.4, that take a long search to find.
const failuresOf = (profile, lines) =>
  replay(`ackspec scenario 1\nprofile ${profile}\n${lines.replaceAll('; ', '\n')}\n`)
    .results.filter(({ kind }) => kind !== undefined)
    .map(({ verdict, property, kind }) => `${verdict} ${property}/${kind}`);

test.each([
  [
    'one segment follows a window probe, and draws a duplicate',
    'early-retransmit',
    'window 5000; write 9000; duplicate ack 10 times 1; pause-reading segment 4 for 2s',
  ],
  [
    'the reordering timer resends the last segment, with nothing SACKed',
    'tlp',
    'write 19000; lose segment 18-19; lose segment 7',
  ],
])('the judge is silent when %s', (_, profile, lines) => {
  expect(failuresOf(profile, lines)).toEqual([]);
});

test.each([
  [
    'early retransmit outlasts a duplicate with no SACK',
    'early-retransmit',
    'options dsack; write 6000; invent ack 3 times 1; lose segment 4',
    ['ack 4'],
  ],
])('%s', (_, profile, lines, repairs) => {
  expect(repairsOf(play(`profile ${profile}`, ...lines.split('; ')))).toEqual(repairs);
});

test.each([
  [
    'prr',
    'prr-bound/uncounted-resend',
    'window 5000; write 7000; write 1000 at 1.01s; write 7773 at 1.31s; write 1000 at 1.61s; renege segment 9; delay segment 9-12 by 10ms',
  ],
])('%s has the limit %s', (profile, way, lines) => {
  expect(failuresOf(profile, lines)).toEqual([`limit ${way}`]);
});
