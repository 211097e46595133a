import type { Laws } from '../../../spec/laws.js';
import { dsackOf } from '../../../spec/packet.js';
import { addRange, rangeAt, retireBefore } from '../../../spec/ranges.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { AckEvent } from '../../../spec/trace.js';
import type { Ledger, Piece } from './ledger.js';
import { discountDuplicate } from './notices.js';
import { noteOvertaker, retireResends } from './overtaking.js';
import { dropAcknowledged, offsetOf, pieceIndex, segmentsEndingIn } from './pieces.js';
import { addSegment } from './record.js';
import type { Step } from './step.js';

/** Segments of one burst get successive timestamps, so one can be this far ahead of the clock. */
const BURST_US = 500;

function noteRoundTrip(ledger: Ledger, { copies, firstSentAtUs }: Piece, nowUs: number): void {
  const rttUs = nowUs - firstSentAtUs;
  if (copies === 1 && (ledger.leastRttUs === 0 || rttUs < ledger.leastRttUs)) ledger.leastRttUs = rttUs;
  if (copies === 1 || ledger.timestamps) ledger.longestRttUs = Math.max(ledger.longestRttUs, rttUs);
}

/** Notes what is news among the bytes between the offsets. Call it before they enter the scoreboard. */
function noteReported(ledger: Ledger, step: Step, left: number, right: number): void {
  for (let at = left; at < right; ) {
    const known = ledger.sackedBytes > 0 ? rangeAt(ledger.sacked, at) : undefined;
    const piece = known === undefined ? ledger.pieces[pieceIndex(ledger, at)] : undefined;
    if (piece !== undefined) {
      noteOvertaker(ledger, piece);
      noteRoundTrip(ledger, piece, step.timeUs);
      step.reportsOriginal ||= piece.copies === 1;
    }
    at = known?.[1] ?? piece?.right ?? right;
  }
}

export function advance(ledger: Ledger, step: Step, upTo: number): void {
  const { pieces, una } = ledger;
  step.ackedBytes = upTo - una;
  step.ackedSegments = segmentsEndingIn(ledger, una, upTo);
  noteReported(ledger, step, una, upTo);
  for (let index = ledger.head; index < pieces.length && (pieces[index] as Piece).left < upTo; index++) {
    const piece = pieces[index] as Piece;
    noteRoundTrip(ledger, piece, step.timeUs);
    if (piece.copies === 1) step.reportsOriginal = true;
    else step.acksRetransmission = true;
  }
  const knownBytes = ledger.sackedBytes > 0 ? retireBefore(ledger.sacked, upTo) : 0;
  ledger.sackedBytes -= knownBytes;
  step.deliveredBytes = step.ackedBytes - knownBytes;
  const duplicated = ledger.duplicatedSegments + 1 - Math.ceil(step.ackedBytes / ledger.mss);
  ledger.duplicatedSegments = upTo === ledger.max ? 0 : Math.max(0, duplicated);
  ledger.una = upTo;
  ledger.lastAckedBytes = step.ackedBytes;
  ledger.dupAcks = 0;
  ledger.mostDupAcks = 0;
  ledger.sackDupAcks = 0;
  dropAcknowledged(ledger);
}

/** Enters outstanding data in the scoreboard. */
export function recordBlock(ledger: Ledger, step: Step, left: number, right: number): void {
  noteReported(ledger, step, left, right);
  const newBytes = addRange(ledger.sacked, left, right);
  step.sackedBytes += newBytes;
  step.deliveredBytes += newBytes;
  ledger.sackedBytes += newBytes;
}

function recordBlocks(ledger: Ledger, step: Step, ack: AckEvent): void {
  const dsack = dsackOf(ack);
  if (dsack !== undefined) {
    step.dsack = [offsetOf(ledger, dsack[0]), offsetOf(ledger, dsack[1])];
    step.dsacks = [step.dsack];
    ledger.hasSeenDsack = true;
  }
  for (const block of ack.sack) {
    const right = offsetOf(ledger, block[1]);
    if (right <= ledger.max)
      recordBlock(ledger, step, Math.max(offsetOf(ledger, block[0]), ledger.una), right);
  }
  if (step.sackedBytes > 0) ledger.sackDupAcks++;
}

/** rfc5681/2/duplicate-ack. It compares the window with that of "the last" ACK, which may be an old one or not. */
function countDuplicate(ledger: Ledger, step: Step, ack: AckEvent, upTo: number): void {
  const isBare = upTo === ledger.una && ack.length === 0 && !(ack.options?.syn || ack.options?.fin);
  const isOutstanding = ledger.max > ledger.una;
  step.repeatsLastAck = upTo === ledger.una && ack.window === ledger.lastWindow;
  step.isDuplicate = isBare && step.repeatsLastAck && isOutstanding;
  // A sender takes what waits in its queue for outstanding.
  step.mayBeDuplicate =
    step.isDuplicate || (isBare && ack.window === ledger.currentWindow && (isOutstanding || ledger.paces));
  if (step.mayBeDuplicate) ledger.mostDupAcks++;
  if (step.isDuplicate) ledger.dupAcks++;
  if (step.isDuplicate && !ledger.sack) ledger.duplicatedSegments++;
}

/** An echo in microseconds says when the segment that caused it was sent. All before that is overtaken. */
function noteEcho(ledger: Ledger, { tsecr, timeUs }: AckEvent): void {
  const piece = ledger.pieces[ledger.head];
  if (tsecr === undefined || piece?.firstTsval === undefined) return;
  // A forged echo from the future, once let in, is later than all that has been sent.
  const sentAtUs = Math.min(piece.firstSentAtUs + seqDiff(tsecr, piece.firstTsval) + BURST_US, timeUs);
  ledger.overtakerAtUs = Math.max(ledger.overtakerAtUs, sentAtUs);
}

export function recordAck(ledger: Ledger, step: Step, ack: AckEvent, laws: Laws): void {
  const upTo = offsetOf(ledger, ack.ack);
  if (upTo > ledger.max && upTo <= ledger.probeEnd) addSegment(ledger, upTo, ack.timeUs, undefined);
  if (upTo > ledger.max) return;
  step.ack = ack;
  ledger.heardAtUs = ack.timeUs;
  countDuplicate(ledger, step, ack, upTo);
  ledger.lastWindow = ack.window;
  ledger.edge = Math.max(ledger.edge, upTo + ack.window);
  if (upTo >= ledger.una) ledger.currentWindow = ack.window;
  // Such a sender times the echo in a duplicate, which can be that of any outstanding segment.
  if (laws.samplesAnyAck && ledger.una < ledger.max)
    ledger.longestRttUs = Math.max(
      ledger.longestRttUs,
      ack.timeUs - (ledger.pieces[ledger.head] as Piece).firstSentAtUs,
    );
  if (upTo > ledger.una) advance(ledger, step, upTo);
  if (ack.window === 0) ledger.closedAt = ledger.una;
  if (ledger.sack && ack.sack.length > 0) recordBlocks(ledger, step, ack);
  if (ack.options !== undefined) {
    step.isEcho = ack.options.ece === true && laws.reducesOnEce && (ledger.ecn || !laws.negotiatesEcn);
    discountDuplicate(ledger, step, laws);
    if (laws.evidence.includes('echoes')) noteEcho(ledger, ack);
  }
  if (ledger.resends.length > 0) retireResends(ledger, step);
}

/** rfc2018/5/timeout */
export function dropScoreboard(ledger: Ledger): void {
  ledger.sacked = [];
  ledger.sackedBytes = 0;
  ledger.sackDupAcks = 0;
  ledger.duplicatedSegments = 0;
}
