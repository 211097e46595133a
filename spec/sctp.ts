import type { Range } from './ranges.js';
import type { Act } from './trace.js';

// SCTP numbers chunks where TCP numbers bytes. In its packets and traces, `seq`, `ack` and every range count
// TSNs: `ack` is one past the Cumulative TSN Ack, and a range ends one past its last TSN.

/** The protocol that a machine, a profile or a trace belongs to. */
export type Transport = 'tcp' | 'sctp';

/** A DATA chunk. */
export interface DataChunk {
  readonly tsn: number;
  /** Payload bytes. */
  readonly length: number;
  readonly stream: number;
  /** The Stream Sequence Number, which means nothing in an unordered chunk. */
  readonly ssn: number;
  readonly isUnordered: boolean;
}

/** What an NR-SACK says beyond a SACK. */
export interface NonRenegable {
  /** They lie inside the gap blocks. */
  readonly blocks: readonly Range[];
  /** The A bit: the receiver never reneges. */
  readonly isAll: boolean;
}

/** The window of one destination. */
export interface PathWindow {
  readonly cwnd: number;
  readonly ssthresh: number;
}

/** What an SCTP sender shows of itself after an input. */
export interface AssociationView {
  /** The primary first. */
  readonly paths: readonly PathWindow[];
  /** What it did in answer. */
  readonly acts: readonly Act[];
  /** The payload that it keeps for retransmission. */
  readonly queuedBytes: number;
}

/** How an application uses an association. */
export interface Usage {
  /** The peer's addresses: 1, or 2 for a primary and an alternate. */
  readonly paths: number;
  /** Each write is cut into messages of this size. Null fills a packet with each. */
  readonly messageBytes: number | null;
  /** Messages go to the streams in turn. */
  readonly streams: number;
  /** How many of the streams, the last ones, are unordered. */
  readonly unordered: number;
}

export const PLAIN_USAGE: Usage = { paths: 1, messageBytes: null, streams: 1, unordered: 0 };
export const USAGE_LIMITS = { paths: 2, streams: 1024 } as const;

export const DATA_HEADER_BYTES = 16;
export const SACK_HEADER_BYTES = 16;
export const NR_SACK_HEADER_BYTES = 20;
/** rfc9260/6.1/D */
export const MAX_BURST = 4;
/** rfc9260/7.2.4/third-miss */
export const MISSES_FOR_LOSS = 3;

/** What a DATA chunk takes of a packet and of cwnd: its header, payload and padding (rfc9260/7.2/chunk-size). */
export function chunkBytes(payloadBytes: number): number {
  return DATA_HEADER_BYTES + ((payloadBytes + 3) & ~3);
}

/** rfc9260/7.2.1/initial */
export function initialCwndBytes(pmdcs: number): number {
  return Math.min(4 * pmdcs, Math.max(2 * pmdcs, 4404));
}

/** rfc9260/7.2.3/halve */
export function halvedCwndBytes(cwnd: number, pmdcs: number): number {
  return Math.max(Math.floor(cwnd / 2), 4 * pmdcs);
}

/** Why this usage cannot be, with packets that hold `mss` bytes of payload. */
export function usageFault({ messageBytes, streams, unordered }: Usage, mss: number): string | undefined {
  if (messageBytes !== null && messageBytes > mss)
    return `a message of ${messageBytes} bytes is over the mss of ${mss}, and fragmentation is not modelled`;
  return unordered > streams
    ? `${unordered} streams cannot be unordered, as there are ${streams}`
    : undefined;
}

/** How many blocks and duplicates fit in a SACK or an NR-SACK, at four bytes each. A toy `mss` still gets a few. */
export function sackEntries(mss: number): number {
  return Math.max(4, (chunkBytes(mss) - NR_SACK_HEADER_BYTES) / 4);
}

/** What an NR-SACK receiver answers for, of the chunks that are out of order: the draft's cases 1, 2 and 3. */
export const NR_POLICIES = ['none', 'deliverable', 'all'] as const;
export type NrPolicy = (typeof NR_POLICIES)[number];

/** What the opening of an SCTP trace says beyond that of TCP. */
export interface AssociationOpening {
  readonly paths: number;
  /** The usual payload of a chunk. */
  readonly messageBytes: number;
  /** Whether both ends listed NR-SACK among their extensions. */
  readonly nrSack: boolean;
}

/** IPv4's header and SCTP's common header. */
const PACKET_HEADER_BYTES = 32;
/** sctp-eifel/4/timestamps */
const TIMESTAMP_CHUNK_BYTES = 12;

/** The size of an IP packet that holds chunks of so many bytes. */
export function packetBytes(bytes: number, hasTimestamp: boolean): number {
  return PACKET_HEADER_BYTES + bytes + (hasTimestamp ? TIMESTAMP_CHUNK_BYTES : 0);
}
