import type { NrPolicy, Transport } from './sctp.js';
import { SECOND_US } from './units.js';

/** What can justify a retransmission, besides a timeout. */
export type Evidence =
  /** `dupThresh` duplicate ACKs, for the first unacknowledged segment. */
  | 'duplicate-acks'
  /** An ACK that covers only part of what was outstanding when fast recovery began. */
  | 'partial-ack'
  /** A partial ACK, for all the rest of what was outstanding when fast recovery began. */
  | 'bulk'
  /** Data sent after a retransmission having arrived, for one more copy in the same fast recovery. */
  | 'overtaken-copy'
  /** Enough SACKed data to start recovery; then any hole below SACKed data, and one rescue. */
  | 'sack'
  /** A SACK more than three segments beyond the first hole; then every hole below a SACK has left the network. */
  | 'forward-ack'
  /** A flight of two or three segments that nothing new can join, with all but one heard of. */
  | 'small-flight'
  /** The same, on any SACK: not only when all segments but one are SACKed. */
  | 'small-flight-any-sack'
  /** In fast recovery, an original that has been outstanding for an RTO. */
  | 'overdue'
  /** A segment that was sent later having arrived: no count of duplicates is needed. */
  | 'time'
  /** With `time`: a later timestamp in an echo shows that as well as a report does. */
  | 'echoes'
  /** Options on an ACK: a damaged segment is resent with no reduction, and a duplicate that denies a loss calls for nothing. */
  | 'notice'
  /** A tail loss probe: one segment on a timer, with no reduction unless it turns out to have repaired a loss. */
  | 'probe';

/** How a sender tells that a timeout was spurious, which says when it can be expected to. */
export type Detection =
  | 'echo'
  | 'original-echo'
  | 'progress'
  | 'sack-progress'
  | 'dsack'
  | 'border'
  /** An ACK that lacks the echo of a flag on the retransmission. */
  | 'flag'
  /** An old echo on any ACK of the recovery, or as many DSACKs as there were retransmissions. */
  | 'any-echo';

/** How much an undo may give back. */
export type Undo =
  /** After a timeout: ssthresh to the old flight or ssthresh, cwnd to the flight and a small burst. */
  | 'revalidate'
  /** After a timeout too: up to the old cwnd and ssthresh, and it may be taken back. */
  | 'provisional'
  /** After a fast retransmit: up to the old cwnd and ssthresh. */
  | 'restore'
  /** After either: cwnd to twice the reduced ssthresh, and ssthresh to what it was. */
  | 'double';

/** The laws and allowances that properties judge a sender by. Each machine states its part. */
export interface Laws {
  readonly transport: Transport;
  /** The largest first window in segments; null is RFC 5681's table. */
  readonly initialWindowSegments: number | null;
  /** The most that one ACK adds in slow start; null where another law rules. */
  readonly slowStartSegmentsPerAck: number | null;
  /** The most that a round trip adds in congestion avoidance; null where another law rules. */
  readonly avoidanceSegmentsPerRtt: number | null;
  /** The least that it adds there, to a window in full use; null where the window can fall with no loss, as by delay. */
  readonly leastAvoidanceSegmentsPerRtt: number | null;
  /** The constant of a cubic curve that rules instead, in segments per cubic second. */
  readonly cubicC: number | null;
  /** The largest share of the flight that ssthresh keeps on a loss; null where it is an estimate. */
  readonly decrease: number | null;
  /** True where that share may be taken of cwnd instead, which then must not grow unused (rfc9438/4.6/from-cwnd). */
  readonly decreasesFromCwnd: boolean;
  /** The share of a cwnd that is not in use which ssthresh may keep, however small the flight (rfc7661/4.4.1/reduce). */
  readonly decreaseOfUnusedWindow: number;
  /**
   * Where cwnd follows a model of the path, and not ssthresh: the share of its bounds that a round trip with a loss
   * may keep, if less was delivered. Such a window grows by what is delivered, and comes back after a recovery.
   */
  readonly modelDecrease: number | null;
  /** The largest cwnd after a timeout. */
  readonly lossWindowSegments: number;
  readonly minSsthreshSegments: number;
  /** True where ssthresh follows an estimate at any time, so that a change is no reduction or undo. */
  readonly ssthreshDrifts: boolean;
  /** True where ssthresh takes its estimate only as fast recovery ends, so that a rise then is no undo. */
  readonly defersSsthresh: boolean;
  /** True where an unused cwnd decays and leaves 3/4 of itself in ssthresh (RFC 2861), which is no undo. */
  readonly validatesWindow: boolean;
  /** How long an unused cwnd is kept whole, where that is longer than an RTO. */
  readonly unusedWindowKeptUs: number;
  /** The fastest pace, in windows a round trip; null for a sender that does not pace. So many segments may leave together. */
  readonly pacingGain: number | null;
  readonly burstSegments: number;

  readonly evidence: readonly Evidence[];
  readonly dupThresh: number;
  /** True where the sender may wait for more than `dupThresh`, so that no count calls for a retransmission. */
  readonly dupThreshRises: boolean;
  /** Whether cwnd comes down to ssthresh in the course of a recovery, and not at its start. */
  readonly reducesGradually: boolean;
  /** Whether an ECN-Echo brings a reduction. */
  readonly reducesOnEce: boolean;
  /** True where it does so only if both ends have agreed on ECN. */
  readonly negotiatesEcn: boolean;
  /** True where an echo costs as much as a loss does. */
  readonly echoIsLoss: boolean;
  /** Whether duplicate ACKs inflate cwnd, or cwnd is held against the data thought to be in the network. */
  readonly accounting: 'inflation' | 'pipe';
  /** Whether fast recovery lasts until all that was outstanding is acknowledged, or to the first new ACK. */
  readonly recoversWholeFlight: boolean;
  /** Whether a fast retransmit can come before the ACKs have passed what a timeout left outstanding. */
  readonly liftsRecoverCheck: boolean;
  /** Whether duplicate ACKs after a first timeout can turn it into a fast recovery, with nothing resent. */
  readonly joinsFastRecovery: boolean;
  /** Segments that duplicate ACKs may send beyond cwnd before recovery. */
  readonly limitedTransmitSegments: number;
  /** New segments that may go beyond cwnd to test a timeout. */
  readonly timeoutProbeSegments: number;

  readonly minRtoUs: number;
  /** The RTO need not double beyond this. */
  readonly maxRtoUs: number;
  /** The least factor from one timeout to the next. Under 2 where timers are real, and fire late. */
  readonly leastBackoff: number;
  /** With fewer segments outstanding and unsent, the timer runs from when the oldest was sent (RFC 7765). */
  readonly rtoRestartSegments: number;
  /** Whether an ACK without new data can give a sample, and so end a backoff. */
  readonly samplesAnyAck: boolean;
  /** Whether it sets the estimate of the round trip by other means than samples, which then do not bound the RTO. */
  readonly setsRtt: boolean;

  readonly detection: readonly Detection[];
  readonly undo: readonly Undo[];

  /** For SCTP alone, whose windows and evidence are always those of RFC 9260. */
  readonly initialRtoUs: number;
  readonly pathMaxRetrans: number;
  readonly awaitsCoverAck: boolean;
  /** Null where the receiver sends no NR-SACKs. */
  readonly nrPolicy: NrPolicy | null;
}

/** RFC 5681 and RFC 6298, before any machine has added to them. */
export const BASE_LAWS: Laws = {
  transport: 'tcp',
  initialWindowSegments: null,
  slowStartSegmentsPerAck: 1,
  avoidanceSegmentsPerRtt: 1,
  leastAvoidanceSegmentsPerRtt: 0.25,
  cubicC: null,
  decrease: 0.5,
  decreasesFromCwnd: false,
  decreaseOfUnusedWindow: 0,
  modelDecrease: null,
  lossWindowSegments: 1,
  minSsthreshSegments: 2,
  ssthreshDrifts: false,
  defersSsthresh: false,
  validatesWindow: false,
  unusedWindowKeptUs: 0,
  pacingGain: null,
  burstSegments: 1,
  evidence: [],
  dupThresh: 3,
  dupThreshRises: false,
  reducesGradually: false,
  reducesOnEce: false,
  negotiatesEcn: false,
  echoIsLoss: false,
  accounting: 'inflation',
  recoversWholeFlight: false,
  liftsRecoverCheck: false,
  joinsFastRecovery: false,
  limitedTransmitSegments: 0,
  timeoutProbeSegments: 0,
  minRtoUs: SECOND_US,
  maxRtoUs: 60 * SECOND_US,
  leastBackoff: 2,
  rtoRestartSegments: 0,
  samplesAnyAck: false,
  setsRtt: false,
  detection: [],
  undo: [],
  initialRtoUs: SECOND_US,
  pathMaxRetrans: 5,
  awaitsCoverAck: true,
  nrPolicy: null,
};

/** Lists add up; any other law replaces the one before it. */
export function mergeLaws(base: Laws, ...parts: readonly Partial<Laws>[]): Laws {
  const laws: Record<string, unknown> = { ...base };
  for (const [name, value] of parts.flatMap((part) => Object.entries(part))) {
    const before = laws[name];
    laws[name] = Array.isArray(before) && Array.isArray(value) ? [...new Set([...before, ...value])] : value;
  }
  return laws as unknown as Laws;
}

/** The largest initial window of rfc5681/3.1/initial-window. */
export function standardInitialWindowBytes(mss: number): number {
  if (mss > 2190) return 2 * mss;
  return mss > 1095 ? 3 * mss : 4 * mss;
}

/** The largest first window that the laws allow. */
export function initialWindowBytes({ initialWindowSegments }: Laws, mss: number): number {
  return initialWindowSegments === null ? standardInitialWindowBytes(mss) : initialWindowSegments * mss;
}
