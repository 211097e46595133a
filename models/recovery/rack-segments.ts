// RACK's record of each segment, in order of sending, as the end of RFC 8985, 6.2 suggests.
import { appended } from '../../spec/data.js';
import { covers } from '../../spec/ranges.js';
import { seqBefore, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { countWhile, itemAt } from '../host/gap-list.js';
import { addTo, findIn, type Runs, takeOut, takeOutBefore } from '../host/runs.js';
import type { AckView, Tcb } from '../host/sender-world.js';
import { endOf, segmentAt } from '../host/tcb.js';
import { reportedRanges, unsackedBytes } from './scoreboard.js';

/** The last transmission of a segment that is neither acknowledged nor SACKed (RFC 8985, 5.2). */
export interface Transmission {
  seq: number;
  endSeq: number;
  xmitAtUs: number;
  tsval: number;
  isRetransmitted: boolean;
  /** Those of its bytes that are not SACKed, once it is marked lost. */
  lostBytes: number;
  /** It was SACKed before a timeout dropped the scoreboard. */
  wasSacked: boolean;
}

/** The segments, and the sum of their `lostBytes`. */
export interface Segments {
  segments: Runs<Transmission>;
  lostBytes: number;
}

type Seen = Readonly<Tcb>;

export const isLost = ({ lostBytes }: Transmission): boolean => lostBytes > 0;

/** The bytes of a segment. */
export const lengthOf = ({ seq, endSeq }: Transmission): number => seqDiff(endSeq, seq);

/** A run holds originals or retransmissions, and those that are lost come first. */
const follows = (last: Transmission, next: Transmission): boolean =>
  next.xmitAtUs >= last.xmitAtUs &&
  next.isRetransmitted === last.isRetransmitted &&
  (isLost(last) || !isLost(next));

function setLostBytes(rack: Segments, segment: Transmission, bytes: number): void {
  rack.lostBytes += bytes - segment.lostBytes;
  segment.lostBytes = bytes;
}

export function markLost(rack: Segments, tcb: Seen, segment: Transmission): void {
  setLostBytes(rack, segment, unsackedBytes(tcb, segment.seq, segment.endSeq));
}

export function clearMarks(rack: Segments): void {
  for (const run of rack.segments) for (const segment of run.items) segment.lostBytes = 0;
  rack.lostBytes = 0;
}

/** Removes what this ACK has delivered in full, and returns it in sequence. */
export function takeDelivered(rack: Segments, tcb: Seen, ack: Readonly<AckView>): readonly Transmission[] {
  let delivered: Transmission[] | undefined;
  const isDelivered = (segment: Transmission): boolean => {
    if (
      seqReaches(tcb.sndUna, segment.endSeq) ||
      covers(tcb.sacked, seqMax(segment.seq, tcb.sndUna), segment.endSeq)
    ) {
      setLostBytes(rack, segment, 0);
      delivered = appended(delivered, segment);
      return true;
    }
    segment.seq = seqMax(segment.seq, tcb.sndUna);
    if (isLost(segment)) markLost(rack, tcb, segment);
    return false;
  };
  const isInOrder = rack.segments.length === 1 && ack.sackedBytes === 0;
  takeOutBefore(rack.segments, tcb.sndUna, isDelivered);
  if (ack.sackedBytes > 0)
    for (const [left, right] of reportedRanges(tcb, ack)) takeOut(rack.segments, left, right, isDelivered);
  if (delivered === undefined) return [];
  return isInOrder || delivered.length < 2 ? delivered : delivered.sort((a, b) => seqDiff(a.seq, b.seq));
}

/** The lowest segment that is marked lost. */
export function firstLost({ segments }: Readonly<Segments>): Transmission | undefined {
  let first: Transmission | undefined;
  for (const run of segments) {
    const oldest = itemAt(run, 0);
    if (isLost(oldest) && (first === undefined || seqBefore(oldest.seq, first.seq))) first = oldest;
  }
  return first;
}

/** Whether a lost segment passes a test which, if one passes it, all later ones of its run pass too. */
export function someLost(
  { segments }: Readonly<Segments>,
  isLate: (segment: Transmission) => boolean,
): boolean {
  return segments.some((run) => {
    const lost = countWhile(run, isLost);
    return lost > 0 && isLate(itemAt(run, lost - 1));
  });
}

/** Lists every outstanding segment again, SACKed or not. Those that were marked lost stay so, and those that `isDue` join them. */
export function relist(rack: Segments, tcb: Seen, isDue: (segment: Transmission) => boolean): void {
  const known = rack.segments;
  rack.segments = [];
  rack.lostBytes = 0;
  for (const queued of tcb.queue.slice(tcb.queueHead)) {
    const before = findIn(known, queued.seq);
    const segment = {
      seq: queued.seq,
      endSeq: endOf(queued),
      xmitAtUs: queued.lastSentAtUs,
      tsval: before?.tsval ?? queued.firstTsval,
      isRetransmitted: queued.retransmissions > 0,
      lostBytes: 0,
      wasSacked: before?.wasSacked ?? true,
    };
    if ((before !== undefined && isLost(before)) || isDue(segment))
      setLostBytes(rack, segment, queued.length);
    addTo(rack.segments, segment, follows);
  }
}

/** rfc8985/6.1/transmit, for the new segment that the host has just sent. */
export function recordSent({ segments }: Segments, tcb: Seen): void {
  const { lastSentSeq: seq, sndMax: endSeq, nowUs: xmitAtUs, tsval } = tcb;
  const isRetransmitted = segmentAt(tcb, seq)?.retransmissions !== 0;
  addTo(segments, { seq, endSeq, xmitAtUs, tsval, isRetransmitted, lostBytes: 0, wasSacked: false }, follows);
}

/** rfc8985/6.1/transmit, for the segment that the host has just resent. */
export function recordResent(rack: Segments, tcb: Seen): void {
  const segment = findIn(rack.segments, tcb.lastSentSeq);
  if (segment?.seq !== tcb.lastSentSeq) return;
  takeOut(rack.segments, segment.seq, segment.endSeq, () => true);
  setLostBytes(rack, segment, 0);
  segment.xmitAtUs = tcb.nowUs;
  segment.tsval = tcb.tsval;
  segment.isRetransmitted = true;
  addTo(rack.segments, segment, follows);
}
