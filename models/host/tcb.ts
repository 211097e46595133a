import { standardInitialWindowBytes } from '../../spec/laws.js';
import { seqAdd, seqAfter, seqDiff } from '../../spec/sequence.js';
import { SECOND_US, UNLIMITED_BYTES } from '../../spec/units.js';
import type { Delivery } from './delivery-rate.js';
import type { QueuedSegment, Tcb } from './sender-world.js';

/** An established connection, as its sender sees it. */
export interface Connection {
  readonly seq: number;
  readonly mss: number;
  readonly window: number;
  readonly sack: boolean;
  readonly timestamps: boolean;
  readonly ecn?: boolean | undefined;
  readonly tsval: number;
  readonly tickUs: number;
  /** Bytes. Unlimited, and RFC 5681's, when absent. */
  readonly ssthresh?: number | undefined;
  readonly initialWindow?: number | undefined;
}

export function newTcb(connection: Connection, delivery: Delivery | null = null): Tcb {
  const { seq, mss, window } = connection;
  const initialWindow = connection.initialWindow ?? standardInitialWindowBytes(mss); // rfc5681/3.1/initial-window
  return {
    nowUs: 0,
    tsval: connection.tsval,
    initialTsval: connection.tsval,
    tickUs: connection.tickUs,
    smss: mss,
    sack: connection.sack,
    timestamps: connection.timestamps,
    ecn: connection.ecn ?? false,
    sndUna: seq,
    sndNxt: seq,
    sndMax: seq,
    sndWnd: window,
    unsentBytes: 0,
    flightSize: 0,
    cwnd: initialWindow,
    ssthresh: Math.max(connection.ssthresh ?? UNLIMITED_BYTES, 2 * mss), // rfc5681/3.1/initial-ssthresh
    initialWindow,
    restartWindow: 0,
    dupAcks: 0,
    dupThresh: 3,
    limitedTransmitBytes: 0,
    limitedTransmitCapBytes: UNLIMITED_BYTES,
    bytesAcked: 0,
    sacked: [],
    sackedBytes: 0,
    pipe: 0,
    queue: [],
    queueHead: 0,
    lossRecovery: 'none',
    recoveryPoint: seq,
    cwrPoint: null,
    wasMarked: false,
    srttUs: 0,
    rttvarUs: 0,
    rtoUs: SECOND_US,
    rtoAtUs: null,
    rtoOffsetUs: 0,
    rttSampleUs: 0,
    lastSentAtUs: 0,
    lastSentSeq: seq,
    lastSentLength: 0,
    isProbing: false,
    pacingRate: 0,
    burstBytes: 0,
    bucketBytes: 0,
    pacedAtUs: 0,
    nextSendAtUs: null,
    delivery,
    lastAckWindow: window,
    options: undefined,
  };
}

/** The timestamp clock at a time. */
export function tsvalAt(tcb: Readonly<Tcb>, timeUs: number): number {
  return seqAdd(tcb.initialTsval, Math.floor(timeUs / tcb.tickUs));
}

/** The byte after a segment. */
export function endOf(segment: { readonly seq: number; readonly length: number }): number {
  return seqAdd(segment.seq, segment.length);
}

/** The outstanding segment that holds `seq`. */
export function segmentAt(
  { queue, queueHead, sndUna, smss }: Readonly<Tcb>,
  seq: number,
): QueuedSegment | undefined {
  let low = queueHead;
  let high = queue.length;
  // None is longer than SMSS, so it stands no earlier than this. Where all are of full size, it stands here.
  const guess = low + Math.floor(Math.max(0, seqDiff(seq, sndUna)) / smss);
  if (guess < high) {
    const segment = queue[guess] as QueuedSegment;
    if (seqAfter(endOf(segment), seq)) return segment;
    low = guess + 1;
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (seqAfter(endOf(queue[middle] as QueuedSegment), seq)) high = middle;
    else low = middle + 1;
  }
  return queue[low];
}

/** The byte after the outstanding segment that holds `seq`. */
export function segmentEndAt(tcb: Readonly<Tcb>, seq: number): number {
  const segment = segmentAt(tcb, seq);
  return segment === undefined ? tcb.sndMax : endOf(segment);
}

/** The size of the new segment that could go now within `window` bytes of SND.UNA; 0 when none can. */
export function newSegmentBytes(tcb: Readonly<Tcb>, window = tcb.sndWnd): number {
  const wanted = Math.min(tcb.smss, tcb.unsentBytes);
  const usable = window - seqDiff(tcb.sndMax, tcb.sndUna);
  if (usable >= wanted) return wanted;
  return tcb.flightSize === 0 ? Math.max(0, Math.floor(usable)) : 0; // rfc9293/3.8.6.2.1/sender-sws
}
