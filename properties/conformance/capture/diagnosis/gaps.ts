import { addRange, bytesWithin, dropBefore, type Ranges, removeRange } from '../../../../spec/ranges.js';
import type { Stamps } from './resend.js';

/** How far below the cumulative ACK a late original is still looked for. */
const KEPT_BYTES = 2 ** 24;

/** The packet that gave a gap away. What the gap lacks left the sender before it. */
export interface LaterPacket extends Stamps {
  readonly timeUs: number;
  readonly right: number;
}

/** The data that was sent, and that the capture has not shown. */
export class Gaps {
  /** Bytes that were acknowledged and never seen, and packets that came after later ones. */
  missedBytes = 0;
  latePackets = 0;
  private readonly unseen: Ranges = [];
  private readonly laterPackets: LaterPacket[] = [];

  add(left: number, laterPacket: LaterPacket): void {
    this.missedBytes += laterPacket.right - left;
    const from = Math.max(left, laterPacket.right - 2 ** 30);
    dropBefore(this.unseen, from - KEPT_BYTES);
    if (from > left) this.unseen.length = 0;
    addRange(this.unseen, from, laterPacket.right);
    if (this.laterPackets.push(laterPacket) > 2 ** 14) this.laterPackets.splice(0, 2 ** 13);
  }

  lacksAny(left: number, right: number): boolean {
    return bytesWithin(this.unseen, left, right) > 0;
  }

  /** Takes a packet. If it is the first with some of these bytes, returns what had given their gap away. */
  fill(left: number, right: number): LaterPacket | undefined {
    const bytes = removeRange(this.unseen, left, right);
    if (bytes === 0) return undefined;
    this.missedBytes -= bytes;
    const { laterPackets } = this;
    let [low, high] = [0, laterPackets.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((laterPackets[middle] as LaterPacket).right > left) high = middle;
      else low = middle + 1;
    }
    return laterPackets[low];
  }
}
