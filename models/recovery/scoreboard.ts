import { bytesWithin, type Range, rangeAt } from '../../spec/ranges.js';
import { seqAdd, seqBefore, seqDiff, seqMax } from '../../spec/sequence.js';
import { sackedBytesBefore } from '../host/sack-tally.js';
import type { Tcb } from '../host/sender-world.js';

/** How many segments are outstanding, SACKed ones included. */
export function segmentsOut(tcb: Readonly<Tcb>): number {
  return tcb.queue.length - tcb.queueHead;
}

/** IsLost() holds for just the unSACKed bytes before this one (rfc6675/4/is-lost). */
export function lostEdge(tcb: Readonly<Tcb>): number {
  let bytesAbove = 0;
  for (let blocks = 1; blocks <= tcb.sacked.length; blocks++) {
    const [left, right] = tcb.sacked[tcb.sacked.length - blocks] as Range;
    bytesAbove += seqDiff(right, left);
    if (blocks >= tcb.dupThresh || bytesAbove > (tcb.dupThresh - 1) * tcb.smss) return left;
  }
  return tcb.sndUna;
}

/** The bytes from `left` to `right` that are not SACKed. */
export function unsackedBytes(tcb: Readonly<Tcb>, left: number, right: number): number {
  return Math.max(0, seqDiff(right, left)) - bytesWithin(tcb.sacked, left, right);
}

/** rfc6675/4/set-pipe. Everything unSACKed before `resentEdge` has been resent. */
export function pipeBytes(tcb: Readonly<Tcb>, resentEdge: number, lostBefore = lostEdge(tcb)): number {
  const resentBytes = Math.max(0, seqDiff(resentEdge, tcb.sndUna)) - sackedBytesBefore(tcb, resentEdge);
  return unsackedBytes(tcb, lostBefore, tcb.sndMax) + resentBytes;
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
