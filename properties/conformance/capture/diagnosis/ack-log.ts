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

/** Keeps a flow's duplicate ACKs, and the segments that may have drawn them, until they can be counted. */
export class AckLog {
  /** Bare ACKs that repeat another in every word, so that one more packet must have arrived. */
  readonly duplicates: Sighting[] = [];
  /** In sequence order. */
  readonly segments: Original[] = [];
  /** The most answers that were ever due to packets without data. */
  excused = 0;
  /** Some retransmission was cut otherwise than its original, so copies cannot be counted. */
  isRepacketised = false;
  /** The advances around retransmissions, with the last ACK before each. They date an ACK that was overtaken. */
  private readonly advances: (Sighting & { readonly to: number })[] = [];
  private seen: Map<number, AckEvent[]> | undefined;
  private latestOrder = 0;

  private get isFull(): boolean {
    return this.duplicates.length + this.segments.length + (this.seen?.size ?? 0) >= MOST_ENTRIES;
  }

  /** Whether some ACK asked for this byte, so that no copy of it had come out of order. */
  wasAskedFor(position: number): boolean {
    return this.seen?.has(position) ?? false;
  }

  onDuplicate(duplicate: Sighting, excused: number): void {
    if (this.isFull) return;
    this.duplicates.push(duplicate);
    this.latestOrder = Math.max(this.latestOrder, duplicate.order);
    this.excused = Math.max(this.excused, excused);
  }

  /** The cumulative ACK leaves the position of `from`, where `last` was the last ACK. */
  onAdvance(from: Sighting, to: number, last: AckEvent | undefined): void {
    if (this.isFull) return;
    this.advances.push({ ...from, to });
    this.latestOrder = from.order;
    this.seen ??= new Map();
    this.seen.set(from.position, last ? [last] : []);
  }

  /** An ACK below the cumulative one left before the ACK that passed it. */
  onOvertaken(position: number, ack: AckEvent, excused: number): void {
    const advance = this.advances[firstWhere(this.advances, ({ to }) => to > position)];
    if (advance === undefined || advance.position > position || this.isFull) return;
    const others = this.seen?.get(position) ?? [];
    if (others.some((other) => repeats(ack, other)))
      this.onDuplicate({ ...advance, position, frame: ack.frame }, excused);
    else this.seen?.set(position, [...others.slice(-7), ack]);
  }

  /** A segment is acknowledged, or the flow has ended. `isEdge`: the cumulative ACK stood at it. */
  onSegment(original: Original, isEdge: boolean): void {
    if (original.order > this.latestOrder) return;
    this.segments.push(original);
    this.seen ??= new Map();
    if (isEdge && !this.seen.has(original.left)) this.seen.set(original.left, []);
  }
}

function isBare({ length, options, window }: AckEvent): boolean {
  return length === 0 && !options?.syn && !options?.fin && window > 0;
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
