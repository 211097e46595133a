/** Up to this length, a lineup keeps nothing that has left. So in a search, equal states are equal as data. */
const SHORT = 16;

/**
 * A list from which an item leaves at no cost that grows with its length: at either end, or near the last one that left
 * from the middle. Plain data. The items before `first` have left, and so have `gap` more, after the first `gapAt` that stay.
 */
export interface Lineup<Item> {
  items: Item[];
  first: number;
  gapAt: number;
  gap: number;
}

export function lineupOf<Item>(item: Item): Lineup<Item> {
  return { items: [item], first: 0, gapAt: 0, gap: 0 };
}

export function sizeOf(lineup: Lineup<unknown>): number {
  return lineup.items.length - lineup.first - lineup.gap;
}

/** `index` counts those that stay, and is below their number. */
export function itemAt<Item>(lineup: Lineup<Item>, index: number): Item {
  return lineup.items[lineup.first + index + (index < lineup.gapAt ? 0 : lineup.gap)] as Item;
}

export function lastOf<Item>(lineup: Lineup<Item>): Item {
  return itemAt(lineup, sizeOf(lineup) - 1);
}

/** How many items pass a test that only a run at the front passes. The steps grow with the answer, not with the length. */
export function countWhile<Item>(lineup: Lineup<Item>, passes: (item: Item) => boolean): number {
  const size = sizeOf(lineup);
  let low = 0;
  let high = 0;
  for (; high < size && passes(itemAt(lineup, high)); high = 2 * high + 1) low = high + 1;
  for (high = Math.min(high, size); low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(itemAt(lineup, middle))) low = middle + 1;
    else high = middle;
  }
  return low;
}

function moveGap<Item>(lineup: Lineup<Item>, index: number): void {
  const { items, first, gap } = lineup;
  if (gap > 0) {
    for (let at = first + lineup.gapAt; at < first + index; at++) items[at] = items[at + gap] as Item;
    for (let at = first + lineup.gapAt - 1; at >= first + index; at--) items[at + gap] = items[at] as Item;
  }
  lineup.gapAt = index;
}

function closeUp<Item>(lineup: Lineup<Item>): void {
  const size = sizeOf(lineup);
  const { items } = lineup;
  for (let at = 0; at < size; at++) items[at] = itemAt(lineup, at);
  if (items.length === size + 1) items.pop();
  else items.length = size;
  lineup.first = lineup.gapAt = lineup.gap = 0;
}

export function removeAt<Item>(lineup: Lineup<Item>, index: number): void {
  const { items } = lineup;
  if (index === sizeOf(lineup) - 1 && index >= lineup.gapAt) items.pop();
  else if (index === 0 && lineup.gapAt > 0) {
    lineup.first++;
    lineup.gapAt--;
  } else {
    moveGap(lineup, index);
    lineup.gap++;
  }
  if (items.length <= SHORT || 2 * sizeOf(lineup) <= items.length) closeUp(lineup);
}
