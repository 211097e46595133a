import { dsackOf } from '../../../spec/packet.js';
import { addRange, dropBefore } from '../../../spec/ranges.js';
import type { AckEvent, FateEvent, SendEvent } from '../../../spec/trace.js';
import type { Ledger, Piece, Sent, Step } from './ledger.js';
import {
  dropAcknowledged,
  isOvertaken,
  noteReported,
  offsetOf,
  pieceIndex,
  somePiece,
  splitAt,
} from './pieces.js';

const isOriginal = (piece: Piece): boolean => piece.copies === 1;
const isResent = (piece: Piece): boolean => piece.copies > 1;

/** Makes `step` the start of a new one. Losses and arrivals are cleared when a step has been judged. */
export function beginStep(
  ledger: Ledger,
  step: Step,
  kind: Step['kind'],
  timeUs: number,
  frame?: number,
): void {
  const { before } = step;
  step.kind = kind;
  step.timeUs = timeUs;
  step.frame = frame;
  step.ack = null;
  step.ackedBytes = 0;
  step.sackedBytes = 0;
  step.isDuplicate = false;
  step.repeatsLastAck = false;
  step.dsack = null;
  step.reportsOriginal = false;
  step.acksRetransmission = false;
  if (step.sends.length > 0) step.sends = [];
  step.signal = null;
  step.signalSend = null;
  step.tailProbe = null;
  step.bareSignal = null;
  step.isUndo = false;
  step.undone = null;
  before.una = ledger.una;
  before.max = ledger.max;
  before.cwnd = ledger.cwnd;
  before.ssthresh = ledger.ssthresh;
  before.phase = ledger.phase;
  before.recoveryPoint = ledger.recoveryPoint;
  before.resentEdge = ledger.resentEdge;
  before.newSegments = ledger.newSegments;
  before.limitedBytes = ledger.limitedBytes;
}

function addPiece(
  ledger: Ledger,
  right: number,
  firstSentAtUs: number,
  firstTsval: number | undefined,
): void {
  const { max: left, probeEnd, pieces } = ledger;
  const wasProbed = probeEnd > left;
  pieces.push({
    left,
    right,
    firstSentAtUs,
    lastSentAtUs: firstSentAtUs,
    firstTsval,
    copies: wasProbed ? 2 : 1,
    liveCopies: 1,
  });
  ledger.max = right;
  // What a window probe carried may have arrived with it.
  if (wasProbed) (pieces[splitAt(ledger, Math.min(probeEnd, right)) - 1] as Piece).liveCopies = 2;
}

function advance(ledger: Ledger, step: Step, upTo: number): void {
  step.ackedBytes = upTo - ledger.una;
  step.reportsOriginal = somePiece(ledger, ledger.una, upTo, isOriginal);
  step.acksRetransmission = somePiece(ledger, ledger.una, upTo, isResent);
  noteReported(ledger, ledger.una, upTo, step.timeUs);
  ledger.duplicatedSegments = Math.max(
    0,
    ledger.duplicatedSegments + 1 - Math.ceil(step.ackedBytes / ledger.mss),
  );
  if (upTo === ledger.max) ledger.duplicatedSegments = 0;
  ledger.una = upTo;
  ledger.lastAckedBytes = step.ackedBytes;
  ledger.dupAcks = 0;
  ledger.sackDupAcks = 0;
  ledger.limitedBytes = 0;
  if (ledger.sacked.length > 0) dropBefore(ledger.sacked, upTo);
  dropAcknowledged(ledger);
}

function recordBlocks(ledger: Ledger, step: Step, ack: AckEvent): void {
  const dsack = dsackOf(ack);
  if (dsack !== undefined) step.dsack = [offsetOf(ledger, dsack[0]), offsetOf(ledger, dsack[1])];
  for (const block of ack.sack) {
    const left = Math.max(offsetOf(ledger, block[0]), ledger.una);
    const right = offsetOf(ledger, block[1]);
    if (right <= ledger.max) noteReported(ledger, left, right, step.timeUs);
    const newBytes = right > ledger.max ? 0 : addRange(ledger.sacked, left, right);
    step.sackedBytes += newBytes;
    // Only the newest end of a block is looked at, so that a long block costs no more than a short one.
    if (newBytes > 0) step.reportsOriginal ||= somePiece(ledger, right - newBytes, right, isOriginal);
  }
  if (step.sackedBytes > 0) ledger.sackDupAcks++;
}

export function recordAck(ledger: Ledger, step: Step, ack: AckEvent): void {
  const upTo = offsetOf(ledger, ack.ack);
  if (upTo > ledger.max && upTo <= ledger.probeEnd) addPiece(ledger, upTo, ack.timeUs, undefined);
  if (upTo > ledger.max) return;
  step.ack = ack;
  step.repeatsLastAck = upTo === ledger.una && ack.window === ledger.lastWindow;
  step.isDuplicate =
    step.repeatsLastAck &&
    ledger.max > ledger.una &&
    ack.length === 0 &&
    !(ack.options?.syn || ack.options?.fin);
  ledger.lastWindow = ack.window;
  ledger.edge = Math.max(ledger.edge, upTo + ack.window);
  if (step.isDuplicate) ledger.dupAcks++;
  if (step.isDuplicate && !ledger.sack) ledger.duplicatedSegments++;
  if (upTo > ledger.una) advance(ledger, step, upTo);
  if (ledger.sack && ack.sack.length > 0) recordBlocks(ledger, step, ack);
}

function kindOf(ledger: Ledger, left: number, right: number): Sent['kind'] {
  if (right <= ledger.una || right === left) return 'stale';
  if (left < ledger.max) return 'retransmission';
  const isClosed = ledger.edge <= ledger.max && left === ledger.max && right - left <= ledger.mss;
  return isClosed && ledger.una === ledger.max ? 'probe' : 'new';
}

export function recordSend(ledger: Ledger, step: Step, event: SendEvent): void {
  const left = offsetOf(ledger, event.seq);
  const right = left + event.length;
  const kind = kindOf(ledger, left, right);
  let wasNeeded = false;
  let wasOvertaken = false;
  let earlierCopies = 0;
  let firstSentAtUs = event.timeUs;
  let lastSentAtUs = event.timeUs;
  if (kind === 'retransmission') {
    const first = splitAt(ledger, Math.max(left, ledger.una));
    const end = splitAt(ledger, right);
    wasNeeded = ledger.pieces[first]?.liveCopies === 0;
    earlierCopies = ledger.pieces[first]?.copies ?? 1;
    firstSentAtUs = ledger.pieces[first]?.firstSentAtUs ?? firstSentAtUs;
    lastSentAtUs = ledger.pieces[first]?.lastSentAtUs ?? lastSentAtUs;
    for (let index = first; index < end; index++) {
      const piece = ledger.pieces[index] as Piece;
      wasOvertaken ||= isOvertaken(ledger, piece);
      piece.lastSentAtUs = event.timeUs;
      piece.copies++;
      piece.liveCopies++;
    }
  }
  if (kind === 'probe') ledger.probeEnd = Math.max(ledger.probeEnd, right);
  else if (kind !== 'stale' && right > ledger.max) addPiece(ledger, right, event.timeUs, event.tsval);
  ledger.lastSendId = event.id;
  step.sends.push({
    event,
    left,
    right,
    kind,
    wasNeeded,
    wasOvertaken,
    earlierCopies,
    firstSentAtUs,
    lastSentAtUs,
    isGoBack: false,
  });
}

export function recordFate(ledger: Ledger, step: Step, { id, seq, length, fate }: FateEvent): void {
  if (fate !== 'lost-to-congestion' && fate !== 'lost-to-error') step.arrivals++;
  if (fate === 'delivered') return;
  const left = offsetOf(ledger, seq);
  const right = left + length;
  if (left >= ledger.max) return;
  let isHarmless = true;
  for (let index = pieceIndex(ledger, left); (ledger.pieces[index]?.left ?? right) < right; index++) {
    const piece = ledger.pieces[index] as Piece;
    piece.liveCopies = Math.max(0, piece.liveCopies - 1);
    isHarmless &&= piece.liveCopies > 0;
  }
  step.losses.push({ id, left, right, fate, isHarmless });
}
