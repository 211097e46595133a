import type { Laws } from '../../../spec/laws.js';
import { bytesWithin, firstHeld, type Range } from '../../../spec/ranges.js';
import { hasOnly, type Ledger } from './ledger.js';
import { overtakenEdge } from './overtaking.js';
import { segmentsEndingIn, segmentsOut } from './pieces.js';
import { flightOf, type Step } from './step.js';

// What a sender may conclude from its ACKs about which data is lost.

/** The byte after the highest that is SACKed or acknowledged. */
export function sackedEdge(ledger: Readonly<Ledger>): number {
  return ledger.sackedBytes > 0 ? (ledger.sacked[ledger.sacked.length - 1] as Range)[1] : ledger.una;
}

export function unsackedBytes(ledger: Readonly<Ledger>, left: number, right: number): number {
  if (left <= ledger.una && right >= sackedEdge(ledger))
    return Math.max(0, right - left) - ledger.sackedBytes;
  return Math.max(0, right - left) - bytesWithin(ledger.sacked, left, right);
}

/** The unSACKed bytes before this one may be taken for lost (rfc6675/4/is-lost), in the sender's own segments. */
export function lostEdge(ledger: Readonly<Ledger>, { dupThresh }: Laws): number {
  const { sacked, largestSegment } = ledger;
  let bytes = 0;
  let segments = 0;
  for (let index = sacked.length - 1; index >= firstHeld(sacked); index--) {
    const [left, right] = sacked[index] as Range;
    bytes += right - left;
    if (bytes > (dupThresh - 1) * largestSegment) return left;
    segments += Math.max(1, segmentsEndingIn(ledger, left, right));
    if (segments >= dupThresh) return left;
  }
  return ledger.una;
}

/** The segments that are SACKed, counted until there are `enough`. */
export function sackedSegments(ledger: Readonly<Ledger>, enough: number): number {
  const { sacked } = ledger;
  let segments = 0;
  for (let index = sacked.length - 1; index >= firstHeld(sacked) && segments < enough; index--)
    segments += segmentsEndingIn(ledger, ...(sacked[index] as Range));
  return segments;
}

/** rfc5827/3.1/conditions and 3.2. Whether new data could have gone is for the algorithm's own property to judge. */
function showsLossInSmallFlight(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { mss, sackedBytes } = ledger;
  const flight = flightOf(ledger, step);
  const segments = Math.min(segmentsOut(ledger, step), Math.ceil(flight / mss));
  if (segments > laws.dupThresh) return false;
  if (Math.max(ledger.mostDupAcks, ledger.sackDupAcks) >= Math.max(1, segments - 1)) return true;
  return sackedBytes > 0 && (sackedBytes >= flight - mss || laws.evidence.includes('small-flight-any-sack'));
}

/** Whether the ACKs since `una` moved justify a fast recovery without early retransmit. */
export function hasPlainEvidence(ledger: Readonly<Ledger>, laws: Laws): boolean {
  const { evidence, dupThresh } = laws;
  if (evidence.includes('duplicate-acks') && ledger.mostDupAcks >= dupThresh) return true;
  if (evidence.includes('forward-ack') && sackedEdge(ledger) - ledger.una > 3 * ledger.mss) return true;
  if (evidence.includes('time') && overtakenEdge(ledger) > ledger.una) return true;
  if (!evidence.includes('sack')) return false;
  // Where the receiver has reneged, a block that starts at SND.UNA counts towards IsLost as well.
  const isReneged = bytesWithin(ledger.sacked, ledger.una, ledger.una + 1) > 0;
  const isEnough = isReneged && ledger.sackedBytes > (dupThresh - 1) * ledger.largestSegment;
  return ledger.sackDupAcks >= dupThresh || isEnough || lostEdge(ledger, laws) > ledger.una;
}

/** Whether the ACKs since `una` moved justify a fast recovery. */
export function hasLossEvidence(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (hasPlainEvidence(ledger, laws)) return true;
  return laws.evidence.includes('small-flight') && showsLossInSmallFlight(ledger, step, laws);
}

/** The new data that waits from `from` on, and that the receive window is sure to have room for. */
export function waitingBytes(ledger: Readonly<Ledger>, from: number): number {
  const isWindowSure = hasOnly(ledger, 'loss', 'ack-loss', 'spike', 'reorder', 'corrupt', 'renege');
  if (!ledger.knows.writes || !isWindowSure) return 0;
  return Math.max(0, Math.min(ledger.written, ledger.una + ledger.lastWindow) - from);
}

/** Whether the trace shows that the data and the receive window allowed a new segment at this step. */
export function canSendNew(ledger: Readonly<Ledger>, { before }: Readonly<Step>): boolean {
  const bytes = Math.min(ledger.mss, ledger.written - before.max);
  return bytes > 0 && waitingBytes(ledger, before.max) >= bytes;
}

/** Whether something that was sent during a timeout's recovery has been overtaken, which is a new sign of congestion. */
export function showsLostCopy(ledger: Readonly<Ledger>, { overtakesResend, sends }: Readonly<Step>): boolean {
  if (ledger.phase !== 'timeout') return false;
  if (overtakesResend || sends.some((sent) => sent.wasOvertaken && sent.earlierCopies > 1)) return true;
  return unsackedBytes(ledger, Math.max(ledger.una, ledger.recoveryPoint), overtakenEdge(ledger)) > 0;
}
