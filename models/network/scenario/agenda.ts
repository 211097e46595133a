/** Things that are due, in order of time and then of booking. Most are booked in order, which makes this quick. */
export class Agenda<Item extends { readonly atUs: number }> {
  private readonly items: Item[] = [];
  private head = 0;

  book(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (; at > this.head && (items[at - 1] as Item).atUs > item.atUs; at--)
      items[at] = items[at - 1] as Item;
    items[at] = item;
  }

  /** Infinity when nothing is due. */
  nextUs(): number {
    return this.head < this.items.length ? (this.items[this.head] as Item).atUs : Number.POSITIVE_INFINITY;
  }

  pending(): Item[] {
    return this.items.slice(this.head);
  }

  take(): Item {
    return this.items[this.head++] as Item;
  }
}
