import type { Range } from './ranges.js';
import type { DataChunk, NonRenegable } from './sctp.js';
import { seqBefore, seqReaches } from './sequence.js';

/** Flags and options beyond those of standard TCP, by name. Algorithms add their own. */
export type PacketOptions = Readonly<Record<string, number | boolean | readonly number[]>>;

/** A data segment, on its way from the sender to the receiver. */
export interface Segment {
  readonly seq: number;
  /** Payload bytes. */
  readonly length: number;
  readonly tsval?: number | undefined;
  /** ECN's are `ect` and `ce`, from the IP header, and the flag `cwr`. */
  readonly options?: PacketOptions | undefined;
  /** SCTP's: the path that it takes, and its DATA chunks. `seq` is then the first TSN. */
  readonly path?: number | undefined;
  readonly chunks?: readonly DataChunk[] | undefined;
}

/** A segment on its way back to the sender. */
export interface Ack {
  readonly ack: number;
  /** The receive window in bytes, already scaled. */
  readonly window: number;
  /** SACK blocks in wire order, a DSACK block first. */
  readonly sack: readonly Range[];
  /** The peer's own payload bytes. */
  readonly length: number;
  readonly tsval?: number | undefined;
  readonly tsecr?: number | undefined;
  /** The header flags that matter here are `syn`, `fin` and `ece`. */
  readonly options?: PacketOptions | undefined;
  /** SCTP's: the path that it takes, its duplicate TSNs, and the rest of an NR-SACK. */
  readonly path?: number | undefined;
  readonly duplicates?: readonly number[] | undefined;
  readonly nonRenegable?: NonRenegable | undefined;
}

/** Whether a queue may mark this segment instead of dropping it (RFC 3168, 5). */
export const isEcnCapable = ({ options }: Pick<Segment, 'options'>): boolean => options?.ect === true;

/** Whether a queue has marked it: Congestion Experienced. */
export const isMarked = ({ options }: Pick<Segment, 'options'>): boolean => options?.ce === true;

/** Whether it says that the window has been reduced. */
export const hasCwr = ({ options }: Pick<Segment, 'options'>): boolean => options?.cwr === true;

/** The segment as a queue passes it on with a mark. */
export function withMark<Marked extends Segment>(segment: Marked): Marked {
  return { ...segment, options: { ...segment.options, ce: true } };
}

export const NO_BLOCKS: readonly Range[] = [];

/** The block that reports a duplicate, told by this packet alone (rfc2883/5/same-packet). */
export function dsackOf({ ack, sack }: Pick<Ack, 'ack' | 'sack'>): Range | undefined {
  const first = sack[0];
  if (first === undefined || seqBefore(first[0], ack)) return first;
  const second = sack[1];
  const liesInSecond =
    second !== undefined && seqReaches(first[0], second[0]) && seqReaches(second[1], first[1]);
  return liesInSecond ? first : undefined;
}
