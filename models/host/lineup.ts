import { seqAfter } from '../../spec/sequence.js';

/** Up to this length, a lineup keeps nothing that has left. So in a search, equal states are equal as data. */
const SHORT = 64;

/**
 * What a machine keeps for stretches of outstanding data, in sequence. Those near the front leave at a cost that
 * does not grow with the window. Plain data: the items before `first` have left.
 */
export interface Lineup<Item> {
  items: Item[];
  first: number;
}

export function lineupOf<Item>(items: Item[] = []): Lineup<Item> {
  return { items, first: 0 };
}

/** The index of the first item that ends after `seq`, or the length when there is none. */
export function indexAt<Item>(
  { items, first }: Lineup<Item>,
  seq: number,
  endOf: (item: Item) => number,
): number {
  let low = first;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (seqAfter(endOf(items[middle] as Item), seq)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Of the items before the index `end`, takes out those that are gone, and returns them in sequence. */
export function takeOut<Item>(lineup: Lineup<Item>, end: number, isGone: (item: Item) => boolean): Item[] {
  const { items } = lineup;
  const gone: Item[] = [];
  let first = end;
  for (let at = end - 1; at >= lineup.first; at--) {
    const item = items[at] as Item;
    if (isGone(item)) gone.push(item);
    else items[--first] = item;
  }
  const isDue = first > 0 && (items.length <= SHORT || 2 * first >= items.length);
  if (isDue) items.splice(0, first);
  lineup.first = isDue ? 0 : first;
  return gone.reverse();
}
