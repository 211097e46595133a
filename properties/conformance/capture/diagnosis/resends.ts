import { bytesWithin, type Range, type Ranges, rangeAt, without } from '../../../../spec/ranges.js';
import type { Ledger } from '../../../invariants/ledger/ledger.js';
import { indexAfter, offsetOf } from '../../../invariants/ledger/pieces.js';
import type { Resend } from './resend.js';

/** A search by sequence number looks at no more, so that copies without end cost no more each. */
const MOST_SEARCHED = 512;

/** The index of the first whose `key` is at least `value`. */
function firstFrom(
  list: readonly Resend[],
  key: (resend: Resend) => number,
  value: number,
  from = 0,
): number {
  let low = from;
  let high = list.length;
  // What is looked for is nearly always among the latest.
  for (let back = 1; back <= high - low; back *= 2) {
    if (key(list[high - back] as Resend) < value) {
      low = high - back + 1;
      break;
    }
    high -= back;
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(list[middle] as Resend) >= value) high = middle;
    else low = middle + 1;
  }
  return low;
}

const leftOf = (resend: Resend): number => resend.left;
const timeOf = (resend: Resend): number => resend.timeUs;
const segmentsOf = (resend: Resend): number => resend.segments;

function insert(list: Resend[], resend: Resend, from: number): void {
  const at = firstFrom(list, leftOf, resend.left + 1, from);
  if (at === list.length) list.push(resend);
  else list.splice(at, 0, resend);
}

/** A flow's retransmissions, which the ledger forgets once they are acknowledged. It also numbers all packets in order. */
export class Resends {
  /** In the order of sending, after so many that are forgotten. */
  readonly all: Resend[] = [];
  forgotten = 0;
  /** DSACKs, and those among them that reported data which was not sent that often. */
  dsacks = 0;
  private strayDsacks = 0;
  private bySeq: Resend[] = [];
  /** Those that no ACK has covered, by sequence number, from `head` on. */
  private readonly open: Resend[] = [];
  private head = 0;
  private packets = 0;
  private longestBytes = 0;

  constructor(private readonly ledger: Ledger) {}

  get count(): number {
    return this.forgotten + this.all.length;
  }

  get hasOpen(): boolean {
    return this.head < this.open.length;
  }

  /** The network duplicates, or the receiver lies, too often for a DSACK to mean a needless copy. */
  get distrustsDsack(): boolean {
    return this.strayDsacks * 20 > this.dsacks;
  }

  /** The order of the latest packet. */
  get lastOrder(): number {
    return this.ledger.segments + this.packets - 1;
  }

  /** Call it before the ledger takes the packet. */
  add(resend: Resend): void {
    resend.segments = this.ledger.segments;
    resend.order = resend.segments + this.packets;
    this.packets += resend.packets;
    this.longestBytes = Math.max(this.longestBytes, resend.right - resend.left);
    this.all.push(resend);
    insert(this.bySeq, resend, 0);
    if (resend.proof === undefined) insert(this.open, resend, this.head);
  }

  /** Lets the oldest go, which must be acknowledged. */
  forget(count: number): void {
    if (count <= 0) return;
    const { order } = this.all[count] as Resend;
    this.all.splice(0, count);
    this.bySeq = this.bySeq.filter((each) => each.order >= order);
    this.forgotten += count;
  }

  /** The order of the original with this number in the ledger. */
  orderOf(segment: number): number {
    const count = firstFrom(this.all, segmentsOf, segment + 1);
    const first = this.all[0];
    if (count === 0) return first ? segment + first.order - first.segments : segment;
    const before = this.all[count - 1] as Resend;
    return segment + before.order + before.packets - before.segments;
  }

  /** The order of the last packet that had left by `timeUs`, or of the last that is acknowledged. */
  lastOrderSentBy(timeUs: number): number {
    const { ledger, all } = this;
    const next = ledger.pieces[indexAfter(ledger, ({ firstSentAtUs }) => firstSentAtUs <= timeUs)];
    const original = this.orderOf((next?.segment ?? ledger.segments) - 1);
    const count = firstFrom(all, timeOf, timeUs + 1);
    if (count === 0) return original;
    const resend = all[count - 1] as Resend;
    return Math.max(original, resend.order + resend.packets - 1);
  }

  wasSentAt(timeUs: number): boolean {
    const at = firstFrom(this.all, timeOf, timeUs);
    return at < this.all.length && (this.all[at] as Resend).timeUs === timeUs;
  }

  /** Those with any of these bytes, the latest first. */
  within(left: number, right: number): Resend[] {
    const { bySeq } = this;
    const found: Resend[] = [];
    const end = firstFrom(bySeq, leftOf, right);
    for (let at = end - 1; at >= Math.max(end - MOST_SEARCHED, 0); at--) {
      const resend = bySeq[at] as Resend;
      if (resend.left + this.longestBytes <= left) break;
      if (resend.right > left) found.push(resend);
    }
    return found.length > 1 ? found.sort((a, b) => b.order - a.order) : found;
  }

  /** Those that the ledger's latest ACK, which had these blocks, was the first to cover. */
  takeCovered(blocks: readonly Range[]): Resend[] | undefined {
    const { ledger } = this;
    let covered = this.takeWithin(Number.NEGATIVE_INFINITY, ledger.una, undefined);
    for (const block of blocks) {
      const left = offsetOf(ledger, block[0]);
      const range = this.hasOpen ? rangeAt(ledger.sacked, left) : undefined;
      if (range !== undefined) covered = this.takeWithin(range[0], range[1], covered);
    }
    return covered;
  }

  /** Each DSACK shows one more copy to have arrived, so it convicts the latest that is not yet convicted. */
  takeDsack(left: number, right: number, frame: number | undefined): void {
    this.dsacks++;
    let unclaimed: Ranges = [[left, right]];
    for (const resend of this.within(left, right)) {
      // A keep-alive draws a DSACK for the last byte.
      if (right - left === 1 && resend.right - resend.left > 1) continue;
      // A part that is reported again is an earlier copy's.
      const wanted: Ranges = resend.unreported ?? [[resend.left, resend.right]];
      if (bytesWithin(unclaimed, resend.left, resend.right) === 0 || wanted.length === 0) continue;
      resend.unreported = without(wanted, unclaimed);
      unclaimed = without(unclaimed, wanted);
      if (resend.unreported.length === 0) resend.prove('dsack', frame);
    }
    if (left >= 0 && bytesWithin(unclaimed, left, right) > 1) this.strayDsacks++;
  }

  /** A copy that is no retransmission here was seen, whose DSACK is no stray. */
  expectDsack(): void {
    this.strayDsacks--;
  }

  private takeWithin(left: number, right: number, found: Resend[] | undefined): Resend[] | undefined {
    const { open } = this;
    const first = firstFrom(open, leftOf, left, this.head);
    let covered = found;
    let kept = first;
    let at = first;
    for (; at < open.length && (open[at] as Resend).left < right; at++) {
      const resend = open[at] as Resend;
      if (resend.right > right) open[kept++] = resend;
      else if (covered === undefined) covered = [resend];
      else covered.push(resend);
    }
    if (kept === this.head) this.head = at;
    else if (at > kept) open.splice(kept, at - kept);
    if (this.head > 0 && 2 * this.head >= open.length) {
      open.splice(0, this.head);
      this.head = 0;
    }
    return covered;
  }
}
