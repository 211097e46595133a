import { seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { countWhile, type GapList, gapListOf, itemAt, lastOf, removeAt, sizeOf } from './gap-list.js';

/** Outstanding data. */
export interface Stretch {
  seq: number;
  endSeq: number;
}

/**
 * What a machine keeps for each outstanding segment. A run is in order both of sequence and of sending, and none is empty.
 * The originals make one and each round of retransmissions another, so there are few. What is old stands at the front
 * of its run, and an ACK need look no further, however large the window and however many its holes. Plain data.
 */
export type Runs<Item extends Stretch> = GapList<Item>[];

/** Puts it at the end of the first run whose last item lies before it, and which it `follows`. */
export function addTo<Item extends Stretch>(
  runs: Runs<Item>,
  item: Item,
  follows: (last: Item, next: Item) => boolean,
): void {
  for (const run of runs) {
    const last = lastOf(run);
    if (seqReaches(item.seq, last.endSeq) && follows(last, item)) {
      run.items.push(item);
      return;
    }
  }
  runs.push(gapListOf(item));
}

/** The index of the first item that ends after `seq`, or the size when there is none. */
function indexAt<Item extends Stretch>(run: GapList<Item>, seq: number): number {
  if (seqAfter(itemAt(run, 0).endSeq, seq)) return 0;
  const last = lastOf(run);
  if (seqReaches(seq, last.seq)) return sizeOf(run) - (seqBefore(seq, last.endSeq) ? 1 : 0);
  return countWhile(run, ({ endSeq }) => seqReaches(seq, endSeq));
}

/** The item that holds the byte `seq`. */
export function findIn<Item extends Stretch>(runs: Runs<Item>, seq: number): Item | undefined {
  for (const run of runs) {
    const at = indexAt(run, seq);
    if (at < sizeOf(run) && seqReaches(seq, itemAt(run, at).seq)) return itemAt(run, at);
  }
  return undefined;
}

/** Returns whether that has emptied the run. */
function takeOutFrom<Item extends Stretch>(
  run: GapList<Item>,
  first: number,
  right: number,
  isGone: (item: Item) => boolean,
): boolean {
  for (let at = first; at < sizeOf(run); ) {
    const item = itemAt(run, at);
    if (seqReaches(item.seq, right)) break;
    if (isGone(item)) removeAt(run, at);
    else at++;
  }
  return sizeOf(run) === 0;
}

/** Shows `isGone` each item that holds a byte from `left` to `right`, and takes out those that are. */
export function takeOut<Item extends Stretch>(
  runs: Runs<Item>,
  left: number,
  right: number,
  isGone: (item: Item) => boolean,
): void {
  for (let place = runs.length - 1; place >= 0; place--) {
    const run = runs[place] as GapList<Item>;
    if (takeOutFrom(run, indexAt(run, left), right, isGone)) runs.splice(place, 1);
  }
}

/** As `takeOut`, for all that begins before `seq`. */
export function takeOutBefore<Item extends Stretch>(
  runs: Runs<Item>,
  seq: number,
  isGone: (item: Item) => boolean,
): void {
  for (let place = runs.length - 1; place >= 0; place--)
    if (takeOutFrom(runs[place] as GapList<Item>, 0, seq, isGone)) runs.splice(place, 1);
}

export function countOf(runs: Runs<Stretch>): number {
  let count = 0;
  for (const run of runs) count += sizeOf(run);
  return count;
}
