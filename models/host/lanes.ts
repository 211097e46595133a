import { seqAdd, seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { UNLIMITED_BYTES } from '../../spec/units.js';
import { countWhile, itemAt, type Lineup, lastOf, lineupOf, removeAt, sizeOf } from './lineup.js';

/** Outstanding data. */
export interface Stretch {
  seq: number;
  endSeq: number;
}

/**
 * What a machine keeps for each outstanding segment. A lane is in order both of sequence and of sending, and none is empty.
 * The originals make one and each round of retransmissions another, so there are few. What is old stands at the front
 * of its lane, and an ACK need look no further, however large the window and however many its holes. Plain data.
 */
export type Lanes<Item extends Stretch> = Lineup<Item>[];

/** Puts it at the end of the first lane whose last item lies before it, and which it `follows`. */
export function addTo<Item extends Stretch>(
  lanes: Lanes<Item>,
  item: Item,
  follows: (last: Item, next: Item) => boolean,
): void {
  for (const lane of lanes) {
    const last = lastOf(lane);
    if (seqReaches(item.seq, last.endSeq) && follows(last, item)) {
      lane.items.push(item);
      return;
    }
  }
  lanes.push(lineupOf(item));
}

/** The index of the first item that ends after `seq`, or the size when there is none. */
function indexAt<Item extends Stretch>(lane: Lineup<Item>, seq: number): number {
  if (seqAfter(itemAt(lane, 0).endSeq, seq)) return 0;
  const last = lastOf(lane);
  if (seqReaches(seq, last.seq)) return sizeOf(lane) - (seqBefore(seq, last.endSeq) ? 1 : 0);
  return countWhile(lane, ({ endSeq }) => seqReaches(seq, endSeq));
}

/** The item that holds the byte `seq`. */
export function findIn<Item extends Stretch>(lanes: Lanes<Item>, seq: number): Item | undefined {
  for (const lane of lanes) {
    const at = indexAt(lane, seq);
    if (at < sizeOf(lane) && seqReaches(seq, itemAt(lane, at).seq)) return itemAt(lane, at);
  }
  return undefined;
}

/** Shows `isGone` each item that holds a byte from `left` to `right`, and takes out those that are. */
export function takeOut<Item extends Stretch>(
  lanes: Lanes<Item>,
  left: number,
  right: number,
  isGone: (item: Item) => boolean,
): void {
  for (let place = lanes.length - 1; place >= 0; place--) {
    const lane = lanes[place] as Lineup<Item>;
    for (let at = indexAt(lane, left); at < sizeOf(lane); ) {
      const item = itemAt(lane, at);
      if (seqReaches(item.seq, right)) break;
      if (isGone(item)) removeAt(lane, at);
      else at++;
    }
    if (sizeOf(lane) === 0) lanes.splice(place, 1);
  }
}

/** As `takeOut`, for all that begins before `seq`. */
export function takeOutBefore<Item extends Stretch>(
  lanes: Lanes<Item>,
  seq: number,
  isGone: (item: Item) => boolean,
): void {
  takeOut(lanes, seqAdd(seq, -UNLIMITED_BYTES - 1), seq, isGone);
}

export function countOf(lanes: Lanes<Stretch>): number {
  let count = 0;
  for (const lane of lanes) count += sizeOf(lane);
  return count;
}
