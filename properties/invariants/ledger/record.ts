import { NO_BLOCKS } from '../../../spec/packet.js';
import { covers } from '../../../spec/ranges.js';
import type { Fate, FateEvent, FaultEvent, SendEvent } from '../../../spec/trace.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import type { Ledger, Piece } from './ledger.js';
import { addResend, isOvertaken } from './overtaking.js';
import { offsetOf, pieceIndex, splitAt } from './pieces.js';
import type { Loss, Sent, Step } from './step.js';

/** How long a copy can wait behind other packets, beyond the round trips that have been measured. */
const QUEUE_US = 100 * MILLISECOND_US;

/** Whether all that the faults and retransmissions so far can bring about has come and gone. */
function isCalm(ledger: Ledger, timeUs: number): boolean {
  if (ledger.longestRttUs === 0 || timeUs <= ledger.troubleEndsAtUs + 2 * ledger.longestRttUs + QUEUE_US) {
    ledger.troubleEdge = ledger.max;
    return false;
  }
  // An undo can be taken back until new data is acknowledged.
  const isIdle = ledger.una === ledger.max && ledger.episode?.isUndone !== true;
  return ledger.tailProbe === null && (ledger.una > ledger.troubleEdge || isIdle);
}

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
  step.previousAtUs = ledger.stepAtUs;
  ledger.stepAtUs = timeUs;
  step.timeUs = timeUs;
  step.frame = frame;
  step.isTimerDue = kind === 'timer';
  step.ack = null;
  step.ackedBytes = 0;
  step.sackedBytes = 0;
  step.deliveredBytes = 0;
  step.ackedSegments = 0;
  step.isDuplicate = false;
  step.mayBeDuplicate = false;
  step.repeatsLastAck = false;
  step.isEcho = false;
  step.dsack = null;
  step.dsacks = NO_BLOCKS;
  step.reportsOriginal = false;
  step.acksRetransmission = false;
  step.overtakesResend = false;
  if (step.sends.length > 0) step.sends = [];
  before.una = ledger.una;
  before.max = ledger.max;
  before.sackedBytes = ledger.sackedBytes;
  before.hasSeenDsack = ledger.hasSeenDsack;
  before.sentAtUs = ledger.sentAtUs;
  before.cwnd = ledger.cwnd;
  before.ssthresh = ledger.ssthresh;
  if (ledger.recent.length > 0 && isCalm(ledger, timeUs)) ledger.recent = [];
}

/** Makes the data up to `right` outstanding, as one segment. */
export function addSegment(
  ledger: Ledger,
  right: number,
  atUs: number,
  firstTsval: number | undefined,
): void {
  const { max: left, probeEnd, pieces } = ledger;
  const wasProbed = probeEnd > left;
  pieces.push({
    left,
    right,
    segment: ledger.segments++,
    firstSentAtUs: atUs,
    lastSentAtUs: atUs,
    firstTsval,
    copies: wasProbed ? 2 : 1,
    liveCopies: 1,
  });
  ledger.max = right;
  // What a window probe carried may have arrived with it.
  if (wasProbed) (pieces[splitAt(ledger, Math.min(probeEnd, right)) - 1] as Piece).liveCopies = 2;
}

function kindOf(ledger: Ledger, left: number, right: number): Sent['kind'] {
  if (right <= ledger.una || right === left) return 'stale';
  if (left < ledger.max) return 'retransmission';
  // An old ACK that comes late can close the window again, though an earlier one has opened it.
  const isClosed =
    ledger.edge <= ledger.max ? right - left <= ledger.mss : ledger.currentWindow === 0 && right - left === 1;
  return isClosed && left === ledger.max && ledger.una === ledger.max ? 'probe' : 'new';
}

/** Adds a copy to each piece of a retransmission. Returns whether an earlier one had been overtaken. */
function addCopy(ledger: Ledger, left: number, right: number, atUs: number): boolean {
  let wasOvertaken = false;
  const first = splitAt(ledger, left);
  const end = splitAt(ledger, right);
  for (let index = first; index < end; index++) {
    const piece = ledger.pieces[index] as Piece;
    const isOnlyCopy = isOvertaken(ledger, piece);
    wasOvertaken ||= isOnlyCopy;
    piece.lastSentAtUs = atUs;
    piece.copies++;
    piece.liveCopies++;
    const from = Math.max(piece.left, left);
    if (!covers(ledger.sacked, from, piece.right))
      addResend(ledger, { left: from, right: piece.right, lastSentAtUs: atUs, isOnlyCopy });
  }
  ledger.troubleEndsAtUs = Math.max(ledger.troubleEndsAtUs, atUs);
  return wasOvertaken;
}

/** Adds a send to the step, and a copy to what it carries of the outstanding data. */
export function addSent(
  ledger: Ledger,
  step: Step,
  event: SendEvent,
  left: number,
  right: number,
  kind: Sent['kind'],
): Sent {
  const { timeUs } = event;
  const from = Math.max(left, ledger.una);
  const old = kind !== 'stale' && left < ledger.max ? ledger.pieces[pieceIndex(ledger, from)] : undefined;
  const sent = {
    event,
    left,
    right,
    kind,
    wasNeeded: old?.liveCopies === 0,
    earlierCopies: old?.copies ?? 0,
    firstSentAtUs: old?.firstSentAtUs ?? timeUs,
    lastSentAtUs: old?.lastSentAtUs ?? timeUs,
    wasOvertaken: old !== undefined && addCopy(ledger, from, right, timeUs),
    isGoBack: false,
    isForced: false,
  };
  step.sends.push(sent);
  if (right - left > ledger.largestSegment) ledger.largestSegment = right - left;
  ledger.lastSendId = event.id;
  ledger.sentAtUs = timeUs;
  return sent;
}

export function recordSend(ledger: Ledger, step: Step, event: SendEvent): void {
  const start = offsetOf(ledger, event.seq);
  const right = start + event.length;
  // A sender may copy a window probe from a queued segment, which it later sends whole.
  const followsProbe = ledger.una === ledger.probeEnd && ledger.max === ledger.una && right > ledger.una;
  const left = followsProbe ? Math.max(start, ledger.una) : start;
  const kind = kindOf(ledger, left, right);
  addSent(ledger, step, event, left, right, kind);
  if (kind === 'probe') ledger.probeEnd = Math.max(ledger.probeEnd, right);
  else if (kind !== 'stale' && right > ledger.max) addSegment(ledger, right, event.timeUs, event.tsval);
}

/** Takes a live copy from each piece between the offsets. */
export function recordLoss(ledger: Ledger, id: number, fate: Fate, left: number, right: number): Loss {
  let isHarmless = true;
  let isRetransmission = false;
  for (let index = pieceIndex(ledger, left); (ledger.pieces[index]?.left ?? right) < right; index++) {
    const piece = ledger.pieces[index] as Piece;
    piece.liveCopies = Math.max(0, piece.liveCopies - 1);
    isHarmless &&= piece.liveCopies > 0;
    isRetransmission ||= piece.copies > 1;
  }
  return { id, left, right, fate, isRetransmission, isHarmless };
}

export function recordFate(ledger: Ledger, step: Step, { id, seq, length, fate }: FateEvent): void {
  if (fate !== 'lost-to-congestion' && fate !== 'lost-to-error') step.arrivals++;
  if (fate === 'delivered') return;
  const left = offsetOf(ledger, seq);
  if (left < ledger.max) step.losses.push(recordLoss(ledger, id, fate, left, left + length));
}

export function recordFault(
  ledger: Ledger,
  { network, untilUs = Number.POSITIVE_INFINITY }: FaultEvent,
): void {
  if (!ledger.struck.includes(network)) ledger.struck = [...ledger.struck, network];
  if (!ledger.recent.includes(network)) ledger.recent = [...ledger.recent, network];
  ledger.troubleEdge = ledger.max;
  ledger.troubleEndsAtUs = Math.max(ledger.troubleEndsAtUs, untilUs);
}
