import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addRange,
  bytesWithin,
  dropBefore,
  firstHeld,
  overlapping,
  rangeAt,
  removeRange,
  retireBefore,
  union,
} from '../../spec/ranges.js';
import { seqAdd } from '../../spec/sequence.js';

const BYTES = 6000;
// Zero is where a spent range stands, so it falls before, among and after those that are held.
const firstSeqs = fc.constantFrom(10, 2 ** 32 - 40, 2 ** 32 - 3000, 2 ** 32 - BYTES - 10);

function rangesOf(isHeld, seqOf) {
  const ranges = [];
  for (let byte = 0; byte < isHeld.length; byte++) {
    if (!isHeld[byte]) continue;
    if (!isHeld[byte - 1]) ranges.push([seqOf(byte), 0]);
    ranges.at(-1)[1] = seqOf(byte + 1);
  }
  return ranges;
}

test('a long list whose front is retired answers as a map of its bytes would', () => {
  const step = fc.tuple(
    fc.constantFrom('add', 'remove', 'retire', 'retire', 'drop'),
    fc.nat(200),
    fc.nat(12),
    fc.boolean(),
  );
  let mostSpent = 0;
  fc.assert(
    fc.property(firstSeqs, fc.array(step, { minLength: 30, maxLength: 60 }), (firstSeq, steps) => {
      const seqOf = (byte) => seqAdd(firstSeq, byte);
      const isHeld = Array.from({ length: BYTES }, (_, byte) => byte % 4 < 2);
      const count = (from, to) => isHeld.slice(from, to).filter(Boolean).length;
      const ranges = rangesOf(isHeld, seqOf);
      let front = 0;
      for (const [kind, from, length, isLazy] of steps) {
        const [left, right] = [seqOf(from), seqOf(from + length)];
        if (kind === 'add')
          expect(addRange(ranges, left, right, isLazy)).toBe(length - count(from, from + length));
        else if (kind === 'remove')
          expect(removeRange(ranges, left, right, isLazy)).toBe(count(from, from + length));
        else {
          front += length;
          expect((kind === 'drop' ? dropBefore : retireBefore)(ranges, seqOf(front))).toBe(count(0, front));
          if (kind === 'drop') expect(firstHeld(ranges)).toBe(0);
        }
        if (kind === 'add' || kind === 'remove') isHeld.fill(kind === 'add', from, from + length);
        else isHeld.fill(false, 0, front);
        const expected = rangesOf(isHeld, seqOf);
        expect(ranges.slice(firstHeld(ranges)).join()).toBe(expected.join());
        expect(union(ranges, []).join()).toBe(expected.join());
        expect(rangeAt(ranges, left) !== undefined).toBe(isHeld[from]);
        expect(bytesWithin(ranges, seqOf(0), right)).toBe(count(0, from + length));
        expect(overlapping(ranges, seqOf(0), right)).toHaveLength(
          rangesOf(isHeld.slice(0, from + length), seqOf).length,
        );
        mostSpent = Math.max(mostSpent, firstHeld(ranges));
      }
    }),
    { seed: 1, numRuns: 15 },
  );
  expect(mostSpent).toBe(5);
});

test('a hole that fills near the front of a long list moves the ranges before it, and none after', () => {
  const ranges = Array.from({ length: 1000 }, (_, at) => [10 * at + 5, 10 * at + 8]);
  addRange(ranges, 18, 25, true);
  removeRange(ranges, 35, 38, true);
  expect(ranges.slice(firstHeld(ranges), 5).join(' ')).toBe('5,8 15,28 45,48');
  expect(ranges).toHaveLength(1000);
});

test('a list that a merge makes short keeps no spent range', () => {
  const ranges = Array.from({ length: 1000 }, (_, at) => [10 * at + 5, 10 * at + 8]);
  retireBefore(ranges, 20);
  expect(firstHeld(ranges)).toBe(2);
  addRange(ranges, 25, 9998);
  expect(ranges).toEqual([[25, 9998]]);
});

test('a union joins ranges that touch, across the wrap', () => {
  const high = 2 ** 32 - 10;
  expect(
    union(
      [
        [high, 0],
        [20, 30],
      ],
      [
        [0, 5],
        [25, 40],
        [50, 60],
      ],
    ),
  ).toEqual([
    [high, 5],
    [20, 40],
    [50, 60],
  ]);
});
