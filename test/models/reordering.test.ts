import { describe, expect, test } from 'vitest';
import { SenderHost } from '../../models/host/sender.js';
import { groupsOf } from '../../models/machine-groups.js';
import { resolveProfile } from '../../models/profile.js';
import { sackedEdge } from '../../models/recovery/scoreboard.js';
import { ArrivalOrder, reorderDensity } from '../../properties/performance/reorder-density.js';
import { play, repairsOf, stepsOf } from '../support/dialogue.js';

describe('Johannessen, Tables 4.2 and 4.3', () => {
  // The ACK, its SACK blocks, and then sacked_out, fackets_out and reordering.
  const ROWS = [
    [1, '3-4', 1, 3, 3],
    [1, '3-5', 2, 4, 3],
    [1, '7-8 3-5', 3, 7, 3],
    [1, '7-9 3-5', 4, 8, 3],
    [1, '7-9 3-5', 4, 8, 3],
    [2, '7-9 3-5', 4, 7, 8],
    [5, '7-9', 2, 4, 8],
    [6, '7-9', 2, 3, 8],
    [9, '', 0, 0, 8],
    [9, '11-12', 1, 3, 8],
    [9, '11-13', 2, 4, 8],
    [9, '2-3 11-13', 2, 4, 8],
    [10, '11-13', 2, 3, 8],
    [13, '', 0, 0, 8],
  ];

  test('the ACKs of the first give the variables of the second', () => {
    const connection = {
      seq: 1000,
      mss: 1000,
      window: 64_000,
      sack: true,
      timestamps: true,
      tsval: 1,
      tickUs: 1000,
    };
    const { sender } = groupsOf(resolveProfile('linux-reordering'));
    const host = new SenderHost(sender, { ...connection, initialWindow: 12_000 }, () => undefined);
    host.onWrite(0, 12_000);
    const rows = ROWS.map(([ack, blocks], at) => {
      const sack = blocks
        .split(' ')
        .filter(Boolean)
        .map((block) => block.split('-').map((end) => 1000 * end));
      host.onAck(10_000 * (at + 1), { ack: 1000 * ack, window: 64_000, sack, length: 0, tsecr: 1 });
      const { tcb } = host;
      return [ack, blocks, tcb.sackedBytes / 1000, (sackedEdge(tcb) - tcb.sndUna) / 1000, tcb.dupThresh];
    });
    expect(rows).toEqual(ROWS);
  });
});

describe('RFC 4653, 3', () => {
  const flight = ['write 60000', 'ssthresh 12000'];
  const profile = (variant) => `profile cubic[initialWindow=12,beta=0.5]+tcp-ncr[variant=${variant}]`;

  test.each([
    // The flight has then grown to 17 and to 21, and IsLost() wants more than DupThresh - 1 segments SACKed.
    ['careful', 'N.N.N.N.N.'],
    ['aggressive', 'NNNNNNNNN'],
  ])('the %s variant sends %s on the SACKs of a flight of 12, and then resends', (variant, expected) => {
    const acks = stepsOf(play(profile(variant), ...flight, 'lose segment 1')).filter(
      ({ type }) => type === 'ack',
    );
    expect(
      acks
        .slice(0, expected.length)
        .map(({ sent }) => (sent.length > 0 ? 'N' : '.'))
        .join(''),
    ).toBe(expected);
    expect(acks[expected.length]).toMatchObject({ resent: [1], ssthresh: 6 });
  });

  test('a segment that comes eight late is not resent', () => {
    const late = [...flight, 'delay segment 1 by 9ms'];
    expect(repairsOf(play(profile('careful'), ...late))).toEqual([]);
    expect(repairsOf(play('profile cubic[initialWindow=12]+sack-recovery', ...late))).toEqual(['ack 1']);
  });
});

describe('RFC 5236', () => {
  test.each([
    ['Table 2', [1, 4, 2, 5, 3, 6, 7, 8], 4, { '-2': 0.125, '-1': 0.125, 0: 0.5, 1: 0.125, 2: 0.125 }],
    ['Table 5', [1, 2, 4, 5, 6, 7], 3, { 0: 1 }],
    ['Table 7', [1, 3, 2, 3, 4, 5], 2, { '-1': 0.2, 0: 0.6, 1: 0.2 }],
    ['a packet later than the threshold', [2, 3, 4, 5, 1], 2, { 0: 1 }],
    ['a packet earlier than the threshold', [1, 9, 2, 3, 4], 2, { 0: 1 }],
    ['no packets', [], 2, {}],
  ])('%s', (_, arrivals, threshold, density) => {
    expect(Object.fromEntries(reorderDensity(arrivals, threshold))).toEqual(density);
  });

  test('a trace gives the order of its originals', () => {
    const order = new ArrivalOrder();
    play('profile fack', 'seq 4294966000', 'write 4000', 'lose segment 1', 'delay segment 2 by 5ms').forEach(
      order.take,
    );
    expect(order.arrivals).toEqual([3, 4, 2]);
  });

  test.each([
    [[0, 1], 2],
    [[1.5], 2],
    [[1], 0],
  ])('%j with a threshold of %i is refused', (arrivals, threshold) => {
    expect(() => reorderDensity(arrivals, threshold)).toThrow('whole numbers from 1');
  });
});
