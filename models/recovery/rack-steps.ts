import { covers } from '../../spec/ranges.js';
import { seqAfter, seqBefore, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { SECOND_US } from '../../spec/units.js';
import { indexAt, lineupOf, takeOut } from '../host/lineup.js';
import type { AckView, Tcb } from '../host/sender-world.js';
import { endOf, segmentAt } from '../host/tcb.js';
import { sackedEdge, segmentsOut, unsackedBytes } from './scoreboard.js';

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
  segments: lineupOf<Transmission>(),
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

const endSeqOf = ({ endSeq }: Transmission): number => endSeq;

/** RACK_sent_after() of RACK.segment and this one. */
function isOvertaken(rack: Readonly<Rack>, { xmitAtUs, endSeq }: Transmission): boolean {
  if (rack.xmitAtUs === null) return false;
  return rack.xmitAtUs > xmitAtUs || (rack.xmitAtUs === xmitAtUs && seqAfter(rack.endSeq, endSeq));
}

/** Removes what this ACK has delivered in full, and returns it in sequence. */
export function takeDelivered({ segments }: Rack, tcb: Seen, ack: Readonly<AckView>): Transmission[] {
  const edge = ack.sackedBytes === 0 ? tcb.sndUna : sackedEdge(tcb);
  const delivered = takeOut(
    segments,
    indexAt(segments, edge, endSeqOf),
    ({ seq, endSeq }) =>
      seqReaches(tcb.sndUna, endSeq) || covers(tcb.sacked, seqMax(seq, tcb.sndUna), endSeq),
  );
  const oldest = segments.items[segments.first];
  if (oldest !== undefined) oldest.seq = seqMax(oldest.seq, tcb.sndUna);
  return delivered;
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
  const segsSacked = segmentsOut(tcb) - (rack.segments.items.length - rack.segments.first);
  if (!rack.reorderingSeen && (tcb.lossRecovery !== 'none' || segsSacked >= tcb.dupThresh)) return 0;
  const minRttUs = rack.minRttUs ?? 0;
  return Math.min((rack.reoWndMult * minRttUs) / 4, Math.max(tcb.srttUs, minRttUs));
}

/** rfc8985/6.2/5. Returns how long the reordering timer has to run, or 0. */
export function detectLoss(rack: Rack, tcb: Seen): number {
  const waitUs = rack.rttUs + reoWndUs(rack, tcb);
  let timeoutUs = 0;
  const { items, first } = rack.segments;
  for (let at = first; at < items.length; at++) {
    const segment = items[at] as Transmission;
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

/** The first segment that is marked lost and passes `test`. No mark lies above an original that is still in flight. */
export function findLost(
  rack: Readonly<Rack>,
  test: (segment: Transmission) => boolean,
): Transmission | undefined {
  const { items, first } = rack.segments;
  for (let at = first; at < items.length; at++) {
    const segment = items[at] as Transmission;
    if (segment.isLost && test(segment)) return segment;
    if (!segment.isLost && !segment.isRetransmitted) break;
  }
  return undefined;
}

function countLost(rack: Rack, tcb: Seen): void {
  const { items, first } = rack.segments;
  rack.lostBytes = 0;
  for (let at = first; at < items.length; at++) {
    const { seq, endSeq, isLost, isRetransmitted } = items[at] as Transmission;
    if (isLost) rack.lostBytes += unsackedBytes(tcb, seq, endSeq);
    else if (!isRetransmitted) return;
  }
}

/** rfc8985/6.3/timeout. The host is about to drop its scoreboard, so every segment is listed again. */
export function markLossesOnTimeout(rack: Rack, tcb: Seen): void {
  const known = rack.segments;
  const waitUs = rack.rttUs + (rack.reorderingSeen ? reoWndUs(rack, tcb) : 0);
  const segments = tcb.queue.slice(tcb.queueHead).map((queued) => {
    const before = known.items[indexAt(known, queued.seq, endSeqOf)];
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
  rack.segments = lineupOf(segments);
  rack.lostBytes = segments.reduce((sum, each) => sum + (each.isLost ? lengthOf(each) : 0), 0);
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
  if (seqDiff(endSeq, seq) !== tcb.lastSentLength || rack.segments.items.at(-1)?.endSeq === endSeq) return;
  if (seq === tcb.sndUna) rack.fack = seq;
  const isRetransmitted = segmentAt(tcb, seq)?.retransmissions !== 0;
  rack.segments.items.push({
    seq,
    endSeq,
    xmitAtUs,
    tsval,
    isRetransmitted,
    isLost: false,
    wasSacked: false,
  });
}

/** rfc8985/6.1/transmit, for the segment that the host has just resent. */
export function recordResent(rack: Rack, tcb: Seen): void {
  const segment = rack.segments.items[indexAt(rack.segments, tcb.lastSentSeq, endSeqOf)];
  if (segment?.seq !== tcb.lastSentSeq || segmentAt(tcb, segment.seq)?.retransmissions === 0) return;
  if (segment.isLost) rack.lostBytes -= unsackedBytes(tcb, segment.seq, segment.endSeq);
  Object.assign(segment, { xmitAtUs: tcb.nowUs, tsval: tcb.tsval, isRetransmitted: true, isLost: false });
}
