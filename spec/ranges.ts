import { seqAfter, seqBefore, seqDiff, seqMax, seqMin, seqReaches } from './sequence.js';

/** The bytes from `left` up to, but without, `right`. */
export type Range = readonly [left: number, right: number];

/** Ranges in order, none touching another. Plain data; it may straddle the wrap. */
export type Ranges = Range[];

/** What `retireBefore` leaves at the front of a long list. The other functions here pass over it. */
const SPENT: Range = [0, 0];
/** Fewer than one range in 2 ** this is spent. */
const SPENT_SHARE_BITS = 8;

/** The last argument of `addRange` and `removeRange`, for a list that may begin with spent ranges. */
export const LAZILY = true;

const isSpent = (range: Range): boolean => range[0] === range[1];

/** The index of the first range that ends after `seq`, or the length when there is none. */
export function firstEndingAfter(ranges: readonly Range[], seq: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const range = ranges[middle] as Range;
    if (seqAfter(range[1], seq) && !isSpent(range)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first range that is not spent. */
export function firstHeld(ranges: readonly Range[]): number {
  let low = 0;
  let high = ranges.length >>> SPENT_SHARE_BITS;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isSpent(ranges[middle] as Range)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Takes the spent ranges off, if there are more than `allowed`. */
function sweep(ranges: Ranges, allowed = ranges.length >>> SPENT_SHARE_BITS): void {
  if (allowed === ranges.length || !isSpent(ranges[allowed] as Range)) return;
  let count = allowed;
  while (count < ranges.length && isSpent(ranges[count] as Range)) count++;
  if (count === 1) ranges.shift();
  else ranges.splice(0, count);
}

/** The range that holds the byte `seq`. */
export function rangeAt(ranges: readonly Range[], seq: number): Range | undefined {
  const range = ranges[firstEndingAfter(ranges, seq)];
  return range !== undefined && seqReaches(seq, range[0]) ? range : undefined;
}

/** Whether every byte from `left` to `right` is held. */
export function covers(ranges: readonly Range[], left: number, right: number): boolean {
  const range = rangeAt(ranges, left);
  return range !== undefined && seqReaches(range[1], right);
}

/** Takes out `count` ranges from `first` on. Near the front of a long list, `isLazy` moves those before them instead. */
function takeOut(ranges: Ranges, first: number, count: number, isLazy: boolean): void {
  if (count === 0) return;
  if (isLazy && ranges.length >>> SPENT_SHARE_BITS > 0 && 2 * first < ranges.length) {
    const held = firstHeld(ranges);
    for (let at = first - 1; at >= held; at--) ranges[at + count] = ranges[at] as Range;
    ranges.fill(SPENT, held, held + count);
  } else ranges.splice(first, count);
  sweep(ranges);
}

/**
 * Adds a range, and returns how many of its bytes were new. `isLazy` is for a list that `retireBefore` keeps, where a
 * hole that fills behind an older one would otherwise move thousands of ranges.
 */
export function addRange(ranges: Ranges, left: number, right: number, isLazy = false): number {
  if (!seqBefore(left, right)) return 0;
  const first = firstEndingAfter(ranges, left - 1);
  let from = left;
  let to = right;
  let heldBytes = 0;
  let next = first;
  for (; next < ranges.length; next++) {
    const range = ranges[next] as Range;
    if (seqAfter(range[0], right)) break;
    heldBytes += seqDiff(range[1], range[0]);
    from = seqMin(from, range[0]);
    to = seqMax(to, range[1]);
  }
  const newBytes = seqDiff(to, from) - heldBytes;
  if (newBytes === 0) return 0;
  if (next === first && first < ranges.length) ranges.splice(first, 0, [from, to]);
  else {
    ranges[first] = [from, to];
    if (next > first + 1) takeOut(ranges, first + 1, next - first - 1, isLazy);
  }
  return newBytes;
}

/** Marks as spent what lies before `seq`, and returns how many bytes that was. */
function spendBefore(ranges: Ranges, seq: number): number {
  let spentBytes = 0;
  for (let at = firstHeld(ranges); at < ranges.length; at++) {
    const range = ranges[at] as Range;
    if (!seqBefore(range[0], seq)) break;
    spentBytes += seqDiff(seqMin(range[1], seq), range[0]);
    ranges[at] = seqAfter(range[1], seq) ? [seq, range[1]] : SPENT;
  }
  return spentBytes;
}

/** Forgets everything before `seq`, and returns how many bytes that was. */
export function dropBefore(ranges: Ranges, seq: number): number {
  if (ranges.length === 0) return 0;
  const droppedBytes = spendBefore(ranges, seq);
  sweep(ranges, 0);
  return droppedBytes;
}

/**
 * As `dropBefore`, on every ACK and for thousands of ranges: V8 moves all of a long array to take one off its
 * front. So a list of 256 or more may then begin with a few empty ones, up to `firstHeld`.
 */
export function retireBefore(ranges: Ranges, seq: number): number {
  if (ranges.length === 0) return 0;
  const droppedBytes = spendBefore(ranges, seq);
  if (droppedBytes > 0) sweep(ranges);
  return droppedBytes;
}

/** The ranges that hold any byte from `left` to `right`. */
export function overlapping(ranges: readonly Range[], left: number, right: number): Ranges {
  const first = firstEndingAfter(ranges, left);
  let next = first;
  while (next < ranges.length && seqBefore((ranges[next] as Range)[0], right)) next++;
  return ranges.slice(first, next);
}

/** How many of the bytes from `left` to `right` are held. */
export function bytesWithin(ranges: readonly Range[], left: number, right: number): number {
  if (!seqBefore(left, right)) return 0;
  let bytes = 0;
  for (let index = firstEndingAfter(ranges, left); index < ranges.length; index++) {
    const range = ranges[index] as Range;
    if (seqReaches(range[0], right)) break;
    bytes += seqDiff(seqMin(range[1], right), seqMax(range[0], left));
  }
  return bytes;
}

/** Forgets the bytes from `left` to `right`, and returns how many were held. `isLazy` is as for `addRange`. */
export function removeRange(ranges: Ranges, left: number, right: number, isLazy = false): number {
  if (!seqBefore(left, right)) return 0;
  let first = firstEndingAfter(ranges, left);
  let next = first;
  let heldBytes = 0;
  for (; next < ranges.length; next++) {
    const range = ranges[next] as Range;
    if (seqReaches(range[0], right)) break;
    heldBytes += seqDiff(seqMin(range[1], right), seqMax(range[0], left));
  }
  if (next === first) return 0;
  const from = (ranges[first] as Range)[0];
  const to = (ranges[next - 1] as Range)[1];
  if (seqBefore(from, left)) ranges[first++] = [from, left];
  if (!seqAfter(to, right)) takeOut(ranges, first, next - first, isLazy);
  else if (first === next) ranges.splice(first, 0, [right, to]);
  else {
    ranges[next - 1] = [right, to];
    takeOut(ranges, first, next - first - 1, isLazy);
  }
  return heldBytes;
}

/** All that either list holds. Adding one list to the other would move it for each range. */
export function union(ranges: readonly Range[], others: readonly Range[]): Ranges {
  const all: Ranges = [];
  const held = [...ranges, ...others].filter((range) => !isSpent(range));
  for (const range of held.sort((a, b) => seqDiff(a[0], b[0]))) addRange(all, ...range);
  return all;
}

/** The parts of `ranges` that lie outside `others`, which are in order. It takes no longer when those are many. */
export function without(ranges: readonly Range[], others: readonly Range[]): Ranges {
  const rest: Ranges = [];
  for (const [left, right] of ranges) {
    let from = left;
    for (let index = firstEndingAfter(others, left); index < others.length; index++) {
      const other = others[index] as Range;
      if (!seqBefore(other[0], right)) break;
      if (seqBefore(from, other[0])) rest.push([from, other[0]]);
      from = other[1];
    }
    if (seqBefore(from, right)) rest.push([from, right]);
  }
  return rest;
}
