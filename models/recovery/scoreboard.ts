import { NO_BLOCKS } from '../../spec/packet.js';
import { bytesWithin, firstHeld, type Range, rangeAt } from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqDiff, seqMax } from '../../spec/sequence.js';
import { edgeOfSackedBytes, sackedBytesBefore, sackedBytesFrom } from '../host/sack-tally.js';
import type { AckView, Tcb } from '../host/sender-world.js';

/** How many segments are outstanding, SACKed ones included. */
export function segmentsOut(tcb: Readonly<Tcb>): number {
  return tcb.queue.length - tcb.queueHead;
}

/** IsLost() holds for just the unSACKed bytes before this one (rfc6675/4/is-lost). */
export function lostEdge(tcb: Readonly<Tcb>): number {
  const { sacked, dupThresh } = tcb;
  const byBytes = edgeOfSackedBytes(tcb, (dupThresh - 1) * tcb.smss);
  const at = sacked.length - Math.max(1, Math.ceil(dupThresh));
  return at < firstHeld(sacked) ? byBytes : seqMax((sacked[at] as Range)[0], byBytes);
}

/** The scoreboard's ranges that this ACK's blocks lie in, if it has added to any. All that it has newly SACKed is there. */
export function reportedRanges(tcb: Readonly<Tcb>, ack: Readonly<AckView>): readonly Range[] {
  if (ack.sackedBytes === 0) return NO_BLOCKS;
  const ranges: Range[] = [];
  for (const block of ack.packet.sack) {
    const range = rangeAt(tcb.sacked, seqMax(block[0], tcb.sndUna));
    if (range !== undefined && !ranges.includes(range)) ranges.push(range);
  }
  return ranges;
}

/** The bytes from `left` to `right` that are not SACKed. */
export function unsackedBytes(tcb: Readonly<Tcb>, left: number, right: number): number {
  return Math.max(0, seqDiff(right, left)) - bytesWithin(tcb.sacked, left, right);
}

/** rfc6675/4/set-pipe. Everything unSACKed before `resentEdge` has been resent. */
export function pipeBytes(tcb: Readonly<Tcb>, resentEdge: number, lostBefore = lostEdge(tcb)): number {
  const resentBytes = Math.max(0, seqDiff(resentEdge, tcb.sndUna)) - sackedBytesBefore(tcb, resentEdge);
  return Math.max(0, seqDiff(tcb.sndMax, lostBefore)) - sackedBytesFrom(tcb, lostBefore) + resentBytes;
}

/** The first outstanding byte from `seq` on that is not SACKed. */
export function nextHole(tcb: Readonly<Tcb>, seq: number): number {
  const from = seqMax(seq, tcb.sndUna);
  return rangeAt(tcb.sacked, from)?.[1] ?? from;
}

/** The byte after the highest that is SACKed or acknowledged. */
export function sackedEdge(tcb: Readonly<Tcb>): number {
  return tcb.sacked.at(-1)?.[1] ?? tcb.sndUna;
}

/** The highest outstanding byte that is not SACKed; null when there is none. */
export function lastHole(tcb: Readonly<Tcb>): number | null {
  const top = tcb.sacked.at(-1);
  const end = top?.[1] === tcb.sndMax ? top[0] : tcb.sndMax;
  return seqBefore(tcb.sndUna, end) ? seqAdd(end, -1) : null;
}

/** Whether holes count as lost at once. A raised threshold turns that off (linux-reordering/4.1.2/no-fack). */
function usesFack(tcb: Readonly<Tcb>): boolean {
  return tcb.sack && tcb.dupThresh <= 3;
}

/** tail-loss-probe-study/2.4/fack */
export function forwardAckShowsLoss(tcb: Readonly<Tcb>): boolean {
  if (usesFack(tcb) && seqDiff(sackedEdge(tcb), tcb.sndUna) > 3 * tcb.smss) return true;
  return seqBefore(tcb.sndUna, lostEdge(tcb));
}

/** As `lostEdge`, for a sender that uses FACK while it may. */
export function forwardLostEdge(tcb: Readonly<Tcb>): number {
  return usesFack(tcb) ? sackedEdge(tcb) : lostEdge(tcb);
}
