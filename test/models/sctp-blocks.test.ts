import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addRanges, highestOutside, lowestBlocks, unmatched } from '../../models/host/sctp/blocks.js';
import { addRange, without } from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqMin } from '../../spec/sequence.js';

const tsnAt = (offset) => seqAdd(2 ** 32 - 20, offset);
const rangesOf = (offsets) => {
  const ranges = [];
  for (const offset of offsets) addRange(ranges, tsnAt(offset), tsnAt(offset + 1));
  return ranges;
};
const offsets = fc.array(fc.nat(40), { maxLength: 50, size: 'max' });
const holds = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 500 });

test('without leaves the TSNs that only the first list has', () => {
  holds(offsets, offsets, (a, b) => {
    expect(without(rangesOf(a), rangesOf(b))).toEqual(rangesOf(a.filter((offset) => !b.includes(offset))));
  });
});

test('unmatched leaves what only one of the lists has', () => {
  const only = (a, b) => a.filter((range) => !b.map(String).includes(String(range)));
  holds(offsets, fc.nat(40), fc.nat(40), (shared, one, other) => {
    const [before, blocks] = [rangesOf([...shared, one]), rangesOf([...shared, other])];
    const known = [...before];
    expect(unmatched(known, blocks)).toEqual({ stale: only(before, blocks), fresh: only(blocks, before) });
    expect(known).toEqual(before);
  });
});

test('the lowest blocks are the same whatever went before, and are shared while they stay', () => {
  holds(offsets, fc.nat(12), fc.nat(45).map(tsnAt), (arrivals, count, end) => {
    const queued = [];
    let blocks = [];
    for (const offset of arrivals) {
      addRange(queued, tsnAt(offset), tsnAt(offset + 1));
      blocks = lowestBlocks(queued, count, tsnAt(-1), end, blocks);
      const fitting = queued.slice(0, count).filter(([left]) => seqBefore(left, end));
      expect(blocks).toEqual(fitting.map(([left, right]) => [left, seqMin(right, end)]));
      expect(lowestBlocks(queued, count, tsnAt(-1), end, blocks)).toBe(blocks);
    }
  });
});

test('highestOutside is the last of what without leaves', () => {
  holds(offsets, fc.array(fc.nat(40), { maxLength: 3 }), fc.nat(40), (inner, rest, after) => {
    const all = rangesOf([...inner, ...rest]);
    const last = without(without(all, rangesOf(inner)), [[tsnAt(0), tsnAt(after + 1)]]).at(-1);
    expect(highestOutside(all, rangesOf(inner), tsnAt(after))).toBe(last && seqAdd(last[1], -1));
  });
});

test('addRanges is addRange for each', () => {
  holds(offsets, offsets, (a, b) => {
    const sum = rangesOf(a);
    addRanges(sum, rangesOf(b));
    expect(sum).toEqual(rangesOf([...a, ...b]));
  });
});

test('addRanges takes more ranges than one call has arguments', () => {
  const many = Array.from({ length: 200_000 }, (_, index) => 2 * index + 2);
  const sum = rangesOf([0, 3, 500_000]);
  addRanges(sum, rangesOf(many));
  expect(String(sum) === String(rangesOf([0, 3, ...many, 500_000]))).toBe(true);
});
