import type { AckEvent } from '../../../../spec/trace.js';
import type { Original } from './sent-data.js';

/** Later ACKs are left out, which can only spare a retransmission. */
const MOST_ENTRIES = 2 ** 13;

/** An ACK that stood at `position`, and had left the receiver by `timeUs`, when `order` packets had been sent. */
export interface Sighting {
  readonly position: number;
  readonly order: number;
  readonly timeUs: number;
  readonly frame: number | undefined;
}

/** `holds` is false for a start of the list, and true for the rest. */
export function firstWhere<Item>(list: readonly Item[], holds: (item: Item) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(list[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The cumulative ACK went from `position` to `to`. */
interface Advance extends Sighting {
  readonly to: number;
  /** Of the last ACK before it. */
  readonly plainWindow: number;
}

/** Keeps a flow's duplicate ACKs, and the segments that may have drawn them, until they can be counted. */
export class AckLog {
  /** Bare ACKs that repeat another in every word, so that one more packet must have arrived. */
  readonly duplicates: Sighting[] = [];
  /** Those that the cumulative ACK jumped over, in sequence order. */
  readonly segments: Original[] = [];
  /** The most answers that were ever due to packets without data. */
  excused = 0;
  /** Some retransmission was cut otherwise than its original, so copies cannot be counted. */
  isRepacketised = false;
  /** Those around retransmissions. They date an ACK that was overtaken. */
  private readonly advances: Advance[] = [];
  /** The last overtaken ACK for each position. */
  private overtaken: Map<number, AckEvent> | undefined = undefined;
  private latestOrder = 0;

  private get isFull(): boolean {
    const { duplicates, segments, advances, overtaken } = this;
    return duplicates.length + segments.length + advances.length + (overtaken?.size ?? 0) >= MOST_ENTRIES;
  }

  /** Whether some ACK asked for this byte, so that no copy of it had come out of order. */
  wasAskedFor(position: number): boolean {
    return this.advanceOver(position)?.position === position || this.overtaken?.has(position) === true;
  }

  onDuplicate(duplicate: Sighting, excused: number): void {
    if (this.isFull) return;
    this.duplicates.push(duplicate);
    this.latestOrder = Math.max(this.latestOrder, duplicate.order);
    this.excused = Math.max(this.excused, excused);
  }

  onAdvance(advance: Advance): void {
    if (this.isFull) return;
    this.advances.push(advance);
    this.latestOrder = advance.order;
  }

  /** An ACK below the cumulative one left before the ACK that passed it. */
  onOvertaken(position: number, ack: AckEvent, excused: number): void {
    const advance = this.advanceOver(position);
    if (advance === undefined || this.isFull) return;
    this.overtaken ??= new Map();
    const other = this.overtaken.get(position);
    const repeatsLast = advance.position === position && plainWindowOf(ack) === advance.plainWindow;
    if (repeatsLast || (other !== undefined && repeats(ack, other)))
      this.onDuplicate({ position, order: advance.order, timeUs: advance.timeUs, frame: ack.frame }, excused);
    this.overtaken.set(position, ack);
  }

  /** A segment is acknowledged that may have come out of order, or the flow has ended with it outstanding. */
  onJumped(original: Original): void {
    if (original.order <= this.latestOrder) this.segments.push({ ...original });
  }

  private advanceOver(position: number): Advance | undefined {
    const advance = this.advances[firstWhere(this.advances, ({ to }) => to > position)];
    return advance !== undefined && advance.position <= position ? advance : undefined;
  }
}

function isBare({ length, options, window }: AckEvent): boolean {
  return length === 0 && !options?.syn && !options?.fin && window > 0;
}

/** All that tells apart bare ACKs with one number and no blocks. For any other it is NaN, which equals nothing. */
export function plainWindowOf(ack: AckEvent | undefined): number {
  return ack !== undefined && isBare(ack) && ack.sack.length === 0 ? ack.window : Number.NaN;
}

/** With SACK, data that arrives out of order changes the blocks. */
export function hasSameBlocks({ sack }: AckEvent, blocks: AckEvent['sack']): boolean {
  return (
    sack.length === blocks.length &&
    sack.every(([left, right], at) => left === blocks[at]?.[0] && right === blocks[at][1])
  );
}

/** Of two ACKs with one number. If either has data, the other may be the first, which no duplicate drew. */
export function repeats(ack: AckEvent, other: AckEvent): boolean {
  return isBare(ack) && isBare(other) && ack.window === other.window && hasSameBlocks(ack, other.sack);
}
