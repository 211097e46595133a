// Work on long lists of TSN ranges. A SACK repeats up to a packet's worth of gap blocks, and hardly any differ
// from those of the SACK before. So the hosts share the blocks that stay, and work only on those that change.
import { NO_BLOCKS } from '../../../spec/packet.js';
import { addRange, firstEndingAfter, type Range, type Ranges } from '../../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqMin } from '../../../spec/sequence.js';

/** The arguments of one call must fit on the stack. */
const MAX_SPREAD = 4096;

export const NO_TSNS: readonly number[] = [];

const isSame = (a: Range, b: Range): boolean => a[0] === b[0] && a[1] === b[1];

/** The last TSN of `ranges` that is not in `inner`, which lies within them, if it comes after `tsn`. */
export function highestOutside(
  ranges: readonly Range[],
  inner: readonly Range[],
  tsn: number,
): number | undefined {
  const count = ranges.length - firstEndingAfter(ranges, seqAdd(tsn, 1));
  for (let back = 1; back <= count; back++) {
    const [left, right] = ranges.at(-back) as Range;
    const part = inner.at(-back);
    const end = part?.[1] === right ? part[0] : right;
    if (end !== left) return seqAfter(end, seqAdd(tsn, 1)) ? seqAdd(end, -1) : undefined;
  }
  return undefined;
}

/** As `addRange` for each of `added`, which are in order, but the ranges above them do not move for each. */
export function addRanges(ranges: Ranges, added: readonly Range[]): void {
  const [lowest] = added;
  if (lowest === undefined) return;
  if (added.length === 1) {
    addRange(ranges, lowest[0], lowest[1]);
    return;
  }
  const first = firstEndingAfter(ranges, seqAdd(lowest[0], -1));
  const merged: Ranges = [];
  let next = first;
  for (const [left, right] of added) {
    for (let range = ranges[next]; range && !seqBefore(right, range[0]); range = ranges[++next])
      addRange(merged, range[0], range[1]);
    addRange(merged, left, right);
  }
  for (let at = 0; at < merged.length; at += MAX_SPREAD)
    ranges.splice(first + at, at === 0 ? next - first : 0, ...merged.slice(at, at + MAX_SPREAD));
}

/**
 * Sets aside the blocks that repeat a known range, and returns what is left of each list. `known` takes those
 * blocks for its own, so that next time they match without being read. `blocks` may be in any order.
 */
export function unmatched(known: Ranges, blocks: readonly Range[]): { stale: Ranges; fresh: Range[] } {
  const stale: Ranges = [];
  const fresh: Range[] = [];
  let at = 0;
  let next = 0;
  while (at < known.length && next < blocks.length) {
    const range = known[at] as Range;
    const block = blocks[next] as Range;
    if (range === block) {
      at++;
      next++;
    } else if (isSame(range, block)) known[at] = block;
    else if (seqBefore(block[0], range[0])) fresh.push(blocks[next++] as Range);
    else stale.push(known[at++] as Range);
  }
  while (at < known.length) stale.push(known[at++] as Range);
  while (next < blocks.length) fresh.push(blocks[next++] as Range);
  return { stale, fresh };
}

/**
 * The first `count` ranges above `ack`, cut off at `end` (rfc9260/6.7/lowest-blocks). Where `previous` holds just
 * those it is returned, so that a window of SACKs in flight does not hold a copy each.
 */
export function lowestBlocks(
  ranges: readonly Range[],
  count: number,
  ack: number,
  end: number,
  previous: readonly Range[],
): readonly Range[] {
  if (ranges.length === 0) return NO_BLOCKS;
  const first = firstEndingAfter(ranges, ack);
  let next = firstEndingAfter(ranges, end);
  if (seqBefore(ranges[next]?.[0] ?? end, end)) next++;
  const length = Math.min(count, next - first);
  if (length <= 0) return NO_BLOCKS;
  const whole = ranges[first + length - 1] as Range;
  const last: Range = [whole[0], seqMin(whole[1], end)];
  if (previous.length === length && isSame(previous[length - 1] as Range, last)) {
    let shared = 0;
    while (shared < length - 1 && previous[shared] === ranges[first + shared]) shared++;
    if (shared === length - 1) return previous;
  }
  const blocks = ranges.slice(first, first + length);
  blocks[length - 1] = last;
  return blocks;
}
