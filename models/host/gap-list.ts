/** Up to this length, a list keeps nothing that has left. So in a search, equal states are equal as data. */
const SHORT = 16;

/**
 * A list from which an item leaves at no cost that grows with its length: at either end, or near the last one that left
 * from the middle. Plain data. The items before `first` have left, and so have `gap` more, after the first `gapAt` that stay.
 */
export interface GapList<Item> {
  items: Item[];
  first: number;
  gapAt: number;
  gap: number;
}

export function gapListOf<Item>(item: Item): GapList<Item> {
  return { items: [item], first: 0, gapAt: 0, gap: 0 };
}

export function sizeOf(list: GapList<unknown>): number {
  return list.items.length - list.first - list.gap;
}

/** `index` counts those that stay, and is below their number. */
export function itemAt<Item>(list: GapList<Item>, index: number): Item {
  return list.items[list.first + index + (index < list.gapAt ? 0 : list.gap)] as Item;
}

export function lastOf<Item>(list: GapList<Item>): Item {
  return itemAt(list, sizeOf(list) - 1);
}

/** How many items pass a test that only a run at the front passes. The steps grow with the answer, not with the length. */
export function countWhile<Item>(list: GapList<Item>, passes: (item: Item) => boolean): number {
  const size = sizeOf(list);
  let low = 0;
  let high = 0;
  for (; high < size && passes(itemAt(list, high)); high = 2 * high + 1) low = high + 1;
  for (high = Math.min(high, size); low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(itemAt(list, middle))) low = middle + 1;
    else high = middle;
  }
  return low;
}

function moveGap<Item>(list: GapList<Item>, index: number): void {
  const { items, first, gap } = list;
  if (gap > 0) {
    for (let at = first + list.gapAt; at < first + index; at++) items[at] = items[at + gap] as Item;
    for (let at = first + list.gapAt - 1; at >= first + index; at--) items[at + gap] = items[at] as Item;
  }
  list.gapAt = index;
}

function closeUp<Item>(list: GapList<Item>): void {
  const size = sizeOf(list);
  const { items } = list;
  for (let at = 0; at < size; at++) items[at] = itemAt(list, at);
  if (items.length === size + 1) items.pop();
  else items.length = size;
  list.first = list.gapAt = list.gap = 0;
}

export function removeAt<Item>(list: GapList<Item>, index: number): void {
  const { items } = list;
  if (index === sizeOf(list) - 1 && index >= list.gapAt) items.pop();
  else if (index === 0 && list.gapAt > 0) {
    list.first++;
    list.gapAt--;
  } else {
    moveGap(list, index);
    list.gap++;
  }
  if (items.length <= SHORT || 2 * sizeOf(list) <= items.length) closeUp(list);
}
