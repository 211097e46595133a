import { expect, test } from 'vitest';
import { replay } from '../../../properties/search/replay.js';
import { play, repairsOf, stepsOf } from '../../support/dialogue.js';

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
  [
    'an ECN-Echo leaves ssthresh as it was',
    'linux-2-4',
    'ssthresh 3000; write 22000; delay segment 18 by 1s; echo-congestion ack 16',
  ],
  [
    'counted bytes outlive the burst limit',
    'linux-2-4',
    'window 3001; ssthresh 5000; write 32000; duplicate segment 26 times 1',
  ],
  [
    "counted bytes outlive NCR's cut",
    'tcp-ncr',
    'ssthresh 6000; write 21000; lose ack 11-13; delay segment 14 by 100ms',
  ],
  [
    'one ACK ends a recovery and starts the next, at the same ssthresh',
    'linux-2-4',
    'write 11000; lose ack 4; corrupt-header segment 2-4; corrupt-header segment 6-7; lose ack 3',
  ],
  [
    'a DSACK undoes a timeout and starts a recovery, a segment higher',
    'linux-2-4',
    'write 5000; stall segment 1 for 1s; delay segment 1 by 200ms; renege segment 3',
  ],
  [
    'duplicates stand for two short segments',
    'linux-2-4',
    'options timestamps; write 6410; write 330 at 1.93s; lose segment 5; stall ack 1 for 1s',
  ],
  [
    'a DSACK undoes a timeout, and a hole is filled at once',
    'linux-reordering',
    'write 17000; delay segment 7 by 2s; lose ack 16; stall ack 7 for 1s; delay segment 6 by 1s',
  ],
  [
    "CUBIC's growth lands on the cwnd of an undo",
    'linux',
    'write 70000; corrupt segment 14-16; renege retransmission 5-6; stall segment 14 for 3s',
  ],
  [
    'RACK resends after a DSACK has undone a timeout',
    'linux',
    'rtt 250ms; window 3000; ack-delay 40ms; write 7000; delay segment 3-6 by 2.2s',
  ],
  [
    'the reordering timer follows an ambiguous ACK, and PRR leaves one segment',
    'linux',
    'write 18000; delay segment 12-13 by 100ms; stall ack 5 for 500ms; delay segment 16-17 by 1s',
  ],
  [
    'a new loss at the floor of ssthresh resends an old one first',
    'linux',
    'tick 1s; write 3687; write 3000 at 9.8s; lose segment 3-5; lose retransmission 1-4',
  ],
  [
    'the same follows a short segment of 401 bytes',
    'linux',
    'write 25401; write 3000 at 1.52s; lose segment 25-27; lose retransmission 1-3',
  ],
  [
    'the reordering timer resends the last segment after a timeout',
    'linux',
    'window 8000; write 27000; delay segment 5 by 100ms; delay segment 16-18 by 1s; delay retransmission 1 by 2s; delay segment 2-4 by 2s; delay segment 19-27 by 1s',
  ],
  [
    'CUBIC grows again after a lost retransmission and a pause',
    'linux',
    'options sack; write 41000; write 7000 at 5.3s; lose retransmission 1; lose segment 36-38',
  ],
  [
    'the reordering timer follows an ambiguous SACK, and PRR leaves one segment',
    'linux',
    'rtt 2ms; gap 0ms; write 11000; lose segment 4; delay segment 5-7 by 1ms; delay retransmission 1 by 1s',
  ],
  [
    'a probe follows an undo to one segment',
    'linux',
    'window 1500; write 5000; delay retransmission 3 by 1s; delay segment 2-5 by 500ms',
  ],
  [
    'a late undo lowers the ssthresh that validation raised',
    'linux',
    'write 4000; write 5000 at 1.3s; write 1000 at 2.41s; delay segment 4-7 by 1s; lose retransmission 1',
  ],
  [
    'RACK repairs two flights with F-RTO beside it',
    'rack+f-rto-sack',
    'write 22000; delay segment 8 by 100ms; lose segment 15-21; lose segment 9; lose segment 6-7',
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

test.each([
  ['sack-recovery+tlp', 'write 3000; write 6000 at 3s; lose segment 3; lose ack 4; lose segment 5', 3101, []],
  [
    'early-retransmit[anySack=true]+fack+tlp',
    'ack-delay 40ms; write 12000; write 6000 at 3.3s; lose segment 14; lose segment 12',
    3401,
    [17],
  ],
])(
  "in %s a probe's repair is paid for before the SACK on the same ACK sends",
  (profile, lines, atMs, sent) => {
    const steps = stepsOf(play(`profile ${profile}`, ...lines.split('; ')));
    // Three segments are outstanding, so the floor holds. RFC 6675 counts the hole as in flight, and FACK does not.
    expect(steps.find(({ ms }) => ms === atMs)).toMatchObject({ cwnd: 2, ssthresh: 2, sent });
  },
);
