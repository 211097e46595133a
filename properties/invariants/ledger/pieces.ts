import { seqDiff } from '../../../spec/sequence.js';
import type { Ledger, Numbering, Piece } from './ledger.js';
import type { Step } from './step.js';

/** A sequence number on the wire, as an offset. */
export function offsetOf(ledger: Readonly<Ledger>, seq: number): number {
  return ledger.una + seqDiff(seq, ledger.firstSeq + ledger.una);
}

/** An offset, as the sequence number on the wire that people will look for. */
export function wireSeq({ firstSeq, numbering, max }: Readonly<Ledger>, offset: number): number {
  if (numbering === null) return (firstSeq + offset) >>> 0;
  return (
    (firstSeq + numbering.base + (offset < max ? unitIndex(numbering, offset) : numbering.units.length)) >>> 0
  );
}

/** The data at an offset, as a sentence names it. */
export function segmentName(ledger: Readonly<Ledger>, offset: number, article = 'The'): string {
  return `${ledger.numbering === null ? `${article} segment at` : 'TSN'} ${wireSeq(ledger, offset)}`;
}

/** The index of the last unit that starts no later than `offset`. */
export function unitIndex({ units }: Readonly<Numbering>, offset: number): number {
  return Math.max(0, firstNot(units, 0, ({ left }) => left <= offset) - 1);
}

/** The first index from `from` on whose item is not `isEarlier`. All that are must come first. */
function firstNot<Item>(items: readonly Item[], from: number, isEarlier: (item: Item) => boolean): number {
  let low = from;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isEarlier(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the first outstanding piece that ends after `offset`. */
export function pieceIndex({ pieces, head }: Readonly<Ledger>, offset: number): number {
  let low = head;
  let high = pieces.length;
  if (low < high && (pieces[low] as Piece).right > offset) return low;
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
  const { right, segment, firstSentAtUs, lastSentAtUs, firstTsval, copies, liveCopies } = piece;
  const rest = { left: offset, right, segment, firstSentAtUs, lastSentAtUs, firstTsval, copies, liveCopies };
  ledger.pieces.splice(index + 1, 0, rest);
  piece.right = offset;
  return index + 1;
}

/** The number of the segment that holds an outstanding byte, or of the next to be sent. */
function segmentAt(ledger: Readonly<Ledger>, offset: number): number {
  return ledger.pieces[pieceIndex(ledger, offset)]?.segment ?? ledger.segments;
}

/** How many of the outstanding segments, as they were first sent, end in this span. */
export function segmentsEndingIn(ledger: Readonly<Ledger>, left: number, right: number): number {
  return segmentAt(ledger, right) - segmentAt(ledger, left);
}

/** The segments that were outstanding before this step's sends. */
export function segmentsOut(ledger: Readonly<Ledger>, { before }: Readonly<Step>): number {
  return segmentsEndingIn(ledger, ledger.una, before.max);
}

/** Whether the step's input found no copy of the first segment that had arrived, or still could. */
export function isFirstLost(ledger: Readonly<Ledger>, { sends }: Readonly<Step>): boolean {
  const resent = sends.find(({ kind, left }) => kind === 'retransmission' && left <= ledger.una);
  return resent?.wasNeeded ?? ledger.pieces[ledger.head]?.liveCopies === 0;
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

/** The index of the first outstanding piece that is not `isEarlier`. All that are must come first. */
export function indexAfter({ pieces, head }: Readonly<Ledger>, isEarlier: (piece: Piece) => boolean): number {
  return firstNot(pieces, head, isEarlier);
}
