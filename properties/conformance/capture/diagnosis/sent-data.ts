import type { Copy, Resend } from './resend.js';

/** In a shorter list originals die young, which is cheaper than using them again. */
const LONG_LIST = 1024;

/** The first transmission of some bytes. Unless it was resent, the object stands for other bytes once it is dropped. */
export interface Original extends Copy {
  /** The capture never showed it: its time and stamps are those of the packet that revealed the gap. */
  readonly isUnseen: boolean;
  /** How far ahead the next original lies that may not be SACKed; 0 while this one is not. */
  sackedRun: number;
  resends: Resend[] | undefined;
}

type Reused = { -readonly [Key in keyof Original]: Original[Key] };

function firstAbove(list: readonly Copy[], from: number, key: 'right' | 'timeUs', value: number): number {
  let low = from;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const copy = list[middle] as Copy;
    if ((key === 'right' ? copy.right : copy.timeUs) > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first copy from `from` on that was sent after `timeUs`. */
export function firstSentAfter(list: readonly Copy[], from: number, timeUs: number): number {
  return firstAbove(list, from, 'timeUs', timeUs);
}

/** What a flow has sent, in sequence order: all that is outstanding, and whatever was ever resent. */
export class SentData {
  private list: Original[] = [];
  private head = 0;
  private readonly resent: Original[] = [];
  /** Dropped from a long list. New ones would live long enough for the garbage collector to copy each of them twice. */
  private readonly spare: Reused[] = [];
  /** How many outstanding originals are SACKed. */
  sacked = 0;

  get outstanding(): number {
    return this.list.length - this.head;
  }

  get oldest(): Original | undefined {
    return this.list[this.head];
  }

  /** The outstanding originals but the oldest. */
  get aboveOldest(): Original[] {
    return this.list.slice(this.head + 1);
  }

  append(original: Original): void {
    const entry = this.spare.pop();
    if (entry === undefined) {
      this.list.push(original);
      return;
    }
    entry.left = original.left;
    entry.right = original.right;
    entry.order = original.order;
    entry.timeUs = original.timeUs;
    entry.tsval = original.tsval;
    entry.ipId = original.ipId;
    entry.isUnseen = original.isUnseen;
    entry.sackedRun = original.sackedRun;
    entry.resends = original.resends;
    this.list.push(entry);
  }

  prepend(originals: readonly Original[]): void {
    this.list = [...originals, ...this.list.slice(this.head)];
    this.head = 0;
  }

  dropOldest(): void {
    const original = this.list[this.head++] as Original;
    if (original.sackedRun > 0) this.sacked--;
    if (original.resends) this.resent.push(original);
    // The latest that is dropped stays as it is, for `lastOrderSentBy`.
    const earlier = this.list.length >= LONG_LIST && this.head > 1 ? this.list[this.head - 2] : undefined;
    if (earlier && !earlier.resends) this.spare.push(earlier);
    if (this.head === this.list.length || (this.head >= 16 && 2 * this.head >= this.list.length)) {
      this.list = this.list.slice(this.head);
      this.head = 0;
    }
  }

  /** The known originals with any of these bytes. */
  overlapping(left: number, right: number): Original[] {
    const found: Original[] = [];
    const collect = (list: readonly Original[], from: number): void => {
      for (let at = from; (list[at]?.left ?? right) < right; at++) found.push(list[at] as Original);
    };
    collect(this.resent, firstAbove(this.resent, 0, 'right', left));
    collect(this.list, this.indexAt(left));
    return found;
  }

  /** The known retransmissions with any of these bytes. */
  resendsWithin(left: number, right: number): Resend[] {
    const resends = new Set(this.overlapping(left, right).flatMap((original) => original.resends ?? []));
    return [...resends].filter((resend) => resend.left < right && resend.right > left);
  }

  /** How many outstanding originals were sent by `timeUs`. */
  countSentBy(timeUs: number): number {
    return firstSentAfter(this.list, this.head, timeUs) - this.head;
  }

  /** The order of the last outstanding original that was sent by `timeUs`; else of the one before them, while that is kept, or 0. */
  lastOrderSentBy(timeUs: number): number {
    return this.list[firstSentAfter(this.list, this.head, timeUs) - 1]?.order ?? 0;
  }

  /** Visits the originals in a SACK block that were not SACKed before, skipping runs of those that were. */
  sack(left: number, right: number, visit: (original: Original, left: number, right: number) => void): void {
    const { list } = this;
    let at = this.skipSacked(this.indexAt(left));
    for (let original = list[at]; original && original.left < right; original = list[at]) {
      if (original.left >= left && original.right <= right) {
        original.sackedRun = 1;
        this.sacked++;
      }
      visit(original, left, right);
      at = this.skipSacked(at + 1);
    }
  }

  /** The index of the first outstanding original that ends after `position`. */
  private indexAt(position: number): number {
    const { list, head, oldest } = this;
    if (oldest === undefined || position < oldest.right) return head;
    // Where all are of one size, this spares a search through memory.
    const guess = head + Math.floor((position - oldest.left) / (oldest.right - oldest.left));
    const original = guess < list.length ? list[guess] : undefined;
    const isRight = original !== undefined && original.left <= position && position < original.right;
    return isRight ? guess : firstAbove(list, head, 'right', position);
  }

  private skipSacked(from: number): number {
    const { list } = this;
    let end = from;
    while (end < list.length && (list[end] as Original).sackedRun > 0)
      end += (list[end] as Original).sackedRun;
    for (let at = from; at < end; ) {
      const original = list[at] as Original;
      const run = original.sackedRun;
      original.sackedRun = end - at;
      at += run;
    }
    return end;
  }
}
