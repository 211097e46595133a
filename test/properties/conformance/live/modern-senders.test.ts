import { expect, test } from 'vitest';
import { replaySender, testSender } from '../../../../cli/index.js';
import { FAULTS, modernSender, STYLES } from '../../../support/modern/index.js';

// test/bench/senders.mjs runs the same senders on many more scenarios and seeds.

const scenarioOf = (lines) => `ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`;
const waysIn = ({ results }) =>
  results.filter(({ verdict }) => verdict === 'violated').map(({ property, kind }) => `${property}/${kind}`);
const broken = async (sender, lines) => waysIn(await replaySender(scenarioOf(lines), { sender }));

test.each(Object.keys(STYLES))('a lawful sender raises no alarm: %s', async (style) => {
  for (const showsWindow of [true, false]) {
    const sender = modernSender(style, { showsWindow });
    expect(waysIn(await testSender({ sender, seed: style.length, runs: 6 }))).toEqual([]);
  }
});

const ALL = 'options dsack timestamps';
const TIMEOUTS_ONLY = { ...STYLES['rack-tlp-reno'], dsackUndo: false, eifel: true };

// What is lawful, the styles that do it, and where.
// biome-ignore format: a table
const LAWFUL = [
  ['a second cut, with PRR begun anew', ['by-the-book', 'rack-tlp-cubic'], `${ALL}; write 31000; lose segment 11; lose retransmission 1`],
  ["a timeout's recovery without PRR", ['rack-f-rto'], 'options sack; write 5274; lose segment 1-5'],
  ['to undo only timeouts', [TIMEOUTS_ONLY], `${ALL}; write 11000; delay segment 1 by 100ms; delay segment 8-10 by 1s`],
  ['either bound of RFC 6937, at one loss', ['sack-prr-crb', 'sack-prr-ssrb', 'rack-no-tlp'], `${ALL}; write 19000; lose segment 8`],
  ['either bound of RFC 6937, at three', ['sack-prr-crb', 'sack-prr-ssrb', 'rack-no-tlp'], `${ALL}; write 5000; lose segment 1-3`],
  ['a window in whole packets', ['linux-like', 'rack-f-rto'], `${ALL}; window 13000; ack-delay 40ms; write 23000; divide ack 5 into 4`],
  ['a window that is shown in whole packets', ['linux-like'], 'mss 4000; write 16000; divide ack 1 into 2'],
  ['a timer that runs during a write', ['polling'], 'write 1000; write 1000 at 1s; delay segment 1 by 1s'],
  ["RACK's timer during a write", ['polling'], 'options dsack; rtt 2ms; write 8000; write 3000 at 4.05s; write 2000 at 4.06s; lose segment 10'],
  ['a probe of what the same write has sent', ['polling'], 'options sack; write 2000; write 1000 at 300ms; write 1000 at 400ms; stall ack 2 for 1s'],
  ["a second cut within a timeout's recovery", ['rack-pipe'], 'options dsack; write 17000; lose segment 6-15; delay retransmission 4 by 1s'],
  ['an undo on the DSACK of a probe that was all there was', ['rack-tlp-reno'], 'options dsack; ack-delay 40ms; write 17455; delay segment 15-18 by 1s; lose segment 8'],
  ['growth while the application has little to send', ['by-the-book', 'linux-like'], 'write 15'],
  ['pacing in a run too short to show it', ['paced-cubic'], 'gap 5ms; write 6000'],
  ['a paced repair of many losses', ['paced-cubic'], 'options dsack; write 28000; lose segment 20-27'],
  ["a paced repair on RACK's timer", ['paced-cubic'], 'options dsack; ack-delay 40ms; write 38000; lose segment 25-29'],
  ['a slow pace after a late echo', ['paced-reno'], 'options timestamps; window 5000; write 9000; pause-reading segment 1 for 1s; lose ack 6-12'],
  ['a timer that has had no sample', ['sack-prr-crb'], 'rtt 800ms; write 2000; lose segment 1-2'],
  ['the restart window, held while nothing is sent', ['coarse-timer'], 'write 15000; stall segment 6 for 1s'],
  ['no probe until data that followed the last is timed', ['linux-like'], 'options dsack; rtt 20ms; ack-delay 200ms; write 5000; write 2000 at 400ms; delay segment 4-7 by 1s'],
  ["a second cut for F-RTO's lost new segments", ['rack-f-rto'], 'options sack; write 15000; duplicate ack 5 times 1; lose segment 5-15'],
  ['a probe of new data during a write', ['polling'], 'options sack; write 19000; write 1000 at 835ms every 20ms times 6; lose segment 10-19; delay segment 7 by 1s'],
  ['to wait where PRR has room only for a smaller segment', ['rack-f-rto'], 'options dsack; write 241 every 20ms times 14; write 17 at 400ms; lose segment 11; lose retransmission 1'],
  ['pipe in place of limited transmit', ['rack-pipe'], 'options dsack; ack-delay 200ms; write 30000; delay segment 2 by 10ms; delay segment 16 by 1s'],
];

test.each(LAWFUL)('%s is lawful', async (_, styles, lines) => {
  for (const style of styles)
    for (const showsWindow of [true, false])
      expect(await broken(modernSender(style, { showsWindow }), lines)).toEqual([]);
});

// The fault, whether the window is shown, what must be found, and where.
// biome-ignore format: a table
const CAUGHT = [
  ['cwnd-falls-without-loss', true, 'window-used/fell', 'write 21000'],
  ['cwnd-16-bit', true, 'window-used/fell', 'window 92672; write 127000'],
  ['grows-one-byte', true, 'window-used/stagnant', 'write 26000; lose segment 1'],
  ['ssthresh-one-segment', true, 'window-bounds/ssthresh-floor', 'write 1000; lose segment 1'],
  ['limited-transmit-skips-first', false, 'duplicates-clock-out/unused', 'write 5000; lose segment 1'],
  ['no-restart-window', false, 'idle-restart/not-restarted', 'write 7000; write 11000 at 9.5s'],
  ['fast-retransmit-doubles-rto', false, 'timer-backoff/late', 'rtt 10ms; write 9000; lose segment 6; lose retransmission 1'],
  ['rto-no-rttvar', false, 'timer-backoff/under-estimate', 'window 1000; write 2000; stall ack 2 for 1s'],
  ['no-second-cut', true, 'no-masked-loss/second-window', 'options sack; write 9000; lose segment 2; lose segment 8; lose retransmission 2'],
  ['rack-misses-lost-retransmission', false, 'retransmit-has-cause/left-to-timer', 'options sack; write 11000; lose segment 4; lose retransmission 1'],
  ['rack-no-reordering-window', false, 'rack-timing/early', 'options dsack; write 2000; delay segment 1 by 1s'],
  ['rack-trusts-ambiguous-ack', false, 'rack-timing/ambiguous', 'options dsack; write 14000; delay segment 5 by 10ms'],
  ['tlp-second-probe', false, 'retransmit-has-cause/second-probe', 'options dsack; write 13000; stall segment 2 for 2s'],
  ['tlp-two-segments', false, 'retransmit-has-cause/no-cause', 'options dsack; write 3000; stall segment 2 for 1s'],
  ['tlp-keeps-old-rto', false, 'tail-probe/not-rearmed', 'options dsack; write 3000; stall segment 2 for 1s'],
  ['tlp-repair-without-cut', false, 'cwnd-conservation/over-cwnd', 'options dsack; write 66000; write 78000 at 4.902s; lose segment 66'],
  ['tlp-dsack-undoes-real-loss', false, 'no-false-undo/genuine-loss', 'options dsack; rtt 20ms; write 19000; write 12000 at 166ms; lose segment 18; delay segment 19 by 100ms'],
  ['dsack-undoes-real-loss', false, 'no-false-undo/genuine-loss', 'options dsack; write 33000; lose segment 7; delay segment 13 by 100ms'],
  ['eifel-undoes-real-loss', false, 'no-false-undo/genuine-loss', 'options timestamps; write 40000; lose segment 5-12'],
  ['prr-no-reduction', true, 'prr-bound/over-share', 'options dsack; write 11000; lose segment 2'],
  ['prr-no-reduction-bound', false, 'prr-bound/burst', 'options dsack; ack-delay 200ms; write 25000; lose segment 14-24'],
  ['cubic-no-cut', false, 'cwnd-conservation/over-cwnd', 'write 15000; lose segment 5'],
  ['paced-undoes-real-loss', true, 'no-false-undo/genuine-loss', 'options dsack; write 3000; lose segment 1; delay segment 2 by 1s'],
  ['paced-retransmits-beyond-cwnd', false, 'cwnd-conservation/over-cwnd', 'write 2000; lose segment 1-2'],
];

test.each(CAUGHT)('%s is caught, with the window shown: %s', async (fault, showsWindow, way, lines) => {
  const { style } = FAULTS[fault];
  expect(await broken(modernSender(style, { fault, showsWindow }), lines)).toContain(way);
  expect(await broken(modernSender(style, { showsWindow }), lines)).toEqual([]);
});
