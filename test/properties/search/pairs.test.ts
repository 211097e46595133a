import { expect, test } from 'vitest';
import { check } from '../../../properties/search/check.js';
import { pairs } from '../../../properties/search/pairs.js';
import { replay } from '../../../properties/search/replay.js';

const failuresOf = (lines) =>
  replay(`ackspec scenario 1\nprofile ${lines.replaceAll('; ', '\n')}\n`)
    .results.filter(({ kind }) => kind !== undefined)
    .map(({ verdict, property, kind }) => `${verdict} ${property}/${kind}`);

test('a pair that clashes is left out, and so is one that adds nothing', async () => {
  const all = await pairs({ machines: ['eifel'] });
  expect(all).toEqual(expect.arrayContaining(['reno+eifel', 'eifel+f-rto', 'eifel+cubic']));
  expect(all).not.toContain('eifel+eifel-safe');
  expect(all).not.toContain('newreno+eifel');
  expect(all).not.toContain('reno+f-rto');
});

test('the detectors hold beside each other and beside each standard recovery', async () => {
  const slice = ['reno', 'sack-recovery', 'eifel', 'f-rto', 'f-rto-sack', 'dsack-undo'];
  const profiles = (await pairs()).filter((id) => id.split('+').every((each) => slice.includes(each)));
  const { results } = await check({ profiles, runs: 100, seed: 1 });
  expect(profiles.length).toBeGreaterThan(8);
  expect(results.filter(({ verdict }) => verdict === 'violated')).toEqual([]);
});

test.each([
  'eifel+tcp-acc; write 2000; lose segment 1-2',
  'tcp-acc+linux-2-4; write 2000; lose segment 1-2',
  'eifel+caiad; write 4000; stall segment 2 for 1s; corrupt segment 1-2',
  'f-rto+caiad; write 9000; corrupt segment 2-3; corrupt-header retransmission 1-2',
  'astart+eifel-flag; write 3000; delay ack 3 by 1s',
  'astart+linux-2-4; write 4000; echo-congestion ack 1',
  'hoe+tax-rebate; ssthresh 6000; write 3000',
  'eifel+westwood-br; write 12000; delay segment 5 by 50ms',
  'limited-transmit+sack-recovery; write 8000; duplicate ack 1 times 1; lose segment 2',
  'reno+limited-transmit; write 11000; delay segment 8 by 1s; duplicate ack 4 times 3; stall segment 4 for 1s',
  'reno+dsack-undo; ack-delay 40ms; write 6000; stall segment 1 for 1s',
  'sack-recovery+early-retransmit; write 4000; write 1000 at 600ms; stall ack 4 for 1s; delay segment 2 by 1s',
  'tax-rebate+dsack-undo; ssthresh 2000; write 5000; delay segment 5 by 1s',
  'westwood+rack; write 4000; lose segment 2-3; lose retransmission 1',
  'reno+limited-transmit; tick 1s; ack-delay 40ms; write 42000; delay segment 25 by 1.3s; corrupt-header segment 37-39; delay segment 23 by 1s; corrupt-header segment 24',
  'reno+eifel-flag; write 4000; delay segment 1 by 1s; stall ack 1 for 3s',
  'eifel+vegas; mss 1460; gap 0ms; ack-delay 200ms; write 29200; duplicate segment 1 times 1; duplicate retransmission 2 times 2; duplicate retransmission 2-3 times 3; duplicate ack 2 times 7',
  'eifel+rn-tcp; write 5000; delay segment 2 by 1s; delay segment 1-3 by 1s',
  'rn-tcp+eifel-flag; write 8000; delay segment 4-5 by 1s',
  'rack+eifel-flag; write 10000; stall segment 3 for 2s',
  'vegas+early-retransmit; write 2000; write 729 at 2s; write 1000 at 2.03s; write 162 at 6.031s; delay segment 2-4 by 1s',
  'prr+cubic; write 11000; renege retransmission 1; lose segment 1-2',
  'early-retransmit+ack-heuristic; options sack dsack; rtt 20ms; write 2000; write 2000 at 4.01s; write 4000 at 4.11s; delay ack 3-6 by 1s; delay segment 7 by 1s',
  'dsack-undo+westwood; write 11000; renege segment 4; delay segment 2 by 100ms',
  'cubic+loss-retransmission; write 14000; delay segment 2 by 1s; lose segment 1',
  'westwood+linux-2-4; ssthresh 4344; write 14000; delay retransmission 1 by 1s; delay segment 5-7 by 200ms',
  'westwood+linux-2-4; options none; write 35000; stall ack 2 for 1s; lose segment 20; renege segment 25-28',
  'westwood-plus+tlp; ssthresh 5000; write 13000; lose segment 6; lose segment 12-13',
  'vegas+tlp; window 4000; write 7000; stall ack 3 for 1s; lose segment 2-6',
  'limited-transmit+caiad; rtt 20ms; write 5000; write 5000 at 101ms; corrupt-header segment 4; corrupt segment 3; corrupt-header retransmission 1',
  'eifel+tcp-acc; ack-delay 200ms; write 20000; delay segment 11-12 by 5ms; lose ack 9',
  'eifel-flag+linux-reordering; write 6000; lose segment 3; delay segment 2 by 1s; stall retransmission 1 for 1s',
  'tcp-acc+rack; write 12000; corrupt-header segment 1; corrupt segment 9-11; corrupt retransmission 4',
  'tax-rebate+tlp; window 1001; ssthresh 7000; write 9000; lose ack 7',
  'tax-rebate+tlp; window 2000; write 15000; lose ack 1; lose segment 2-3; lose ack 12-13',
  'tax-rebate+fast-timeout; write 53000; lose segment 12; stall segment 13 for 1s',
  'tlp+tcp-ncr; window 3000; tick 1s; write 5000; delay segment 3 by 1s; stall segment 2 for 1s',
  'cubic+linux-reordering; write 24000; lose segment 1; delay segment 16 by 100ms; stall ack 20 for 1s',
  'eifel-safe+prr; tick 1s; write 18000; lose segment 4; corrupt segment 11; renege segment 5; delay segment 1 by 1s',
  'vegas+linux-2-4; write 17000; delay segment 7 by 10ms; lose ack 1; lose ack 13-17; lose segment 14',
  'f-rto+westwood-br; ssthresh 6000; write 10000; stall segment 3 for 1s',
  'westwood-br+eifel-flag; mss 4000; write 2970; stall ack 1 for 1s',
  'sack-recovery+eifel-safe; tick 500ms; write 18000; lose segment 7-10; delay ack 14-17 by 1s; update-window retransmission 1 times 2',
  'f-rto-sack+tax-rebate; ack-delay 200ms; write 5000; lose ack 2-3; stall ack 1 for 1s',
  'westwood+linux-2-4; write 30000; lose segment 27; echo-congestion ack 23',
  'tcp-acc+eifel-flag; ack-delay 40ms; write 15000; write 5000 at 4.1s; delay segment 8 by 1s; delay segment 16 by 100ms',
  'eifel-flag+timestamp-heuristic; write 11000; stall segment 11 for 1s; stall retransmission 1 for 5s; delay segment 2-8 by 1s',
  'f-rto+tax-rebate; write 5000; lose segment 1-4',
  'eifel+fast-timeout; write 11000; stall segment 7 for 3s; lose segment 2-4; repeat retransmission 1 after 2s',
  'f-rto-sack+dsack-undo; write 1000; write 4000 at 1s; delay segment 1-3 by 2s; lose ack 2',
  'prr+linux-reordering; write 21000; delay segment 13-18 by 100ms',
  'eifel+westwood-br; rtt 20ms; write 6000; duplicate ack 5 times 3; divide ack 6 into 2; stall segment 3 for 1s; divide ack 2 into 3',
  'eifel+tcp-acc; write 6000; delay segment 2 by 1s; delay segment 4 by 1s; delay segment 1 by 1s; delay retransmission 1 by 1s',
  'rn-tcp+rack; write 28000; delay segment 20 by 1s; delay segment 7-10 by 200ms; duplicate segment 6-9 times 1; delay segment 1 by 1s',
  'f-rto+tax-rebate; window 1000; write 5000; stall ack 1 for 1s; stall segment 2 for 2s; update-window segment 1 times 1',
  'westwood+tlp; rtt 400ms; write 31000; delay segment 11-22 by 500ms; delay segment 29-30 by 1s; lose retransmission 3',
  'dupack-withholding+std-proxy; write 35000; lose segment 34; lose ack 33-58',
  'f-rto+westwood-br; write 8000; corrupt segment 6-7; delay ack 2-4 by 1s; stall ack 2 for 1s',
  'early-retransmit+timestamp-heuristic; options sack dsack timestamps; write 3000; write 2000 at 2.8s; duplicate segment 5 times 2; corrupt-header segment 3-4',
  'eifel+ts2-dli; gap 0ms; write 13000; delay segment 10-11 by 1s; duplicate segment 1 times 4; delay ack 14 by 1s; delay segment 6 by 100ms',
  'ts2-slid+caiad; ack-delay 200ms; write 6000; write 3000 at 2.5s; corrupt segment 8; stall segment 5 for 7s; stall segment 9 for 1s',
  'westwood+linux-2-4; write 13000; delay segment 9-11 by 1s; delay segment 2 by 1s; delay retransmission 1 by 100ms',
  'vegas+linux-2-4; write 25836; lose segment 8; invent ack 25 times 1',
  'f-rto-sack+tax-rebate; window 4000; write 6000; lose segment 1-2; divide ack 5 into 2',
  'f-rto+tax-rebate; ssthresh 2000; write 7000; delay segment 3-6 by 1s; echo-congestion ack 4',
  'prr+eifel-flag; write 13000; delay segment 9-10 by 3s; lose retransmission 1-2',
  'f-rto-sack+rack+tax-rebate; write 8000; corrupt segment 1-5',
  'caiad+f-rto; ack-delay 200ms; write 8000; corrupt segment 2-5; stall retransmission 1 for 1s',
  'caiad+f-rto; write 5000; corrupt segment 3; lose segment 1; delay ack 2 by 1s',
  'f-rto-sack+rack+tax-rebate; rtt 400ms; ssthresh 2000; write 10000; delay segment 4 by 1s; delay segment 3 by 2s; delay retransmission 1 by 1s',
  'vegas+tlp; write 7000; lose segment 6; delay retransmission 1 by 4s; lose ack 2-6; delay segment 1 by 1s',
  'tcp-acc+linux-2-4; window 1000; write 1000; write 11000 at 1s; delay segment 3-5 by 2s; pause-reading retransmission 1 for 900ms',
])('nothing is violated in %s', (lines) => {
  expect(failuresOf(lines).filter((each) => each.startsWith('violated'))).toEqual([]);
});

test.each([
  ['no-false-undo/genuine-loss', 'f-rto-sack+dupack-withholding; window 3500; write 4000; lose segment 1'],
  ['no-masked-loss/undone', 'f-rto-sack+dsack-undo; write 5000; lose segment 2-4; stall ack 1 for 1s'],
  [
    'no-masked-loss/undone',
    'f-rto-sack+tlp; window 5000; write 7000; stall segment 2 for 2s; lose segment 6',
  ],
  ['cwnd-conservation/over-pipe', 'tlp+tcp-ncr; write 10000; lose segment 3-8'],
  ['spurious-detected/lost-report', 'dsack-undo+lpd; write 2000; stall ack 1 for 1s; stall segment 2 for 1s'],
  ['spurious-detected/overtaken', 'f-rto+rack; write 7000; stall ack 4 for 1s; stall ack 2 for 4s'],
  [
    'no-false-undo/same-tick',
    'eifel-safe+linux-reordering; rtt 2ms; tick 100ms; write 6000; lose segment 1-3; lose segment 5',
  ],
  [
    'cwnd-conservation/over-pipe',
    'f-rto+tcp-ncr; write 7000; stall ack 1 for 1s; lose segment 3; echo-congestion ack 2',
  ],
  ['cwnd-conservation/over-pipe', 'eifel-flag+tcp-ncr; write 5000; lose segment 2; delay ack 1-5 by 3s'],
  [
    'undo-follows-flag/unconfirmed',
    'eifel-flag+tcp-ncr; write 7000; delay segment 1-6 by 1s; delay retransmission 1 by 2s',
  ],
  ['window-bounds/cwnd-floor', 'dsack-undo+linux-2-4-timer; ack-delay 200ms; write 12748'],
  ['no-masked-loss/no-loss-window', 'westwood-br+linux-2-4-timer; ack-delay 200ms; write 13000'],
  [
    'timer-backoff/ambiguous-sample',
    'westwood-br+linux-2-4-timer; ack-delay 200ms; write 13000; write 1000 at 1s',
  ],
  [
    'corruption-spares-window/reduced',
    'caiad+early-retransmit; write 22000; delay segment 6 by 1s; corrupt segment 15-21; delay segment 7 by 1s',
  ],
  ['spurious-detected/lost-report', 'dsack-undo+std-proxy; window 2000; write 3000; stall ack 1 for 1s'],
  [
    'no-masked-loss/undone',
    'dsack-undo; write 4000; lose segment 2-3; delay segment 4 by 990ms; delay segment 1 by 995ms; lose ack 2',
  ],
  [
    'no-false-undo/guessed-timestamp',
    'eifel-safe+lpd; write 2000; stall segment 1 for 1s; forge-echo ack 1 from previous',
  ],
  ['growth-bounded/slow-start', 'tcp-ncr; write 23000; delay segment 7 by 200ms; delay segment 14-18 by 1s'],
  [
    'no-false-undo/counted-dsacks',
    'linux-2-4+lpd; write 5000; stall segment 5 for 300ms; duplicate retransmission 1 times 1',
  ],
  [
    'no-masked-loss/undone',
    'dsack-undo+vegas; ack-delay 40ms; write 3000; stall segment 2 for 2s; divide ack 2 into 2; lose segment 3',
  ],
  [
    'no-false-undo/genuine-loss',
    'ts2-slid+dupack-withholding; rtt 400ms; gap 0ms; write 18000; corrupt-header segment 4; corrupt-header segment 15',
  ],
  [
    'no-masked-loss/second-window',
    'f-rto+loss-retransmission; write 10000; lose segment 1; stall segment 2 for 1s; lose segment 1 copy 2; stall retransmission 2 for 2s',
  ],
  [
    'no-false-undo/genuine-loss',
    'caiad+f-rto; write 5000; corrupt segment 3; lose segment 1; delay ack 2 by 1s; lose ack 5',
  ],
  [
    'no-false-undo/genuine-loss',
    'newreno+caiad+f-rto-sack; write 5000; corrupt segment 3; lose segment 1; delay ack 2 by 1s; lose segment 5',
  ],
  [
    'no-false-undo/genuine-loss',
    'dsack-undo+hoe; write 10000; duplicate retransmission 1 times 1; lose segment 3-4; lose ack 7-9',
  ],
  ['window-bounds/cwnd-floor', 'dsack-undo; write 1375; delay segment 2 by 1s; delay segment 2 by 1s'],
  ['window-bounds/cwnd-floor', 'dsack-undo; rtt 2ms; write 3279; stall segment 2 for 1s'],
  [
    'one-reduction-per-flight/no-signal',
    'sack-recovery+eifel-flag; write 2000; write 1000 at 5.901s; stall segment 1 for 1s; lose retransmission 1',
  ],
  [
    'no-masked-loss/second-window',
    'loss-retransmission; write 1000; write 7000 at 1s; lose segment 1; lose retransmission 1',
  ],
  [
    'no-masked-loss/second-window',
    'westwood+f-rto; write 11000; lose segment 7-8; stall ack 8 for 2s; lose segment 3-6; stall ack 2 for 1s',
  ],
  [
    'no-masked-loss/second-window',
    'ts2-slid; window 2000; write 3000; pause-reading segment 1 for 2s; lose segment 4; forge-echo ack 5 from previous; lose retransmission 1',
  ],
  ['no-masked-loss/second-window', 'rack+std-proxy; write 11000; lose retransmission 5-6; lose segment 3-6'],
])('%s is a limit in %s', (way, lines) => {
  expect(failuresOf(lines)).toContain(`limit ${way}`);
});
