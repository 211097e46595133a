// A SACK repeats up to a packet's worth of gap blocks, and hardly any differ from those of the SACK before.
// So the hosts share the blocks that stay, and work only on those that change.
import { NO_BLOCKS } from '../../../spec/packet.js';
import { firstEndingAfter, type Range, type Ranges } from '../../../spec/ranges.js';
import { seqBefore, seqMin } from '../../../spec/sequence.js';

const isSame = (a: Range, b: Range): boolean => a[0] === b[0] && a[1] === b[1];

/** As `without`, but it searches `others`, and so takes no longer when they are many. */
export function outside(ranges: readonly Range[], others: readonly Range[]): Ranges {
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
 * The first `count` ranges, cut off at `end` (rfc9260/6.7/lowest-blocks). Where `previous` holds just those it is
 * returned, so that a window of SACKs in flight does not hold a copy each.
 */
export function lowestBlocks(
  ranges: readonly Range[],
  count: number,
  end: number,
  previous: readonly Range[],
): readonly Range[] {
  let length = Math.min(count, ranges.length);
  if (length > 0 && !seqBefore((ranges[length - 1] as Range)[0], end)) {
    length = firstEndingAfter(ranges, end);
    if (seqBefore((ranges[length] as Range)[0], end)) length++;
  }
  if (length === 0) return NO_BLOCKS;
  const whole = ranges[length - 1] as Range;
  const last: Range = [whole[0], seqMin(whole[1], end)];
  if (previous.length === length && isSame(previous[length - 1] as Range, last)) {
    let shared = 0;
    while (shared < length - 1 && previous[shared] === ranges[shared]) shared++;
    if (shared === length - 1) return previous;
  }
  const blocks = ranges.slice(0, length);
  blocks[length - 1] = last;
  return blocks;
}
