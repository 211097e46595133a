import { rangeAt } from '../../../spec/ranges.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { Ledger, Piece, Step } from './ledger.js';

/** A sequence number on the wire, as an offset. */
export function offsetOf(ledger: Readonly<Ledger>, seq: number): number {
  return ledger.una + seqDiff(seq, ledger.firstSeq + ledger.una);
}

/** An offset, as the sequence number on the wire that people will look for. */
export function wireSeq(ledger: Readonly<Ledger>, offset: number): number {
  return (ledger.firstSeq + offset) >>> 0;
}

/** The index of the first outstanding piece that ends after `offset`. */
export function pieceIndex({ pieces, head }: Readonly<Ledger>, offset: number): number {
  let low = head;
  let high = pieces.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((pieces[middle] as Piece).right > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Makes a piece start at `offset`, since a sender may cut its data anew. Returns that piece's index. */
export function splitAt(ledger: Ledger, offset: number): number {
  const index = pieceIndex(ledger, offset);
  const piece = ledger.pieces[index];
  if (piece === undefined || piece.left >= offset) return index;
  const { right, firstSentAtUs, lastSentAtUs, firstTsval, copies, liveCopies } = piece;
  ledger.pieces.splice(index + 1, 0, {
    left: offset,
    right,
    firstSentAtUs,
    lastSentAtUs,
    firstTsval,
    copies,
    liveCopies,
  });
  piece.right = offset;
  return index + 1;
}

/** From this index on, each piece ends a segment. The byte of a window probe is a piece that does not. */
export function firstSegmentIndex({ pieces, head, probeEnd }: Readonly<Ledger>): number {
  const rest = pieces[head + 1];
  const isCut = rest?.left === probeEnd && rest.firstSentAtUs === pieces[head]?.firstSentAtUs;
  return isCut ? head + 1 : head;
}

/** The segments that are sent and not acknowledged. */
export function outstandingSegments(ledger: Readonly<Ledger>): number {
  return ledger.pieces.length - firstSegmentIndex(ledger);
}

/** The segments that were outstanding before this step's sends. */
export function segmentsOut(ledger: Readonly<Ledger>, { sends }: Readonly<Step>): number {
  return outstandingSegments(ledger) - sends.filter(({ kind }) => kind === 'new').length;
}

/** Whether any outstanding piece between the offsets passes the test. */
export function somePiece(
  ledger: Readonly<Ledger>,
  left: number,
  right: number,
  test: (piece: Piece) => boolean,
): boolean {
  for (let index = pieceIndex(ledger, left); index < ledger.pieces.length; index++) {
    const piece = ledger.pieces[index] as Piece;
    if (piece.left >= right) break;
    if (test(piece)) return true;
  }
  return false;
}

/** Whether the last copy of a piece was sent before something that has been reported (rfc8985/6.2/5). */
export function isOvertaken(ledger: Readonly<Ledger>, { lastSentAtUs, right }: Piece): boolean {
  const { overtakerAtUs } = ledger;
  return lastSentAtUs < overtakerAtUs || (lastSentAtUs === overtakerAtUs && right < ledger.overtakerRight);
}

/** Notes that the bytes between the offsets are reported. Call it before they enter the scoreboard. */
export function noteReported(ledger: Ledger, left: number, right: number, nowUs: number): void {
  for (let at = left; at < right; ) {
    const known = rangeAt(ledger.sacked, at);
    const piece = known === undefined ? ledger.pieces[pieceIndex(ledger, at)] : undefined;
    if (piece !== undefined && !isOvertaken(ledger, piece)) {
      ledger.overtakerAtUs = piece.lastSentAtUs;
      ledger.overtakerRight = piece.right;
      ledger.overtakerHeardAtUs = nowUs;
    }
    at = known?.[1] ?? piece?.right ?? right;
  }
}

/** A timeout overtakes all that was sent before it, even in the same instant, but not its own retransmissions. */
export function overtakeAll(ledger: Ledger, nowUs: number, resentRight: number): void {
  ledger.overtakerAtUs = nowUs;
  ledger.overtakerRight = 0;
  for (const piece of ledger.pieces.slice(pieceIndex(ledger, resentRight)))
    piece.lastSentAtUs = Math.min(piece.lastSentAtUs, nowUs - 1);
}

/** Forgets what is acknowledged, moving the rest down only now and then. */
export function dropAcknowledged(ledger: Ledger): void {
  const { pieces } = ledger;
  while (ledger.head < pieces.length && (pieces[ledger.head] as Piece).right <= ledger.una) ledger.head++;
  if (ledger.head === pieces.length || (ledger.head >= 64 && ledger.head * 2 >= pieces.length)) {
    pieces.splice(0, ledger.head);
    ledger.head = 0;
  }
}
