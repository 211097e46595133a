import type { Laws } from '../../../spec/laws.js';
import { bytesWithin, covers, type Range } from '../../../spec/ranges.js';
import type { Ledger, Piece, Step } from './ledger.js';
import { firstSegmentIndex, isOvertaken, pieceIndex } from './pieces.js';

/** The byte after the highest that is SACKed or acknowledged. */
export function sackedEdge(ledger: Readonly<Ledger>): number {
  return ledger.sacked.at(-1)?.[1] ?? ledger.una;
}

/** The unSACKed bytes before this one may be taken for lost (rfc6675/4/is-lost). */
export function lostEdge(ledger: Readonly<Ledger>, laws: Laws): number {
  if (laws.evidence.includes('time')) return sackedEdge(ledger);
  const { sacked } = ledger;
  let bytes = 0;
  for (let index = sacked.length - 1; index >= 0; index--) {
    const block = sacked[index] as Range;
    bytes += block[1] - block[0];
    if (sacked.length - index >= laws.dupThresh || bytes > (laws.dupThresh - 1) * ledger.mss) return block[0];
  }
  return ledger.una;
}

export function unsackedBytes(ledger: Readonly<Ledger>, left: number, right: number): number {
  return Math.max(0, right - left) - bytesWithin(ledger.sacked, left, right);
}

/** What is neither SACKed nor overtaken (rfc8985/6.2/5). */
function unovertakenBytes(ledger: Readonly<Ledger>): number {
  let bytes = 0;
  for (let index = ledger.head; index < ledger.pieces.length; index++) {
    const piece = ledger.pieces[index] as Piece;
    if (isOvertaken(ledger, piece)) continue;
    const left = Math.max(piece.left, ledger.una);
    // All that lies above an original was sent later still.
    if (piece.copies === 1) return bytes + unsackedBytes(ledger, left, ledger.max);
    bytes += unsackedBytes(ledger, left, piece.right);
  }
  return bytes;
}

/** The unSACKed bytes before this one may be taken to have left the network. */
function goneEdge(ledger: Readonly<Ledger>, laws: Laws, nowUs: number): number {
  const beganEarly =
    laws.evidence.includes('small-flight') &&
    ledger.phase === 'fast' &&
    (ledger.episode?.fast?.flight ?? 0) < 4 * ledger.mss;
  let edge =
    beganEarly || laws.evidence.includes('forward-ack') ? sackedEdge(ledger) : lostEdge(ledger, laws);
  if (ledger.phase === 'timeout') return Math.max(edge, ledger.recoveryPoint);
  if (ledger.phase === 'fast' && laws.evidence.includes('small-flight'))
    edge = Math.max(edge, ledger.resentEdge);
  if (ledger.phase === 'open' || !laws.evidence.includes('overdue')) return edge;
  for (let index = pieceIndex(ledger, edge); index < ledger.pieces.length; index++) {
    const piece = ledger.pieces[index] as Piece;
    if (nowUs - piece.firstSentAtUs <= laws.minRtoUs) break;
    edge = piece.right;
  }
  return edge;
}

/** The least that a sender may believe to be in the network (rfc6675/4/set-pipe). */
export function pipeBytes(ledger: Readonly<Ledger>, laws: Laws, nowUs = 0): number {
  if (laws.evidence.includes('time')) return unovertakenBytes(ledger);
  const resentBytes = ledger.phase === 'open' ? 0 : unsackedBytes(ledger, ledger.una, ledger.resentEdge);
  const edge = goneEdge(ledger, laws, nowUs);
  if (ledger.sack) return unsackedBytes(ledger, edge, ledger.max) + resentBytes;
  const originalBytes = ledger.max - Math.max(edge, ledger.phase === 'open' ? 0 : ledger.resentEdge);
  return Math.max(0, originalBytes - ledger.duplicatedSegments * ledger.mss) + resentBytes;
}

/** rfc5827/3.2/conditions. Whether new data could have gone is for the algorithm's own property to judge. */
function isSmallFlight(ledger: Readonly<Ledger>): boolean {
  const isHeard = ledger.dupAcks > 0 || ledger.sacked.length > 0;
  return isHeard && ledger.max - ledger.una < 4 * ledger.mss;
}

/** Whether the ACKs so far justify a fast retransmit of the first unacknowledged segment. */
export function hasLossEvidence(ledger: Readonly<Ledger>, laws: Laws, mayBeEarly = true): boolean {
  const { evidence, dupThresh } = laws;
  if (evidence.includes('duplicate-acks') && ledger.dupAcks >= dupThresh) return true;
  if (evidence.includes('sack') && ledger.sackDupAcks >= dupThresh) return true;
  if (evidence.includes('forward-ack') && sackedEdge(ledger) - ledger.una > 3 * ledger.mss) return true;
  if (mayBeEarly && evidence.includes('small-flight') && isSmallFlight(ledger)) return true;
  return (evidence.includes('sack') || evidence.includes('time')) && lostEdge(ledger, laws) > ledger.una;
}

export function sackedBytes({ sacked }: Readonly<Ledger>): number {
  return sacked.reduce((sum, [left, right]) => sum + right - left, 0);
}

/** The segments that are SACKed in full. */
export function sackedSegments(ledger: Readonly<Ledger>): number {
  const { pieces, sacked } = ledger;
  return pieces.slice(firstSegmentIndex(ledger)).filter(({ left, right }) => covers(sacked, left, right))
    .length;
}

/** Whether the trace shows that the data and the receive window allowed a new segment at this step. */
export function canSendNew(ledger: Readonly<Ledger>, { before }: Readonly<Step>): boolean {
  const bytes = Math.min(ledger.mss, ledger.written - before.max);
  const isWindowSure = !ledger.struck.includes('ack-reorder') && !ledger.struck.includes('duplicate');
  return (
    ledger.knows.writes && isWindowSure && bytes > 0 && before.max + bytes <= ledger.una + ledger.lastWindow
  );
}

/** The least round trip so far, after this step. An ambiguous ACK can only make it too low. */
export function leastRttUs(
  beforeUs: number | null,
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
): number | null {
  if (step.ackedBytes + step.sackedBytes === 0) return beforeUs;
  return Math.min(beforeUs ?? Number.POSITIVE_INFINITY, step.timeUs - ledger.overtakerAtUs);
}
