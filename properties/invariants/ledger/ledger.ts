import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Range, Ranges } from '../../../spec/ranges.js';
import type { AckEvent, Fate, Knowledge, OpenEvent, SendEvent } from '../../../spec/trace.js';

// Positions here are offsets from the first data byte. They do not wrap.

/** Outstanding bytes with one history. */
export interface Piece {
  left: number;
  right: number;
  firstSentAtUs: number;
  lastSentAtUs: number;
  firstTsval: number | undefined;
  copies: number;
  /** Copies that are not known to be lost. */
  liveCopies: number;
}

/** What the sender is seen to be doing. */
export type Phase = 'open' | 'fast' | 'timeout';

/** A fast retransmit or a timeout, with the window just before it. */
export interface Signal {
  /** The first unacknowledged byte. */
  readonly una: number;
  readonly flight: number;
  readonly cwnd: number;
  readonly ssthresh: number;
  /** Whether every earlier copy of that byte was lost. */
  readonly wasNeeded: boolean;
  /** The timestamps of the original and of the retransmission. */
  readonly originalTsval: number | undefined;
  readonly resentTsval: number | undefined;
  /** That byte had been resent before. */
  readonly isRepeat: boolean;
  /** That byte was resent with the Xmit flag. */
  readonly isMarked: boolean;
}

/** The signals from one that finds the sender open, until the next that does. */
export interface Episode {
  /** The fast retransmit that began it, if one did. */
  fast: Signal | null;
  /** Its first timeout. */
  timeout: Signal | null;
  isUndone: boolean;
  /** Under TS2: an echo has come from past the border of its first signal (ts2/9.1/genuine). */
  isPastBorder?: true;
  /** A report of damage was answered after its timeout (caiad/3.3/case-3). */
  hasAnsweredReport?: true;
}

/** A tail loss probe whose outcome is not yet known. */
export interface TailProbe {
  readonly right: number;
  readonly isRetransmission: boolean;
}

/** What a trace has shown so far. Plain data. */
export interface Ledger {
  readonly firstSeq: number;
  readonly mss: number;
  readonly sack: boolean;
  readonly timestamps: boolean;
  readonly tickUs: number | undefined;
  readonly knows: Readonly<Record<Knowledge, boolean>>;
  /** The classes of fault that have struck. */
  struck: readonly NetworkClass[];
  written: number;
  /** The highest ACK, and the first byte never sent. */
  una: number;
  max: number;
  /** The end of the latest window probe, which is not outstanding. */
  probeEnd: number;
  /** The furthest right edge that the receiver has offered, and the window of its last ACK. */
  edge: number;
  lastWindow: number;
  /** What the last ACK of new data acknowledged. */
  lastAckedBytes: number;
  /** Since `una` moved: duplicates by RFC 5681, and by RFC 6675. */
  dupAcks: number;
  sackDupAcks: number;
  /** Without SACK: the outstanding segments that duplicates can stand for. */
  duplicatedSegments: number;
  /** Of all that is acknowledged or SACKed, the last copy of what was sent last; or else the last timeout. */
  overtakerAtUs: number;
  overtakerRight: number;
  overtakerHeardAtUs: number;
  tailProbe: TailProbe | null;
  /** A timer has fired and sent nothing, and nothing has set the probe timer since. */
  isProbeSpent: boolean;
  /** Of the last ACK that can have brought an undo. Kept only for a sender that probes. */
  lastAckAtUs: number;
  /** Since `una` moved: new data sent beyond cwnd outside recovery. */
  limitedBytes: number;
  /** SACKed above `una` since the last timeout. */
  sacked: Ranges;
  /** In order. Entries before `head` are acknowledged. */
  pieces: Piece[];
  head: number;
  /** NaN where the trace does not show them. */
  cwnd: number;
  ssthresh: number;
  phase: Phase;
  episode: Episode | null;
  /** A timer can have been either of two, so nothing is judged until a recovery starts afresh. */
  isInDoubt: boolean;
  /** `max` at the latest signal. */
  recoveryPoint: number;
  /** `max` at the latest reduction for an ECN-Echo; -1 before the first. */
  ecePoint: number;
  /** The `id` of the last send, and of the last before the latest signal. */
  lastSendId: number;
  signalSendId: number;
  signalAtUs: number;
  /** Since the latest signal: the end of the highest retransmission that was no rescue, and new segments sent. */
  resentEdge: number;
  newSegments: number;
  /** What the latest timeout allows to be resent in order. */
  goBackLimit: number;
}

/** A segment of a step. */
export interface Sent {
  readonly event: SendEvent;
  readonly left: number;
  readonly right: number;
  /** `probe` goes into a closed window; `stale` is wholly acknowledged. */
  readonly kind: 'new' | 'retransmission' | 'probe' | 'stale';
  /** For a retransmission: every earlier copy of its first byte was lost. */
  readonly wasNeeded: boolean;
  /** For a retransmission: how often its first byte was sent before, and when first and last. */
  readonly earlierCopies: number;
  readonly lastSentAtUs: number;
  readonly firstSentAtUs: number;
  /** For a retransmission: something that was sent after its last copy has been reported, or a timeout has come since. */
  wasOvertaken: boolean;
  /** It is the next in order after a timeout. */
  isGoBack: boolean;
}

/** A copy that will not arrive. */
export interface Loss {
  readonly id: number;
  readonly left: number;
  readonly right: number;
  readonly fate: Fate;
  /** Another copy had arrived, or still can. */
  readonly isHarmless: boolean;
}

/** One input to the sender, its answer, and what that amounts to. */
export interface Step {
  /** `quiet` holds sends whose cause the trace does not show. */
  kind: 'open' | 'write' | 'ack' | 'timer' | 'quiet';
  timeUs: number;
  frame: number | undefined;
  /** Null for other steps, and for an ACK of data that was never sent. */
  ack: AckEvent | null;
  ackedBytes: number;
  sackedBytes: number;
  /** By RFC 5681. */
  isDuplicate: boolean;
  /** It has the ACK number and the window of the one before, even if nothing is outstanding. */
  repeatsLastAck: boolean;
  dsack: Range | null;
  /** Some newly acknowledged or SACKed byte was sent only once; some newly acknowledged byte was resent. */
  reportsOriginal: boolean;
  acksRetransmission: boolean;
  sends: Sent[];
  /** Losses that became known since the last step. */
  losses: Loss[];
  /** Data packets that left the network at its far end, or were dropped as stale, since the last step. */
  arrivals: number;
  /** The ledger's values before this input. */
  before: Pick<
    Ledger,
    | 'una'
    | 'max'
    | 'cwnd'
    | 'ssthresh'
    | 'phase'
    | 'recoveryPoint'
    | 'resentEdge'
    | 'newSegments'
    | 'limitedBytes'
  >;
  /** The signal that the sender acted on, and the retransmission that shows it. */
  signal: 'fast' | 'timeout' | null;
  signalSend: Sent | null;
  /** The send that is a tail loss probe. */
  tailProbe: Sent | null;
  /** A sign of congestion that calls for a reduction, but for no retransmission. */
  bareSignal: 'probe-repair' | 'ece' | null;
  /** The sender took a reduction back, and the signal that had caused it. */
  isUndo: boolean;
  undone: Signal | null;
}

export function newLedger(open: OpenEvent): Ledger {
  const knows = (what: Knowledge): boolean => open.knows.includes(what);
  return {
    firstSeq: open.seq,
    mss: open.mss,
    sack: open.sack,
    timestamps: open.timestamps,
    tickUs: open.tickUs,
    knows: {
      writes: knows('writes'),
      timers: knows('timers'),
      window: knows('window'),
      fates: knows('fates'),
    },
    struck: [],
    written: 0,
    una: 0,
    max: 0,
    probeEnd: 0,
    edge: open.window,
    lastWindow: open.window,
    lastAckedBytes: 0,
    dupAcks: 0,
    sackDupAcks: 0,
    duplicatedSegments: 0,
    overtakerAtUs: -1,
    overtakerRight: 0,
    overtakerHeardAtUs: 0,
    tailProbe: null,
    isProbeSpent: false,
    lastAckAtUs: 0,
    limitedBytes: 0,
    sacked: [],
    pieces: [],
    head: 0,
    cwnd: Number.NaN,
    ssthresh: Number.NaN,
    phase: 'open',
    episode: null,
    isInDoubt: false,
    recoveryPoint: 0,
    ecePoint: -1,
    lastSendId: 0,
    signalSendId: 0,
    signalAtUs: 0,
    resentEdge: 0,
    newSegments: 0,
    goBackLimit: 0,
  };
}

export function newStep(): Step {
  return {
    kind: 'open',
    timeUs: 0,
    frame: undefined,
    ack: null,
    ackedBytes: 0,
    sackedBytes: 0,
    isDuplicate: false,
    repeatsLastAck: false,
    dsack: null,
    reportsOriginal: false,
    acksRetransmission: false,
    sends: [],
    losses: [],
    arrivals: 0,
    before: {
      una: 0,
      max: 0,
      cwnd: Number.NaN,
      ssthresh: Number.NaN,
      phase: 'open',
      recoveryPoint: 0,
      resentEdge: 0,
      newSegments: 0,
      limitedBytes: 0,
    },
    signal: null,
    signalSend: null,
    tailProbe: null,
    bareSignal: null,
    isUndo: false,
    undone: null,
  };
}
