import { describe, expect, test } from 'vitest';
import { captureOf, diagnose, ONE_LOSS } from '../../../support/captures/dialogue.js';

/** Twelve segments that show a round trip of 100 ms. */
const WARM_UP = ['0 > 0-12', ...Array.from({ length: 12 }, (_, at) => `100 < ${at + 1} echo 0`)].join('\n');
const NO_SACK = { sack: false };

describe('each retransmission gets its trigger, outcome and evidence', () => {
  test.each([
    ['three duplicate ACKs', {}, ONE_LOSS],
    ['across the wrap', { isn: 2 ** 32 - 2500 }, ONE_LOSS],
    [
      'a partial ACK',
      NO_SACK,
      `0   > 0-6
       101 < 0
       102 < 0
       104 < 0
       104 > 0 = duplicate-acks needed hole
       105 < 0
       204 < 3
       204 > 3 = partial-ack needed hole
       304 < 6`,
    ],
    [
      "RACK's timer, and a lost retransmission",
      {},
      `0   > 0-2
       100 < 0 sack 1-2
       125 > 0 = rack needed hole
       126 > 2
       226 < 0 sack 1-3
       226 > 0 = rack needed hole
       326 < 3`,
    ],
    [
      'a tail probe that a DSACK convicts',
      {},
      `0   > 0-3
       200 > 2 = probe spurious dsack
       290 < 3
       300 < 3 sack 2-3`,
    ],
    [
      'an old echo',
      { sack: false, timestamps: true },
      `0    > 0-3
       1000 > 0 = timeout spurious echo
       1300 < 1 echo 0`,
    ],
    [
      'a fresh echo',
      { timestamps: true },
      `0    > 0
       1000 > 0 = probe-or-timeout needed echo
       1100 < 1 echo 1000`,
    ],
    [
      'ACKs that come too soon, and one duplicate more than they explain',
      NO_SACK,
      `${WARM_UP}
       200  > 12-15
       1200 > 12 = timeout spurious surplus-acks
       1500 < 13
       1500 > 13 = after-timeout spurious ack-timing
       1500 > 14 = after-timeout spurious ack-timing
       1501 < 14
       1502 < 15
       1503 < 15`,
    ],
    [
      'data that was already acknowledged',
      {},
      `0   > 0-2
       100 < 2
       900 > 0 = unknown spurious already-acked`,
    ],
    [
      'a probe that draws the first ACK of all',
      {},
      `0   > 0-2
       200 > 1 = probe unknown
       300 < 0 sack 1-2
       300 > 0 = rack needed hole
       400 < 2`,
    ],
    [
      'two segments resent as one',
      {},
      `0    > 0 bytes 400
       0    > 0.4 bytes 600
       0    > 1
       100  < 0 sack 1-2
       1000 > 0 = timeout needed hole
       1100 < 2`,
    ],
  ])('%s', async (_, options, dialogue) => {
    const { found, expected, report } = await diagnose(dialogue, options);
    expect(found).toEqual(expected);
    expect(report.ok).toBe(true);
  });
});

describe('where another history gives the same packets, the outcome is unknown', () => {
  test.each([
    [
      'the segment or its ACK was lost',
      NO_SACK,
      `0    > 0
       1000 > 0 = timeout unknown
       1100 < 1`,
    ],
    [
      'the ACKs for an earlier retransmission may have been lost',
      { sack: false, ids: false },
      `0    > 0-4
       101  < 0
       102  < 0
       103  < 0
       103  > 0 = duplicate-acks needed hole
       1100 > 0 = timeout unknown
       1200 < 4`,
    ],
    [
      'a stall ended just when the ACK of the retransmission was due',
      {},
      `${WARM_UP}
       150  > 11 = unknown spurious already-acked
       200  > 12-15
       250  < 12 sack 11-12
       1200 > 12 = timeout unknown
       1300 < 13
       1301 < 15`,
    ],
    [
      'the original went before the capture began',
      { sack: false, handshake: false },
      `0   > 5
       1   < 2
       300 > 2 = timeout unknown
       450 < 3`,
    ],
    [
      'the snap length may have cut off a DSACK',
      { snapBytes: 52 },
      `${ONE_LOSS.replace('needed hole', 'unknown')}
       206 > 10-13
       306 < 10 sack 2-3,11-13`,
    ],
    [
      'half of an offloaded segment was acknowledged, and then nothing',
      NO_SACK,
      `0    > 0 bytes 4000
       100  < 2
       1100 > 2 = timeout unknown
       1200 < 3`,
    ],
    [
      'a queue that every sample met may have drained',
      NO_SACK,
      `${WARM_UP}
       200  > 12
       1200 > 12 = timeout unknown
       1260 < 13`,
    ],
    [
      'the last copy filled the hole, and some earlier one came after it',
      { timestamps: true },
      `0   > 0-2
       100 < 0 sack 1-2 echo 0
       125 > 0 = rack unknown
       160 > 0 = unknown spurious dsack
       260 < 2 echo 160
       900 < 2 sack 0-1 echo 160`,
    ],
  ])('%s', async (_, options, dialogue) => {
    const { found, expected } = await diagnose(dialogue, options);
    expect(found).toEqual(expected);
  });

  test('two DSACKs for one half of a retransmission do not convict the whole', async () => {
    const { found } = await diagnose(`
      0    > 0 bytes 500
      1000 > 0 bytes 500
      1001 > 0.5 bytes 500
      3000 > 0
      3100 < 0.5
      3100 < 0.5 sack 0-0.5
      3101 < 1 sack 0-0.5`);
    expect(found).toEqual(['5 probe-or-timeout spurious dsack', '7 timeout unknown']);
  });

  test('a part that two DSACKs report counts for two copies', async () => {
    const { found } = await diagnose(`
      0    > 0
      1000 > 0 bytes 500
      3000 > 0
      3100 < 1
      3101 < 1 sack 0-0.5
      3102 < 1 sack 0-1`);
    expect(found).toEqual(['5 timeout spurious dsack', '6 timeout spurious dsack']);
  });

  test('DSACKs for data that went once discredit the others', async () => {
    const { found, flow } = await diagnose(`${ONE_LOSS}\n206 < 10 sack 2-3\n207 < 10 sack 7-8`);
    expect(found).toEqual(['19 duplicate-acks unknown']);
    expect(flow.notes).toEqual([expect.stringContaining('not trusted')]);
  });
});

describe('episodes', () => {
  const afterRecovery = (segments) =>
    `${ONE_LOSS}\n205 > 10-${10 + segments}\n400 < ${10 + segments}\n400 > ${10 + segments}`;

  test('the time lost runs from the first duplicate to the repair, and a halved flight is no undo', async () => {
    const { flow } = await diagnose(afterRecovery(5));
    const episode = { frame: 19, trigger: 'duplicate-acks', retransmissions: 1, evidence: ['hole'] };
    expect(flow.episodes).toMatchObject([{ ...episode, outcome: 'needed', undo: 'no', lostUs: 102_000 }]);
  });

  test('a flight that is back at its size is an undo', async () => {
    expect((await diagnose(afterRecovery(10))).flow.episodes).toMatchObject([{ undo: 'yes' }]);
  });
});

describe("the receiver's capture settles what the sender's cannot", () => {
  const atSender = '0 > 0\n1000 > 0\n1100 < 1';
  const atReceiver = { sack: false, toSenderMs: 100, toReceiverMs: 0.05, startMs: 77_000 };
  test.each([
    ['spurious', '50 > 0 id 3\n50 < 1\n1050 > 0 id 4\n1050 < 1'],
    ['needed', '1050 > 0 id 4\n1050 < 1'],
  ])('%s', async (outcome, dialogue) => {
    const { found } = await diagnose(atSender, { sack: false, receiver: captureOf(dialogue, atReceiver) });
    expect(found).toEqual([`5 timeout ${outcome} arrivals`]);
  });
});
