import { expect, test } from 'vitest';
import { World } from '../../../models/network/packet/packet.js';
import { PacketRing } from '../../../models/network/packet/packet-ring.js';
import { TCP_PACKING } from '../../../models/network/packet/tcp-packing.js';

const HIGH = 2 ** 32 - 5;
const ack = { ack: HIGH, window: 2 ** 30, sack: [], length: 7 };
const SEGMENTS = [
  { seq: HIGH, length: 1000 },
  { seq: 3, length: 1, tsval: 0 },
  { seq: 3, length: 1, tsval: HIGH },
  { seq: 3, length: 1, options: { flag: true } },
];
const ACKS = [
  ack,
  { ...ack, tsval: 0, tsecr: HIGH },
  { ...ack, tsecr: 0 },
  { ...ack, sack: [[1, 2]] },
  { ...ack, options: { ece: true } },
];
const KINDS = [
  ...SEGMENTS.map((content) => ({ content, id: 9 })),
  ...ACKS.map((content) => ({ content, id: 0 })),
];

test('a ring that wraps, and grows long enough to pack, gives back what it was given', () => {
  const world = new World(1);
  const ring = new PacketRing(world);
  world.flows.push({ index: 0, packing: TCP_PACKING }, { index: 1, packing: TCP_PACKING }, { index: 2 });
  const given = Array.from({ length: 800 }, (_, at) => ({
    ...KINDS[at % KINDS.length],
    owner: world.flows[(at % 11) % 3],
    bytes: 40 + at,
    path: at % 2,
    sentUs: at * 2 ** 25 - 1,
    atUs: at / 3,
    isDamaged: at % 7 === 0,
  }));
  const taken = [];
  for (const [at, packet] of given.entries()) {
    ring.push(packet);
    if (at % 4 === 0) taken.push(ring.shift());
  }
  while (!ring.isEmpty()) taken.push(ring.shift());
  expect(taken).toEqual(given);
  expect(taken.some(({ content }, at) => content !== given[at].content)).toBe(true);
});
