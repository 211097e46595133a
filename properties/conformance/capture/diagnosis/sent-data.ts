import type { Copy, Resend } from './resend.js';

/** The first transmission of some bytes. */
export interface Original extends Copy {
  /** The capture never showed it: its time and stamps are those of the packet that revealed the gap. */
  readonly isUnseen: boolean;
  /** How far ahead the next original lies that may not be SACKed; 0 while this one is not. */
  sackedRun: number;
  resends: Resend[] | undefined;
}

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
    this.list.push(original);
  }

  prepend(originals: readonly Original[]): void {
    this.list = [...originals, ...this.list.slice(this.head)];
    this.head = 0;
  }

  dropOldest(): void {
    const original = this.list[this.head++] as Original;
    if (original.sackedRun > 0) this.sacked--;
    if (original.resends) this.resent.push(original);
    if (this.head === this.list.length || (this.head >= 16 && 2 * this.head >= this.list.length)) {
      this.list = this.list.slice(this.head);
      this.head = 0;
    }
  }

  /** The known originals with any of these bytes. */
  overlapping(left: number, right: number): Original[] {
    const found: Original[] = [];
    const collect = (list: readonly Original[], from: number): void => {
      for (let at = firstAbove(list, from, 'right', left); (list[at]?.left ?? right) < right; at++)
        found.push(list[at] as Original);
    };
    collect(this.resent, 0);
    collect(this.list, this.head);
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

  /** The order of the last outstanding original that was sent by `timeUs`, or 0. */
  lastOrderSentBy(timeUs: number): number {
    return this.list[firstSentAfter(this.list, this.head, timeUs) - 1]?.order ?? 0;
  }

  /** Visits the originals in a SACK block that were not SACKed before, skipping runs of those that were. */
  sack(left: number, right: number, visit: (original: Original, left: number, right: number) => void): void {
    const { list } = this;
    let at = this.skipSacked(firstAbove(list, this.head, 'right', left));
    for (let original = list[at]; original && original.left < right; original = list[at]) {
      if (original.left >= left && original.right <= right) {
        original.sackedRun = 1;
        this.sacked++;
      }
      visit(original, left, right);
      at = this.skipSacked(at + 1);
    }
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
