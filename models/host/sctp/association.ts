import type { PacketOptions } from '../../../spec/packet.js';
import { addRange, type Ranges, removeRange } from '../../../spec/ranges.js';
import { chunkBytes, type DataChunk, initialCwndBytes, type Usage } from '../../../spec/sctp.js';
import { seqAdd, seqDiff } from '../../../spec/sequence.js';
import { UNLIMITED_BYTES } from '../../../spec/units.js';
import type { Connection } from '../tcb.js';

/** An established association, as its sender sees it. `seq` is the first TSN. */
export interface AssociationSettings extends Omit<Connection, 'sack'>, Usage {
  /** Whether the peer listed NR-SACK among its extensions. */
  readonly nrSack: boolean;
  /** The most payload that the retransmission queue can hold. Unlimited when absent. */
  readonly sendBufferBytes?: number | undefined;
}

/** A chunk that the cumulative ack has not passed. */
export interface QueuedChunk {
  readonly data: DataChunk;
  /** Where its last copy went. */
  path: number;
  /** Why it waits to be resent. It then counts in no flight. */
  mark: 'none' | 'fast' | 'timeout';
  /** The latest SACK reports it; some SACK has reported its last copy. */
  isAcked: boolean;
  wasAcked: boolean;
  /** Its payload has left the queue. */
  isFreed: boolean;
  misses: number;
  isFastRetransmitted: boolean;
}

/** What is kept for each address of the peer. */
export interface Destination {
  readonly index: number;
  cwnd: number;
  ssthresh: number;
  flightSize: number;
  /** The TSNs last sent here and not acknowledged, marked ones included. */
  outstanding: Ranges;
  isActive: boolean;
  /** Since a timeout, nothing sent here has been acknowledged. */
  isOnePacket: boolean;
  /** Zero until the first sample. */
  srttUs: number;
  rttvarUs: number;
  rtoUs: number;
  /** The chunk whose round trip is being measured. */
  timed: { readonly tsn: number; readonly sentAtUs: number } | null;
  /** What the SACK being handled did here. */
  flightBefore: number;
  ackedBytes: number;
  duplicateBytes: number;
  isTouched: boolean;
  ackedEarliest: boolean;
  sampleUs: number | null;
  /** A machine has set cwnd on this SACK, so that it does not grow as well. */
  isSettled: boolean;
  /** The latest packet sent here resent its earliest outstanding chunk. */
  resentEarliest: boolean;
}

/** What all SCTP senders share, under the names of RFC 9260. Windows are bytes. Plain data. */
export interface Association {
  readonly settings: AssociationSettings;
  nowUs: number;
  /** The timestamp clock now. */
  tsval: number;
  /** The largest DATA chunk that a packet holds. */
  readonly pmdcs: number;
  readonly messageBytes: number;
  readonly initialWindow: number;
  readonly paths: readonly Destination[];
  /** One past the Cumulative TSN Ack Point, and the first TSN never sent. */
  sndUna: number;
  nextTsn: number;
  rwnd: number;
  /** What is left of each write, in order. Entries before `unsentHead` are sent. */
  unsent: number[];
  unsentHead: number;
  unsentBytes: number;
  nextStream: number;
  /** By stream. */
  nextSsns: number[];
  /** In order of TSN. Entries before `queueHead` are acknowledged. */
  queue: QueuedChunk[];
  queueHead: number;
  /** Payload: in the queue, in flight, and ever passed by the cumulative ack. */
  queuedBytes: number;
  flightPayloadBytes: number;
  cumAckedBytes: number;
  /** TSNs above the cumulative ack: reported, freed, and waiting to be resent. */
  sacked: Ranges;
  freed: Ranges;
  marked: Ranges;
  /** Those for which no miss counts: reported, waiting to be resent, or fast retransmitted already. */
  exempt: Ranges;
  /** What the last SACK of new data acknowledged. */
  bytesAcked: number;
  lossRecovery: 'none' | 'fast' | 'timeout';
  /** `nextTsn` when the latest recovery began: one past its exit point. */
  recoveryPoint: number;
  /** The path that the latest timeout or fast retransmit speaks of. */
  lossPath: number;
  sampledPath: number;
  isProbing: boolean;
  /** The chunks of the latest packet. */
  lastSent: readonly DataChunk[];
  isStamping: boolean;
  /** Options on every retransmission. */
  resendOptions: PacketOptions | undefined;
}

function newDestination(index: number, cwnd: number, ssthresh: number): Destination {
  return {
    index,
    cwnd,
    ssthresh,
    flightSize: 0,
    outstanding: [],
    isActive: true,
    isOnePacket: false,
    srttUs: 0,
    rttvarUs: 0,
    rtoUs: 0,
    timed: null,
    flightBefore: 0,
    ackedBytes: 0,
    duplicateBytes: 0,
    isTouched: false,
    ackedEarliest: false,
    sampleUs: null,
    isSettled: false,
    resentEarliest: false,
  };
}

export function newAssociation(settings: AssociationSettings): Association {
  const { seq, mss, ssthresh = UNLIMITED_BYTES } = settings;
  const pmdcs = chunkBytes(mss);
  const initialWindow = settings.initialWindow ?? initialCwndBytes(pmdcs);
  return {
    settings,
    nowUs: 0,
    tsval: settings.tsval,
    pmdcs,
    messageBytes: settings.messageBytes ?? mss,
    initialWindow,
    paths: Array.from({ length: settings.paths }, (_, index) =>
      newDestination(index, initialWindow, ssthresh),
    ),
    sndUna: seq,
    nextTsn: seq,
    rwnd: settings.window,
    unsent: [],
    unsentHead: 0,
    unsentBytes: 0,
    nextStream: 0,
    nextSsns: new Array<number>(settings.streams).fill(0),
    queue: [],
    queueHead: 0,
    queuedBytes: 0,
    flightPayloadBytes: 0,
    cumAckedBytes: 0,
    sacked: [],
    freed: [],
    marked: [],
    exempt: [],
    bytesAcked: 0,
    lossRecovery: 'none',
    recoveryPoint: seq,
    lossPath: 0,
    sampledPath: 0,
    isProbing: false,
    lastSent: [],
    isStamping: false,
    resendOptions: undefined,
  };
}

/** The queued chunk of a TSN from `sndUna` up to `nextTsn`. */
export function chunkAt(tcb: Readonly<Association>, tsn: number): QueuedChunk {
  return tcb.queue[tcb.queueHead + seqDiff(tsn, tcb.sndUna)] as QueuedChunk;
}

export function pathAt(tcb: Readonly<Association>, index: number): Destination {
  return tcb.paths[index] as Destination;
}

/** Brings `exempt` up to date with a chunk that has changed. */
export function reviewExemption(tcb: Association, chunk: QueuedChunk): void {
  const { tsn } = chunk.data;
  if (chunk.isAcked || chunk.mark !== 'none' || chunk.isFastRetransmitted)
    addRange(tcb.exempt, tsn, seqAdd(tsn, 1));
  else removeRange(tcb.exempt, tsn, seqAdd(tsn, 1));
}

/** Puts a chunk into its path's flight, or with -1 takes it out. */
export function countInFlight(tcb: Association, { data, path }: QueuedChunk, sign: 1 | -1): void {
  pathAt(tcb, path).flightSize += sign * chunkBytes(data.length);
  tcb.flightPayloadBytes += sign * data.length;
}
