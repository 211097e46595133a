import { covers } from '../../spec/ranges.js';
import { seqAfter, seqBefore, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { SECOND_US } from '../../spec/units.js';
import type { AckView, Tcb } from '../host/sender-world.js';
import { endOf, segmentAt } from '../host/tcb.js';
import { segmentsOut, unsackedBytes } from './scoreboard.js';

const MIN_RTT_WINDOW_US = 300 * SECOND_US;
const RECOVERIES_TO_PERSIST = 16;

/** The last transmission of a segment that is neither acknowledged nor SACKed (RFC 8985, 5.2). */
export interface Transmission {
  seq: number;
  endSeq: number;
  xmitAtUs: number;
  tsval: number;
  isRetransmitted: boolean;
  isLost: boolean;
  /** It was SACKed before a timeout dropped the scoreboard. */
  wasSacked: boolean;
}

/** RFC 8985, 5.3, and what the recovery needs beside it. */
export const RACK_CONTEXT = {
  segments: [] as Transmission[],
  xmitAtUs: null as number | null,
  endSeq: 0,
  rttUs: 0,
  minRttUs: null as number | null,
  minRttAtUs: 0,
  fack: 0,
  reorderingSeen: false,
  reoWndMult: 1,
  reoWndPersist: 0,
  dsackRound: null as number | null,
  lostBytes: 0,
  reducedAtUs: 0,
};

type Rack = typeof RACK_CONTEXT;
type Seen = Readonly<Tcb>;

/** The index of the first segment that ends after `seq`. */
function indexAt(segments: readonly Transmission[], seq: number): number {
  let low = 0;
  let high = segments.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (seqAfter((segments[middle] as Transmission).endSeq, seq)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** RACK_sent_after() of RACK.segment and this one. */
function isOvertaken(rack: Readonly<Rack>, { xmitAtUs, endSeq }: Transmission): boolean {
  if (rack.xmitAtUs === null) return false;
  return rack.xmitAtUs > xmitAtUs || (rack.xmitAtUs === xmitAtUs && seqAfter(rack.endSeq, endSeq));
}

/** Removes what this ACK has delivered in full, and returns it in sequence. */
export function takeDelivered({ segments }: Rack, tcb: Seen, ack: Readonly<AckView>): Transmission[] {
  const delivered: Transmission[] = [];
  while (segments[0] !== undefined && seqReaches(tcb.sndUna, segments[0].endSeq))
    delivered.push(segments.shift() as Transmission);
  if (segments[0] !== undefined) segments[0].seq = seqMax(segments[0].seq, tcb.sndUna);
  if (ack.sackedBytes === 0) return delivered;
  for (const [left, right] of ack.packet.sack) {
    let at = indexAt(segments, left);
    for (let each = segments[at]; each !== undefined && seqBefore(each.seq, right); each = segments[at]) {
      if (covers(tcb.sacked, each.seq, each.endSeq)) delivered.push(...segments.splice(at, 1));
      else at++;
    }
  }
  return delivered.sort((a, b) => (seqBefore(a.seq, b.seq) ? -1 : 1));
}

/** rfc8985/6.2/1 */
export function updateMinRtt(rack: Rack, tcb: Seen, delivered: readonly Transmission[]): void {
  for (const { xmitAtUs, isRetransmitted, wasSacked } of delivered) {
    if (isRetransmitted || wasSacked) continue;
    const rttUs = tcb.nowUs - xmitAtUs;
    if (rack.minRttUs !== null && rttUs > rack.minRttUs && tcb.nowUs - rack.minRttAtUs < MIN_RTT_WINDOW_US)
      continue;
    rack.minRttUs = rttUs;
    rack.minRttAtUs = tcb.nowUs;
  }
}

/** rfc8985/6.2/2-ambiguous */
function isAmbiguous(rack: Rack, tcb: Seen, tsecr: number | undefined, segment: Transmission): boolean {
  if (!segment.isRetransmitted) return segment.wasSacked;
  const isCumulative = seqReaches(tcb.sndUna, segment.endSeq);
  if (tcb.timestamps && tsecr !== undefined && isCumulative && seqBefore(tsecr, segment.tsval)) return true;
  return rack.minRttUs === null || tcb.nowUs - segment.xmitAtUs < rack.minRttUs;
}

/** rfc8985/6.2/2. Of the RFC's loop in order of sending, only the last round leaves a trace. */
export function updateSegment(
  rack: Rack,
  tcb: Seen,
  tsecr: number | undefined,
  delivered: readonly Transmission[],
): void {
  let latest: Transmission | undefined;
  for (const segment of delivered) {
    if (!isAmbiguous(rack, tcb, tsecr, segment) && segment.xmitAtUs >= (latest?.xmitAtUs ?? 0))
      latest = segment;
  }
  if (latest === undefined) return;
  rack.rttUs = tcb.nowUs - latest.xmitAtUs;
  if (isOvertaken(rack, latest)) return;
  rack.xmitAtUs = latest.xmitAtUs;
  rack.endSeq = latest.endSeq;
}

/** rfc8985/6.2/3 */
export function detectReordering(rack: Rack, delivered: readonly Transmission[]): void {
  for (const { endSeq, isRetransmitted, wasSacked } of delivered) {
    if (seqAfter(endSeq, rack.fack)) rack.fack = endSeq;
    else if (!isRetransmitted && !wasSacked) rack.reorderingSeen = true;
  }
}

/** rfc8985/6.2/4-dsack */
export function adaptToDsack(rack: Rack, tcb: Seen, hasDsack: boolean): void {
  if (rack.dsackRound !== null && seqReaches(tcb.sndUna, rack.dsackRound)) rack.dsackRound = null;
  if (rack.dsackRound === null && hasDsack) {
    rack.dsackRound = tcb.sndMax;
    rack.reoWndMult++;
    rack.reoWndPersist = RECOVERIES_TO_PERSIST;
  } else if (tcb.lossRecovery !== 'none' && seqReaches(tcb.sndUna, tcb.recoveryPoint)) {
    rack.reoWndPersist = Math.max(0, rack.reoWndPersist - 1);
    if (rack.reoWndPersist === 0) rack.reoWndMult = 1;
  }
}

/** rfc8985/6.2/4 */
function reoWndUs(rack: Readonly<Rack>, tcb: Seen): number {
  const segsSacked = segmentsOut(tcb) - rack.segments.length;
  if (!rack.reorderingSeen && (tcb.lossRecovery !== 'none' || segsSacked >= tcb.dupThresh)) return 0;
  const minRttUs = rack.minRttUs ?? 0;
  return Math.min((rack.reoWndMult * minRttUs) / 4, Math.max(tcb.srttUs, minRttUs));
}

/** rfc8985/6.2/5. Returns how long the reordering timer has to run, or 0. */
export function detectLoss(rack: Rack, tcb: Seen): number {
  const waitUs = rack.rttUs + reoWndUs(rack, tcb);
  let timeoutUs = 0;
  for (const segment of rack.segments) {
    if (segment.isLost) continue;
    if (isOvertaken(rack, segment)) {
      const remainingUs = segment.xmitAtUs + waitUs - tcb.nowUs;
      if (remainingUs <= 0) segment.isLost = true;
      else timeoutUs = Math.max(remainingUs, timeoutUs);
    } else if (!segment.isRetransmitted) break; // All that lies above it was sent later still.
  }
  countLost(rack, tcb);
  return timeoutUs;
}

/** Sums the marks, none of which lies above an original that is still in flight. */
function countLost(rack: Rack, tcb: Seen): void {
  rack.lostBytes = 0;
  for (const { seq, endSeq, isLost, isRetransmitted } of rack.segments) {
    if (isLost) rack.lostBytes += unsackedBytes(tcb, seq, endSeq);
    else if (!isRetransmitted) return;
  }
}

/** rfc8985/6.3/timeout. The host is about to drop its scoreboard, so every segment is listed again. */
export function markLossesOnTimeout(rack: Rack, tcb: Seen): void {
  const known = rack.segments;
  const waitUs = rack.rttUs + (rack.reorderingSeen ? reoWndUs(rack, tcb) : 0);
  rack.segments = tcb.queue.slice(tcb.queueHead).map((queued) => {
    const before = known[indexAt(known, queued.seq)];
    const isKnown = before?.endSeq === endOf(queued);
    return {
      seq: queued.seq,
      endSeq: endOf(queued),
      xmitAtUs: queued.lastSentAtUs,
      tsval: isKnown ? before.tsval : queued.firstTsval,
      isRetransmitted: queued.retransmissions > 0,
      isLost:
        (isKnown && before.isLost) || queued.seq === tcb.sndUna || queued.lastSentAtUs + waitUs <= tcb.nowUs,
      wasSacked: !isKnown || before.wasSacked,
    };
  });
  rack.lostBytes = rack.segments.reduce((sum, each) => sum + (each.isLost ? lengthOf(each) : 0), 0);
}

/** The bytes of a segment. */
export function lengthOf({ seq, endSeq }: Transmission): number {
  return seqDiff(endSeq, seq);
}

// A machine hears of its own sends only after its loop has ended. So it records them at once, and these
// two must do nothing when they are called again.

/** rfc8985/6.1/transmit, for the new segment that the host has just sent. */
export function recordSent(rack: Rack, tcb: Seen): void {
  const { lastSentSeq: seq, sndMax: endSeq, nowUs: xmitAtUs, tsval } = tcb;
  if (seqDiff(endSeq, seq) !== tcb.lastSentLength || rack.segments.at(-1)?.endSeq === endSeq) return;
  if (seq === tcb.sndUna) rack.fack = seq;
  const isRetransmitted = segmentAt(tcb, seq)?.retransmissions !== 0;
  rack.segments.push({ seq, endSeq, xmitAtUs, tsval, isRetransmitted, isLost: false, wasSacked: false });
}

/** rfc8985/6.1/transmit, for the segment that the host has just resent. */
export function recordResent(rack: Rack, tcb: Seen): void {
  const segment = rack.segments[indexAt(rack.segments, tcb.lastSentSeq)];
  if (segment?.seq !== tcb.lastSentSeq || segmentAt(tcb, segment.seq)?.retransmissions === 0) return;
  if (segment.isLost) rack.lostBytes -= unsackedBytes(tcb, segment.seq, segment.endSeq);
  Object.assign(segment, { xmitAtUs: tcb.nowUs, tsval: tcb.tsval, isRetransmitted: true, isLost: false });
}
