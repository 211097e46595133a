import type { ClauseId } from '../../../spec/clauses/index.js';
import { covers } from '../../../spec/ranges.js';
import { mayWait, patienceUs } from '../latitude.js';
import { lostEdge, sackedEdge, unsackedBytes } from '../ledger/evidence.js';
import { hasOnly, type Ledger, type Piece } from '../ledger/ledger.js';
import { isExcused } from '../ledger/notices.js';
import { pieceIndex, segmentName } from '../ledger/pieces.js';
import { firstResendOf, type Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';

// The retransmission that the ACKs call for. Later is legal, so it is missed only when the timer has to do it.

export interface Debt {
  owed: { readonly offset: number; readonly sinceAtUs: number; readonly clause: ClauseId } | null;
  /** Outside recovery: plain duplicates with no other ACK between them. */
  unbrokenDupAcks: number;
}

/** Whether the first segment has been overtaken by one whose SACK cannot be ambiguous (rfc8985/6.2/2-ambiguous). */
export function isPlainlyOvertaken(ledger: Readonly<Ledger>): boolean {
  const first = ledger.pieces[ledger.head];
  if (first === undefined || ledger.sackedBytes === 0 || covers(ledger.sacked, ledger.una, first.right))
    return false;
  const highest = ledger.pieces[pieceIndex(ledger, sackedEdge(ledger) - 1)] as Piece;
  const isLater =
    highest.firstSentAtUs >= first.lastSentAtUs &&
    (first.copies === 1 || highest.firstSentAtUs > first.lastSentAtUs);
  return highest.copies === 1 && isLater && covers(ledger.sacked, highest.left, highest.right);
}

/** Whether all that has been sent is reported or overtaken. */
export function isDrained(ledger: Readonly<Ledger>): boolean {
  return ledger.resendsBytes === 0 && sackedEdge(ledger) === ledger.max;
}

/** PRR sends no more than was delivered, which a small segment leaves short of the first one. */
export function deliversTooLittle(step: Readonly<Step>, { ledger, laws }: PropertyContext): boolean {
  const { left = 0, right = 0 } = ledger.pieces[ledger.head] ?? {};
  return laws.reducesGradually && ledger.phase === 'fast' && step.deliveredBytes < right - left;
}

function callByTime(step: Readonly<Step>, context: PropertyContext): ClauseId | null {
  const { ledger } = context;
  if (!isPlainlyOvertaken(ledger) || deliversTooLittle(step, context)) return null;
  // In recovery the window may be full, until new data goes or nothing is left on its way.
  return ledger.phase === 'open' || isDrained(ledger) || ledger.max > step.before.max
    ? 'rfc8985/6.2/5'
    : null;
}

function callInOpen(
  { unbrokenDupAcks }: Debt,
  step: Readonly<Step>,
  { ledger, laws }: PropertyContext,
): ClauseId | null {
  if (ledger.una <= ledger.unsettledEdge && (ledger.una > 0 || laws.accounting === 'inflation')) return null;
  if (isExcused(ledger, step, laws)) return null;
  if (laws.accounting === 'pipe' && ledger.sack) {
    const isEnough =
      ledger.sackDupAcks >= laws.dupThresh && ledger.sackedBytes >= laws.dupThresh * ledger.mss;
    return step.sackedBytes > 0 && isEnough ? 'rfc6675/5/1' : null;
  }
  if (!step.isDuplicate || ledger.dupAcks < laws.dupThresh || !laws.evidence.includes('duplicate-acks'))
    return null;
  return unbrokenDupAcks >= laws.dupThresh ? 'rfc5681/3.2/3' : 'rfc5681/3.2/fast-retransmit';
}

function callInRecovery(step: Readonly<Step>, { ledger, laws }: PropertyContext): ClauseId | null {
  const { una, mss } = ledger;
  const first = ledger.pieces[ledger.head];
  if (first === undefined || (first.copies > 1 && first.lastSentAtUs >= ledger.signalAtUs)) return null;
  if (laws.accounting === 'inflation') return step.ackedBytes > 0 ? 'rfc6582/3.2/3-partial' : null;
  if (!ledger.sack || ledger.sackedBytes < laws.dupThresh * mss || covers(ledger.sacked, una, first.right))
    return null;
  const mostPipe =
    unsackedBytes(ledger, lostEdge(ledger, laws), ledger.max) +
    ledger.resentBytes * Number(ledger.resentEdge > una);
  return mostPipe <= (ledger.knows.window ? ledger.cwnd : mss) - mss ? 'rfc6675/4/next-seg-1' : null;
}

export function clauseCalling(debt: Debt, step: Readonly<Step>, context: PropertyContext): ClauseId | null {
  const { ledger, laws, latitude } = context;
  if (latitude.anyRecovery || laws.dupThreshRises || laws.evidence.includes('echoes')) return null;
  // Someone else's sender may well distrust ACKs that the network has meddled with.
  const isLost = ledger.pieces[ledger.head]?.liveCopies === 0;
  if (latitude.isForeign && !(isLost && hasOnly(ledger, 'loss', 'corrupt'))) return null;
  if (ledger.phase === 'timeout') return null;
  if (laws.evidence.includes('time'))
    return hasOnly(ledger, 'loss', 'corrupt') ? callByTime(step, context) : null;
  return ledger.phase === 'open' ? callInOpen(debt, step, context) : callInRecovery(step, context);
}

/** Notes whether the ACKs, after the sender's answer, still call for the first segment. */
export function noteOwed(debt: Debt, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  if (step.ack !== null)
    debt.unbrokenDupAcks =
      step.isDuplicate && step.dsack === null ? Math.min(3, debt.unbrokenDupAcks + 1) : 0;
  const isQuiet =
    debt.owed === null &&
    (step.ack === null || (ledger.phase === 'open' && !step.isDuplicate && step.sackedBytes === 0));
  if (isQuiet) return;
  const isAnswered = firstResendOf(ledger, step) !== undefined || step.isUndo || step.signal === 'timeout';
  if (isAnswered || debt.owed?.offset !== ledger.una) debt.owed = null;
  if (isAnswered || debt.owed !== null || step.ack === null) return;
  const clause = context.transport.clauseCalling(debt, step, context);
  if (clause !== null) debt.owed = { offset: ledger.una, sinceAtUs: step.timeUs, clause };
}

/** At a timeout: was it left to do what the ACKs had called for? */
export function checkOwed({ owed }: Debt, { timeUs }: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  if (owed?.offset !== ledger.una) return;
  const mayBeLater = latitude.isForeign || mayWait(ledger, laws) || laws.evidence.includes('time');
  // RACK's reordering window is a quarter of a round trip, and DSACKs widen it to a whole.
  const promptUs =
    ledger.longestRttUs * (ledger.hasSeenDsack ? 1 : 0.5) + latitude.coarsenessUs + latitude.clockErrorUs;
  if (
    mayBeLater &&
    timeUs - owed.sinceAtUs <= (mayWait(ledger, laws) ? patienceUs(ledger, latitude) : promptUs)
  )
    return;
  const message = `The ACKs called for ${segmentName(ledger, owed.offset, 'the')}, but it was left to the timer.`;
  context.violation('left-to-timer', owed.clause, message);
}
