/** What the sender is doing. */
export type Phase = 'open' | 'fast' | 'timeout';

/** A fast retransmit or a timeout, with the window that was shown just before it. */
export interface Signal {
  /** The first unacknowledged byte. */
  readonly una: number;
  readonly flight: number;
  readonly cwnd: number;
  readonly ssthresh: number;
  /** Whether every earlier copy of what it took for lost was lost. */
  readonly wasNeeded: boolean;
  /** The timestamps of the original and of the retransmission. */
  readonly originalTsval: number | undefined;
  readonly resentTsval: number | undefined;
}

/** What the published detectors can have seen since the latest signal. */
export interface DetectorEvidence extends Signal {
  readonly kind: 'fast' | 'timeout';
  /** The end of the first retransmission, and of the highest; 0 until there is one. */
  readonly resentEnd: number;
  readonly resentMax: number;
  /** ACKs of new data, up to three. */
  readonly newAcks: number;
  /** F-RTO's steps 2 and 3, and the highest byte sent before its new segments. */
  readonly test: 'off' | 'waiting' | 'testing';
  readonly testEdge: number;
  /** What was really lost of the rest of the episode's first retransmission, and has not been resent again since. */
  readonly bundled: readonly number[];
  /** The retransmissions that no DSACK has reported. */
  readonly unreported: number;
  /** An ECN-Echo has come in this episode, whose reduction has then answered that too. */
  readonly hasEcho: boolean;
  /** The ACKs show that they were lost themselves, which is no needless timeout. */
  readonly wereAcksLost: boolean;
  /** The ACKs have met the conditions of one of the sender's detectors. */
  readonly isProved: boolean;
}

/** The signals from one that finds the sender open, until the next that does. */
export interface Episode {
  /** The fast retransmit that began it, if one did, and its first timeout. */
  readonly fast: Signal | null;
  readonly timeout: Signal | null;
  readonly latest: DetectorEvidence;
  readonly isUndone: boolean;
}

/** A tail loss probe whose outcome is not yet known. */
export interface TailProbe {
  readonly right: number;
  readonly isRetransmission: boolean;
}

/** What last set the ceiling on cwnd. */
export type Basis =
  'initial' | 'growth' | 'timeout' | 'recovery' | 'deflation' | 'reduction' | 'echo' | 'undo';

/** The part of the ledger that depends on which acts the sender is taken to have done. Its objects never change. */
export interface Account {
  phase: Phase;
  episode: Episode | null;
  tailProbe: TailProbe | null;
  /** `max` at the latest signal. A sender that queues its output may have put it as far as `recoveryLimit`. */
  recoveryPoint: number;
  recoveryLimit: number;
  /** Below this, a loss belongs to a flight that has had its reduction. */
  reducedEdge: number;
  /** Up to here, duplicates may be put down to an earlier recovery. */
  unsettledEdge: number;
  /** `max` at the latest reduction for an ECN-Echo; -1 before the first. */
  ecePoint: number;
  /** The latest signal, the last send before it, and the latest moment of any recovery. */
  signalAtUs: number;
  signalSendId: number;
  recoveringAtUs: number;

  /** Since the latest signal: the bytes resent, the end of the highest that was no rescue, and new segments. */
  resentBytes: number;
  resentEdge: number;
  newSegments: number;
  /** The end of a rescue that may have been taken for the only copy; 0 for none. */
  rescuedEdge: number;
  /** After a timeout, the data from the edge to the limit may be resent in order. */
  goBackEdge: number;
  goBackLimit: number;
  /** The right to resend the first segment whatever the window, and when it was gained. */
  forced: { readonly left: number; readonly right: number; readonly sinceAtUs: number } | null;
  /** Since `una` moved: new data sent beyond cwnd outside recovery. */
  limitedBytes: number;

  /** The most that a lawful cwnd and ssthresh can be. */
  mostCwnd: number;
  mostSsthresh: number;
  basis: Basis;
  /** Acknowledged bytes that congestion avoidance has not yet turned into growth. */
  countedBytes: number;
  /** The most of a hidden cwnd that can be in use. */
  usedBytes: number;
  /** The most that they and the flight were before the episode's signals. */
  priorCwnd: number;
  priorSsthresh: number;
  priorFlight: number;
  /** The most that a window which follows a model of the path has ever been. */
  peakCwnd: number;
  /** For a sender that paces: the end of the new data that has been allowed, and the bytes that it may yet resend. */
  earnedEdge: number;
  earnedResendBytes: number;
}

/** The account of a sender that has done nothing yet. */
export function newAccount(): Account {
  return {
    phase: 'open',
    episode: null,
    tailProbe: null,
    recoveryPoint: 0,
    recoveryLimit: 0,
    reducedEdge: -1,
    unsettledEdge: 0,
    ecePoint: -1,
    signalAtUs: 0,
    signalSendId: 0,
    recoveringAtUs: Number.NEGATIVE_INFINITY,
    resentBytes: 0,
    resentEdge: 0,
    newSegments: 0,
    rescuedEdge: 0,
    goBackEdge: 0,
    goBackLimit: 0,
    forced: null,
    limitedBytes: 0,
    mostCwnd: Number.POSITIVE_INFINITY,
    mostSsthresh: Number.POSITIVE_INFINITY,
    basis: 'initial',
    countedBytes: 0,
    usedBytes: Number.POSITIVE_INFINITY,
    priorCwnd: 0,
    priorSsthresh: 0,
    priorFlight: 0,
    peakCwnd: 0,
    earnedEdge: 0,
    earnedResendBytes: 0,
  };
}

/** Written out, since a loop over the names takes ten times as long. */
export function copyAccount(from: Readonly<Account>, to: Account): void {
  to.phase = from.phase;
  to.episode = from.episode;
  to.tailProbe = from.tailProbe;
  to.recoveryPoint = from.recoveryPoint;
  to.recoveryLimit = from.recoveryLimit;
  to.reducedEdge = from.reducedEdge;
  to.unsettledEdge = from.unsettledEdge;
  to.ecePoint = from.ecePoint;
  to.signalAtUs = from.signalAtUs;
  to.signalSendId = from.signalSendId;
  to.recoveringAtUs = from.recoveringAtUs;
  to.resentBytes = from.resentBytes;
  to.resentEdge = from.resentEdge;
  to.newSegments = from.newSegments;
  to.rescuedEdge = from.rescuedEdge;
  to.goBackEdge = from.goBackEdge;
  to.goBackLimit = from.goBackLimit;
  to.forced = from.forced;
  to.limitedBytes = from.limitedBytes;
  to.mostCwnd = from.mostCwnd;
  to.mostSsthresh = from.mostSsthresh;
  to.basis = from.basis;
  to.countedBytes = from.countedBytes;
  to.usedBytes = from.usedBytes;
  to.priorCwnd = from.priorCwnd;
  to.priorSsthresh = from.priorSsthresh;
  to.priorFlight = from.priorFlight;
  to.peakCwnd = from.peakCwnd;
  to.earnedEdge = from.earnedEdge;
  to.earnedResendBytes = from.earnedResendBytes;
}
