import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Ranges } from '../../../spec/ranges.js';
import type { Knowledge, OpenEvent } from '../../../spec/trace.js';
import type { Latitude } from '../latitude.js';
import { type Account, newAccount } from './account.js';

// Positions here are offsets from the first data byte. They do not wrap.

/** Outstanding bytes with one history. */
export interface Piece {
  left: number;
  right: number;
  /** Counts the segments as they were first sent. One that is cut up later keeps its number. */
  segment: number;
  firstSentAtUs: number;
  lastSentAtUs: number;
  firstTsval: number | undefined;
  copies: number;
  /** Copies that are not known to be lost. */
  liveCopies: number;
}

/** A retransmission that nothing has overtaken. */
export interface Resend {
  readonly left: number;
  readonly right: number;
  readonly lastSentAtUs: number;
  /** False where an earlier copy is still counted as in flight. */
  readonly isOnlyCopy: boolean;
}

/** Where the wire numbers chunks and not bytes: the place of each, from number `base` on. */
export interface Numbering<Unit extends { readonly left: number } = { readonly left: number }> {
  base: number;
  readonly units: Unit[];
}

/** What the packets have shown, however the sender is read. */
export interface Packets {
  readonly firstSeq: number;
  numbering: Numbering | null;
  readonly mss: number;
  readonly sack: boolean;
  readonly timestamps: boolean;
  readonly ecn: boolean;
  readonly tickUs: number | undefined;
  readonly knows: Readonly<Record<Knowledge, boolean>>;

  /** The classes of fault that have struck, and those that have since the connection was last calm. */
  struck: readonly NetworkClass[];
  recent: readonly NetworkClass[];
  /** How far the latest fault or retransmission reaches, in data and in time. */
  troubleEdge: number;
  troubleEndsAtUs: number;

  written: number;
  /** The highest ACK, and the first byte never sent. */
  una: number;
  max: number;
  /** The segments sent so far, and the size of the largest. */
  segments: number;
  largestSegment: number;
  lastSendId: number;
  sentAtUs: number;
  /** Whether the sender has been seen to put off what it could have sent, as one that paces does. */
  paces: boolean;
  /** The end of the latest window probe, which is not outstanding. */
  probeEnd: number;

  /** The furthest right edge that the receiver has offered, and `una` when it last closed its window. */
  edge: number;
  closedAt: number;
  /** The window of the last ACK, and of the last that was not below `una`. */
  lastWindow: number;
  currentWindow: number;
  /** What the last ACK of new data acknowledged. */
  lastAckedBytes: number;
  hasSeenDsack: boolean;

  /** Since `una` moved: duplicates by RFC 5681, by its most generous reading, and by RFC 6675. */
  dupAcks: number;
  mostDupAcks: number;
  sackDupAcks: number;
  /** Without SACK: the outstanding segments that duplicates can stand for. */
  duplicatedSegments: number;

  /** SACKed above `una`. A sender that states its timeouts starts this afresh at each. */
  sacked: Ranges;
  sackedBytes: number;
  /** In order. Entries before `head` are acknowledged. */
  pieces: Piece[];
  head: number;
  /** Of all that is acknowledged or SACKed, the last copy of what was sent last. */
  overtakerAtUs: number;
  overtakerRight: number;
  /** In order of sending, from `resendsHead` on; their bytes, and those of the only copies among them. */
  resends: Resend[];
  resendsHead: number;
  resendsBytes: number;
  onlyCopiesBytes: number;

  /** The least and the most that the sender can have measured as a round trip; 0 before any. */
  leastRttUs: number;
  longestRttUs: number;
  /** The latest step, and the latest ACK. */
  stepAtUs: number;
  heardAtUs: number;
  /** When the timer that has run out was started, where the transport's standard fixes that; else 0. */
  armedAtUs: number;

  /** NaN where the trace does not show them. */
  cwnd: number;
  ssthresh: number;
}

/** What a trace has shown so far, with one account of what the sender has done. Plain data. */
export interface Ledger extends Packets, Account {}

export function newLedger(open: OpenEvent, latitude: Latitude): Ledger {
  const knows = (what: Knowledge): boolean => open.knows.includes(what);
  return {
    firstSeq: open.seq,
    numbering: null,
    mss: open.mss,
    sack: open.sack,
    timestamps: open.timestamps,
    ecn: open.ecn === true,
    tickUs: open.tickUs,
    knows: {
      writes: knows('writes'),
      timers: knows('timers'),
      window: knows('window'),
      fates: knows('fates'),
    },
    struck: [],
    recent: [],
    troubleEdge: 0,
    troubleEndsAtUs: 0,
    written: 0,
    una: 0,
    max: 0,
    segments: 0,
    largestSegment: latitude.isForeign ? 0 : open.mss,
    lastSendId: 0,
    sentAtUs: 0,
    paces: latitude.paces,
    probeEnd: 0,
    edge: open.window,
    closedAt: -1,
    lastWindow: open.window,
    currentWindow: open.window,
    lastAckedBytes: 0,
    hasSeenDsack: false,
    dupAcks: 0,
    mostDupAcks: 0,
    sackDupAcks: 0,
    duplicatedSegments: 0,
    sacked: [],
    sackedBytes: 0,
    pieces: [],
    head: 0,
    overtakerAtUs: -1,
    overtakerRight: 0,
    resends: [],
    resendsHead: 0,
    resendsBytes: 0,
    onlyCopiesBytes: 0,
    leastRttUs: latitude.rttUs,
    longestRttUs: latitude.rttUs,
    stepAtUs: 0,
    heardAtUs: 0,
    armedAtUs: 0,
    cwnd: Number.NaN,
    ssthresh: Number.NaN,
    ...newAccount(),
  };
}

/** Whether no fault but these has struck. */
export function hasOnly({ struck }: Readonly<Ledger>, ...classes: readonly NetworkClass[]): boolean {
  return struck.every((each) => classes.includes(each));
}
