import { addRange, bytesWithin, dropBefore, type Ranges, removeRange } from '../../../../spec/ranges.js';
import type { Stamps } from './resend.js';

/** How far below the cumulative ACK a late original is still looked for. */
const KEPT_BYTES = 2 ** 24;

/** The packet that gave a gap away. What the gap lacks left the sender before it. */
export interface Revealer extends Stamps {
  readonly timeUs: number;
  readonly right: number;
}

/** The data that was sent, and that the capture has not shown. */
export class Gaps {
  /** Bytes that were acknowledged and never seen, and packets that came after later ones. */
  missedBytes = 0;
  latePackets = 0;
  private readonly unseen: Ranges = [];
  private readonly revealers: Revealer[] = [];

  add(left: number, revealer: Revealer): void {
    this.missedBytes += revealer.right - left;
    const from = Math.max(left, revealer.right - 2 ** 30);
    dropBefore(this.unseen, from - KEPT_BYTES);
    if (from > left) this.unseen.length = 0;
    addRange(this.unseen, from, revealer.right);
    if (this.revealers.push(revealer) > 2 ** 14) this.revealers.splice(0, 2 ** 13);
  }

  lacksAny(left: number, right: number): boolean {
    return bytesWithin(this.unseen, left, right) > 0;
  }

  /** Takes a packet. If it is the first with some of these bytes, returns what had given their gap away. */
  fill(left: number, right: number): Revealer | undefined {
    const bytes = removeRange(this.unseen, left, right);
    if (bytes === 0) return undefined;
    this.missedBytes -= bytes;
    const { revealers } = this;
    let [low, high] = [0, revealers.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((revealers[middle] as Revealer).right > left) high = middle;
      else low = middle + 1;
    }
    return revealers[low];
  }
}
