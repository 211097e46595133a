import { expect, test } from 'vitest';
import { replaySender, testSender } from '../../../../cli/index.js';
import { modelSender } from '../../../support/senders/model.js';
import { senderOf } from '../../../support/senders/sender.js';
import { STYLES } from '../../../support/senders/style.js';

// test/bench/senders.mjs runs the same senders on many more scenarios and seeds.

const alarmsIn = ({ results }) => results.filter(({ verdict }) => verdict === 'violated');
const scenario = (...lines) => ['ackspec scenario 1', ...lines].join('\n');
const claiming = (claims, sender) => (message) => ({ ...sender(message), implements: claims });

test.each(Object.keys(STYLES))('a correct sender raises no alarm: %s', async (name) => {
  const seed = name.length;
  for (const shows of [true, false])
    expect(
      alarmsIn(await testSender({ sender: senderOf({ ...STYLES[name], shows }), seed, runs: 10 })),
    ).toEqual([]);
});

test.each(['reno', 'limited-transmit+sack-recovery', 'f-rto', 'eifel', 'dsack-undo', 'linux'])(
  'our own %s raises no alarm from outside',
  async (profile) => {
    const sender = claiming(profile === 'linux' ? [] : undefined, modelSender(profile));
    expect(alarmsIn(await testSender({ sender, seed: 1, runs: 5 }))).toEqual([]);
  },
);

test("a claimed detector's own limit is not the sender's fault", async () => {
  const overtaken = scenario('write 8000', 'lose segment 1', 'delay segment 2-4 by 1100ms');
  const report = await replaySender(overtaken, { sender: senderOf({ detector: 'f-rto' }) });
  expect(report.ok).toBe(true);
  expect(report.results).toContainEqual(
    expect.objectContaining({ property: 'no-false-undo', verdict: 'limit' }),
  );
});

test.each([
  ['newreno', 'mss 4000', 'write 112000', 'write 12000 at 12s', 'lose segment 1'],
  ['queued', 'write 16000', 'divide ack 10 into 5', 'lose segment 3'],
])('what %s has counted or queued before is its own to spend', async (name, ...lines) => {
  expect(alarmsIn(await replaySender(scenario(...lines), { sender: senderOf(STYLES[name]) }))).toEqual([]);
});

test.each([
  ['tlp', 'options sack', 'write 15000', 'lose segment 3-15', 'lose retransmission 1'],
  ['westwood-br', 'write 3000', 'stall segment 2 for 6s'],
])('the timer of %s raises no alarm', async (profile, ...lines) => {
  expect(alarmsIn(await replaySender(scenario(...lines), { sender: modelSender(profile) }))).toEqual([]);
});

test.each([
  [true, 'options sack timestamps', 'rtt 250ms', 'tick 500ms', 'write 21000', 'lose segment 6'],
  [false, 'options sack', 'mss 1460', 'gap 0ms', 'write 43800', 'lose segment 14'],
  [false, 'options sack', 'write 28000', 'corrupt segment 11-12', 'lose segment 21-26'],
])('an early probe or a second recovery by time raises no alarm, case %#', async (shows, ...lines) => {
  expect(alarmsIn(await replaySender(scenario(...lines), { sender: modelSender('tlp', { shows }) }))).toEqual(
    [],
  );
});

test.each([
  [
    'PRR, when the reordering timer makes room',
    modelSender('linux'),
    'options dsack; write 15000; lose segment 10-14',
  ],
  [
    'F-RTO, which passes over a window update',
    modelSender('f-rto-sack'),
    'options sack; write 5000; lose segment 1; stall ack 1 for 3s; renege segment 3; update-window retransmission 1 times 1',
  ],
  [
    'Reno, whose limited transmit came before a timeout',
    senderOf({ recovery: 'reno', firstWindow: 1, limitedTransmit: true }),
    'write 8000; stall segment 6 for 1s; lose segment 4',
  ],
  [
    'an RTO with no cap',
    senderOf({ maxRtoUs: Infinity, firstWindow: 1 }),
    'write 4000; lose segment 1-4; lose retransmission 1-8',
  ],
  [
    'IsLost, after reneging',
    senderOf({ recovery: 'sack-recovery', firstWindow: 1 }),
    'options sack; write 9000; renege segment 4; delay segment 2-5 by 100ms',
  ],
  [
    'a probe that the RTO cuts short, with no timer claimed',
    claiming(['rack', 'tlp'], modelSender('tlp+rto[minRtoUs=200000]')),
    'options sack; rtt 250ms; write 30000; lose segment 30',
  ],
  [
    'an undo on a divided ACK',
    senderOf(STYLES.eifel),
    'options timestamps; write 2000; stall ack 1 for 1s; divide ack 1 into 2',
  ],
  [
    'a timeout whose segment waits in a queue',
    senderOf({ ...STYLES.queued, shows: false }),
    'write 4000; write 2000 at 1s; lose segment 2',
  ],
  [
    'queued retransmissions that overlap',
    senderOf(STYLES.queued),
    'write 5000; divide ack 4 into 2; invent ack 1 times 3',
  ],
  [
    'queued retransmissions that end alike',
    senderOf(STYLES.queued),
    'gap 5ms; ack-delay 40ms; write 10130; divide ack 5 into 3; invent ack 2 times 3',
  ],
  [
    'duplicates while all that is outstanding is queued',
    senderOf(STYLES.queued),
    'rtt 2ms; write 10000; duplicate segment 9 times 3; duplicate ack 1 times 3',
  ],
])('no alarm for %s', async (_, sender, lines) => {
  expect(alarmsIn(await replaySender(scenario(...lines.split('; ')), { sender }))).toEqual([]);
});

test.each([
  [100e6, []],
  [10e6, ['stalled']],
])('a sender that gives up after %i us is blamed for %j', async (patienceUs, kinds) => {
  const inner = senderOf({ shows: false });
  const sender = (message) => (message.now < patienceUs ? inner(message) : {});
  const report = await replaySender(scenario('write 1000', 'lose ack 1-13'), { sender });
  expect(alarmsIn(report).map(({ kind }) => kind)).toEqual(kinds);
});

test('what is not claimed is not demanded, unless a profile names it', async () => {
  const holes = scenario('write 12000', 'lose segment 7', 'lose segment 9');
  const sender = senderOf({ recovery: 'reno' });
  expect(alarmsIn(await replaySender(holes, { sender }))).toEqual([]);
  expect(alarmsIn(await replaySender(holes, { sender, profile: 'newreno' }))).toMatchObject([
    { clause: 'rfc6582/3.2/3-partial' },
  ]);
});
