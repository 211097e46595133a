// SetPipe() and IsLost() count SACKed bytes on every ACK. After a slow start that lost every other
// segment of a large window, counting afresh would take time in the square of the window.
import { bytesWithin, firstEndingAfter, type Range, type Ranges } from '../../spec/ranges.js';
import { seqDiff, seqMax, seqMin } from '../../spec/sequence.js';
import type { Tcb } from './sender-world.js';

/** A scoreboard of more ranges than this keeps its last counts. */
const LONG_SCOREBOARD = 32;

/** The SACKed bytes before `seq`. */
interface Count {
  seq: number;
  bytes: number;
}

/** The last count from the bottom, and the last from the top: true for as long as the other two match the `Tcb`. */
export interface SackTally {
  readonly counts: readonly [lower: Count, upper: Count];
  sndUna: number;
  sackedBytes: number;
}

/** Only a cache, so it stands outside the state that is copied and compared. */
const tallies = new WeakMap<Ranges, SackTally>();

/** The tally that whoever changes the scoreboard should keep up to date, if there is one. */
export function tallyOf(tcb: Readonly<Tcb>): SackTally | undefined {
  const tally = tcb.sacked.length > LONG_SCOREBOARD ? tallies.get(tcb.sacked) : undefined;
  return tally?.sndUna === tcb.sndUna && tally.sackedBytes === tcb.sackedBytes ? tally : undefined;
}

function startTally({ sacked, sndUna, sndMax, sackedBytes }: Readonly<Tcb>): SackTally {
  const counts = [
    { seq: sndUna, bytes: 0 },
    { seq: sndMax, bytes: sackedBytes },
  ] as const;
  const tally = { counts, sndUna, sackedBytes };
  tallies.set(sacked, tally);
  return tally;
}

/** SND.UNA has moved to `upTo`, past `sackedBytes` that were SACKed. */
export function tallyAdvance(tally: SackTally, upTo: number, sackedBytes: number): void {
  for (const count of tally.counts) {
    count.seq = seqMax(count.seq, upTo);
    count.bytes = Math.max(0, count.bytes - sackedBytes);
  }
  tally.sndUna = upTo;
  tally.sackedBytes -= sackedBytes;
}

/** A block is about to be added to `sacked`. */
export function tallyBlock(tally: SackTally, sacked: Ranges, left: number, right: number): void {
  const newBytes = (to: number): number => Math.max(0, seqDiff(to, left)) - bytesWithin(sacked, left, to);
  const allBytes = newBytes(right);
  if (allBytes === 0) return;
  for (const count of tally.counts) count.bytes += newBytes(seqMin(right, count.seq));
  tally.sackedBytes += allBytes;
}

/** Moves a count to `seq`, and returns it. */
function countAt(count: Count, sacked: Ranges, seq: number): number {
  count.bytes += bytesWithin(sacked, count.seq, seq) - bytesWithin(sacked, seq, count.seq);
  count.seq = seq;
  return count.bytes;
}

const countsOf = (tcb: Readonly<Tcb>): SackTally['counts'] => (tallyOf(tcb) ?? startTally(tcb)).counts;

/** How many bytes before `seq` are SACKed. */
export function sackedBytesBefore(tcb: Readonly<Tcb>, seq: number): number {
  const { sacked, sndUna } = tcb;
  if (sacked.length <= LONG_SCOREBOARD || seq === sndUna) return bytesWithin(sacked, sndUna, seq);
  return countAt(countsOf(tcb)[0], sacked, seq);
}

/** How many bytes from `seq` on are SACKed. */
export function sackedBytesFrom(tcb: Readonly<Tcb>, seq: number): number {
  const { sacked, sackedBytes } = tcb;
  if (seq === tcb.sndUna) return sackedBytes;
  if (sacked.length <= LONG_SCOREBOARD) return bytesWithin(sacked, seq, tcb.sndMax);
  return sackedBytes - countAt(countsOf(tcb)[1], sacked, seq);
}

/** The left edge of the highest range from which on more than `bytes` are SACKed; SND.UNA when there is none. */
export function edgeOfSackedBytes(tcb: Readonly<Tcb>, bytes: number): number {
  const { sacked } = tcb;
  if (sacked.length === 0 || tcb.sackedBytes <= bytes) return tcb.sndUna;
  const last = sacked.length - 1;
  const leftAt = (index: number): number => (sacked[index] as Range)[0];
  const lengthAt = (index: number): number => seqDiff((sacked[index] as Range)[1], leftAt(index));
  let at = last < LONG_SCOREBOARD ? last : Math.min(last, firstEndingAfter(sacked, countsOf(tcb)[1].seq));
  let above = at === last ? lengthAt(at) : sackedBytesFrom(tcb, leftAt(at));
  while (at < last && above - lengthAt(at) > bytes) above -= lengthAt(at++);
  while (above <= bytes) above += lengthAt(--at);
  // The next search starts from here.
  if (last >= LONG_SCOREBOARD) sackedBytesFrom(tcb, leftAt(at));
  return leftAt(at);
}
