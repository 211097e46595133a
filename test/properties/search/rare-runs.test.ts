import { expect, test } from 'vitest';
import { replay } from '../../../properties/search/replay.js';

// Runs of the standard machines that take a long search to find.
const failuresOf = (profile, lines) =>
  replay(`ackspec scenario 1\nprofile ${profile}\n${lines.replaceAll('; ', '\n')}\n`)
    .results.filter(({ kind }) => kind !== undefined)
    .map(({ verdict, property, kind }) => `${verdict} ${property}/${kind}`);

test.each([
  [
    'a verdict with an ECN-Echo ends a recovery that has already resent the next small segment',
    'eifel-safe',
    'write 116; write 165 at 10ms; write 2000 at 11ms; stall segment 1 for 1s; stall segment 2 for 4s; echo-congestion ack 1',
  ],
  [
    'a DSACK that undoes nothing starts a fast recovery',
    'dsack-undo',
    'mss 4000; write 32000; delay segment 2-5 by 2s; lose ack 7',
  ],
  [
    'a DSACK undoes a timeout while the sender goes back',
    'dsack-undo',
    'ack-delay 200ms; write 10000; delay segment 4-5 by 2s; stall ack 3 for 1s; lose ack 7',
  ],
  [
    'the small ACK that brings an undo completes a window of counted bytes',
    'dsack-undo',
    'ack-delay 200ms; write 14967; write 872 at 1.01s; delay segment 1 by 1.1s',
  ],
  [
    "F-RTO's second ACK advances over SACKed data alone",
    'f-rto-sack',
    'write 6000; divide ack 5 into 2; stall ack 2 for 1s; lose segment 1',
  ],
  [
    'new data went out between a timeout and the duplicates that make it a fast one',
    'fast-timeout',
    'write 412; write 27 at 1s; write 283 at 1.03s; duplicate retransmission 2 times 2; delay segment 1-3 by 2s; corrupt-header retransmission 1',
  ],
  [
    'RFC 6675 has answered a duplicate within cwnd, so that limited transmit must not',
    'limited-transmit+sack-recovery',
    'write 405; write 647 at 10ms; write 664 at 310ms; write 4000 at 341ms; lose segment 1',
  ],
  [
    'a timeout follows a late undo within the same recovery',
    'dsack-undo',
    'write 4000; repeat retransmission 4 after 1s; renege retransmission 2; delay segment 1-3 by 2s',
  ],
  [
    'the first ACK of a receiver that withholds is forged',
    'dupack-withholding',
    'options sack timestamps; write 3000; lose segment 1-3; forge-echo ack 1 from previous; lose retransmission 2',
  ],
  [
    'a write brings the rescue',
    'sack-recovery',
    'write 5000; write 1000 at 1.03s; renege retransmission 1; delay segment 1-2 by 1s',
  ],
  [
    "a window update, which F-RTO's test ignores, had brought the SACK block",
    'f-rto-sack',
    'write 5000; lose ack 2; duplicate ack 3 times 1; stall ack 1 for 1s; delay segment 2 by 1s; update-window segment 1 times 1',
  ],
  [
    'a timeout interrupts the reduction for an ECN-Echo, and an old echo follows',
    'linux-2-4-undo',
    'write 7000; stall segment 3 for 1s; stall ack 6 for 3s; echo-congestion ack 1',
  ],
  [
    "the ACK that passes F-RTO's test starts a fast recovery at the same ssthresh",
    'f-rto-sack',
    'ssthresh 5000; write 14000; stall ack 7 for 1s; lose ack 8-10; delay segment 9 by 1s',
  ],
  [
    "the ACK that fails F-RTO's test finds the sender idle",
    'f-rto-sack',
    'mss 4000; write 68000; stall segment 7 for 1s; delay ack 7 by 1s; lose retransmission 1; lose ack 9-15; delay segment 9 by 1s',
  ],
  [
    'a DSACK undoes a timeout short of the recovery point, after reneging',
    'dsack-undo',
    'ack-delay 200ms; write 16000; stall ack 4 for 1s; delay segment 8-11 by 1.1s; renege retransmission 1',
  ],
  [
    'a late window probe brings the first byte of a damaged segment',
    'caiad',
    'window 8000; write 9000; corrupt segment 6-10; repeat retransmission 4 after 200ms; pause-reading segment 1 for 3.4s',
  ],
  [
    'the first sample comes while a closed window is probed',
    'ts2',
    'window 2000; write 3000; stall ack 1 for 1s; pause-reading segment 1 for 3s; spoof-echo ack 1-4 from future; peer-data segment 1-2 times 2',
  ],
  [
    'an ACK of half a segment undoes a fast retransmit that took nothing',
    'eifel-safe',
    'write 1550; write 378 at 4.1s; write 1000 at 4.101s; lose ack 2; divide ack 5 into 2; invent ack 4 times 3',
  ],
  [
    'a retransmission is lost that left in the instant of a timeout',
    'rack',
    'write 5000; write 1000 at 1s; corrupt segment 2-5; delay retransmission 2 by 1s',
  ],
  [
    'an original is lost that left in the instant of a timeout',
    'rack',
    'write 374; write 1000 at 1s; lose segment 1-2',
  ],
  [
    'a recovery starts with a larger window, just after an undo that showed nothing',
    'linux-reordering',
    'write 28000; delay segment 8 by 1s; renege retransmission 2; duplicate retransmission 3 times 1; lose segment 24; lose segment 1',
  ],
  [
    'echoes from the future are let in after 35 minutes of silence',
    'ts2-dli',
    'write 13000; spoof-echo ack 1-53 from future',
  ],
  [
    'an undo adds less than slow start would, and a fast recovery follows',
    'ts2-dli+ts2-slid',
    'write 7000; write 1814 at 1.8s; delay segment 9 by 3s; stall ack 9 for 7s; delay segment 4 by 1s',
  ],
  [
    'the ACK that restores half the window finds the sender idle',
    'ts2-slid',
    'write 10000; write 1000 at 1.5s; delay segment 6 by 2s; delay retransmission 1-2 by 2s',
  ],
  [
    'the DSACK that brings an undo also lets an unused window decay',
    'linux-2-4-undo',
    'mss 4000; write 68000; delay segment 7 by 300ms; pause-reading segment 1 for 1s',
  ],
  [
    'a rescue is followed by a SACK beyond it',
    'f-rto-sack',
    'write 24000; write 1000 at 600ms; delay segment 10 by 1s; delay retransmission 1-2 by 110ms; delay segment 24 by 1s',
  ],
  [
    'a rescue is in flight beside other retransmissions',
    'prr',
    'write 24000; delay segment 13 by 4ms; delay segment 17-20 by 1s',
  ],
  [
    'a fast recovery follows a timeout in the instant of a write',
    'rack',
    'write 1000; write 3000 at 1s; lose segment 1',
  ],
  [
    'a count of bytes runs on through an undo',
    'linux-2-4',
    'ssthresh 8000; ack-delay 40ms; write 43000; delay segment 18 by 300ms',
  ],
  [
    'a copy from just before a timeout is still on its way',
    'linux-2-4',
    'gap 0ms; write 13000; write 15000 at 7s; lose segment 16; delay retransmission 1 by 200ms; delay segment 26 by 1s',
  ],
  [
    'the ACK that undoes a recovery also counts for growth',
    'dsack-undo',
    'rtt 50ms; write 8000; delay segment 1 by 100ms; lose ack 9; delay segment 5 by 1s',
  ],
  [
    'PRR begins with no more in flight than ssthresh',
    'linux',
    'ack-delay 200ms; write 17000; lose ack 3-5; delay segment 8 by 1s',
  ],
  [
    'the window machine sets the estimate of the round trip',
    'ts2-slid+tcp-acc',
    'write 44000; corrupt segment 7; lose retransmission 1-2',
  ],
  [
    'only a retransmission has given a short sample',
    'eifel-safe+tlp',
    'write 5000; delay segment 2-5 by 2s; lose segment 1',
  ],
  [
    'the three segments that are SACKed are small',
    'linux-reordering',
    'write 2099; write 1334 at 20ms; lose segment 2; delay ack 2 by 1s',
  ],
])('the judge is silent when %s', (_, profile, lines) => {
  expect(failuresOf(profile, lines)).toEqual([]);
});

test.each([
  [
    'f-rto',
    'no-masked-loss/lost-retransmission',
    'rtt 400ms; write 14000; lose segment 4-7; lose retransmission 5',
  ],
  [
    'dsack-undo',
    'no-masked-loss/undone',
    'write 3000; delay segment 1 by 980ms; lose segment 2; delay segment 3 by 970ms; lose ack 2',
  ],
  [
    'f-rto',
    'no-masked-loss/undone',
    'window 10001; write 15000; delay segment 15 by 1s; lose segment 13; pause-reading segment 1 for 2s',
  ],
  [
    'dsack-undo',
    'no-masked-loss/undone',
    'rtt 400ms; ack-delay 200ms; write 11000; delay segment 8 by 1.3s; renege segment 8; stall ack 5 for 1s; lose segment 9',
  ],
  [
    'linux-2-4-undo',
    'no-false-undo/counted-dsacks',
    'write 6000; stall ack 3 for 1s; delay segment 2-4 by 100ms; lose segment 3; lose retransmission 2',
  ],
  [
    'ts2-dli+ts2-slid',
    'no-masked-loss/earlier-reduction',
    'write 6000; stall ack 5 for 3s; stall ack 6 for 2s; delay segment 2 by 200ms; lose segment 3',
  ],
  [
    'f-rto',
    'no-false-undo/genuine-loss',
    'write 5000; lose segment 5; repeat segment 2 after 2s; renege segment 3; lose segment 1',
  ],
  [
    'linux',
    'window-bounds/cwnd-floor',
    'ack-delay 200ms; write 4000; write 1000 at 30ms; write 1000 at 130ms; write 833 at 4.13s; lose segment 7; lose segment 4',
  ],
])('%s has the limit %s', (profile, way, lines) => {
  const failures = failuresOf(profile, lines);
  expect(failures).toContain(`limit ${way}`);
  expect(failures.filter((each) => each.startsWith('violated'))).toEqual([]);
});

test.each(['linux-2-4', 'linux-2-4+cubic', 'linux-2-4+vegas', 'linux-2-4+tcp-acc', 'linux-2-4+tax-rebate'])(
  '%s cuts ssthresh anew after DSACKs alone undid a timeout',
  (profile) => {
    const lines =
      'write 3000; duplicate segment 2 times 2; lose retransmission 2-3; delay segment 2 by 1s; lose segment 3';
    expect(failuresOf(profile, lines).filter((each) => each.startsWith('violated'))).toEqual([]);
  },
);
