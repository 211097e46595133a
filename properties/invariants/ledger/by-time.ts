import type { Laws } from '../../../spec/laws.js';
import { covers } from '../../../spec/ranges.js';
import { seqDiff } from '../../../spec/sequence.js';
import type { Ledger, Piece, Sent, Step } from './ledger.js';
import { pieceIndex, somePiece } from './pieces.js';
import { findsTestUnderWay, isLateTimeoutUndo } from './undo.js';

// How to read a sender that detects loss by time, as RACK does.

/** Whether a segment is SACKed that was sent only once, which starts the reordering timer for sure. */
export function hasSackedOriginal(ledger: Readonly<Ledger>): boolean {
  const isSackedOriginal = ({ left, right, copies }: Piece): boolean =>
    copies === 1 && covers(ledger.sacked, left, right);
  return somePiece(ledger, ledger.una, ledger.max, isSackedOriginal);
}

/** Whether the report of the overtaker is no older than the round trip that it took. */
export function isWithinRoundTrip(ledger: Readonly<Ledger>, { timeUs }: Readonly<Step>): boolean {
  return timeUs - ledger.overtakerHeardAtUs <= ledger.overtakerHeardAtUs - ledger.overtakerAtUs;
}

/** Whether a timer that resent the first segment can be the reordering timer, which runs for under a round trip. */
export function isReorderingTimer(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  first: Sent,
  laws: Laws,
): boolean {
  const { sacked, overtakerHeardAtUs } = ledger;
  // DLI has no such timer.
  if (laws.evidence.includes('echoes')) return false;
  if (!first.wasOvertaken || covers(sacked, ledger.una, first.right)) return false;
  const isBeforeRto = ledger.overtakerRight > 0 && step.timeUs - overtakerHeardAtUs < laws.minRtoUs;
  if (sacked.length === 0) return isBeforeRto;
  // An overtaker that is acknowledged has restarted the retransmission timer.
  if (isBeforeRto && ledger.overtakerRight <= ledger.una) return true;
  // If the SACK was for the first of its copies, the round trip is longer than it looks.
  const firstSentAtUs =
    ledger.pieces[pieceIndex(ledger, ledger.overtakerRight - 1)]?.firstSentAtUs ?? step.timeUs;
  if (isBeforeRto && step.timeUs - overtakerHeardAtUs <= overtakerHeardAtUs - firstSentAtUs) return true;
  if (ledger.phase === 'open' && hasSackedOriginal(ledger)) return true;
  return isWithinRoundTrip(ledger, step);
}

/** Whether a timeout's recovery still resends, at no new cost, after a DSACK has given its window back. */
function outlastsUndo(
  { episode, goBackLimit, una, ssthresh, mss }: Readonly<Ledger>,
  { before }: Readonly<Step>,
): boolean {
  return (
    episode?.isUndone === true && goBackLimit > una && ssthresh === before.ssthresh && ssthresh > 2 * mss
  );
}

/**
 * Whether the ACK that fails F-RTO's test shows one of its new segments lost, and leaves ssthresh where the test would
 * leave three segments. Older losses are resent first, so that one's retransmission comes too late to mark the signal.
 */
function losesTestSegment(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (!findsTestUnderWay(step, laws)) return false;
  const { sacked, recoveryPoint, cwnd } = ledger;
  const isOvertaken = step.sackedBytes > 0 && (sacked.at(-1)?.[0] ?? 0) > recoveryPoint;
  return isOvertaken && cwnd === ledger.ssthresh && cwnd < 3 * ledger.mss;
}

/** Any segment can be the first to be found lost, and a lost retransmission is found too. */
export function isSignalByTime(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (ledger.una >= ledger.recoveryPoint) return true;
  if (ledger.phase === 'open') return !outlastsUndo(ledger, step);
  if (!ledger.knows.window) return false;
  // DLI leaves a timeout's recovery to slow start, F-RTO's new segments included, unless an unseen undo has ended it.
  if (ledger.phase === 'timeout' && laws.evidence.includes('echoes'))
    return ledger.ssthresh !== step.before.ssthresh && ledger.cwnd === ledger.ssthresh;
  if (ledger.ssthresh !== step.before.ssthresh) {
    if (ledger.phase === 'fast' || ledger.ssthresh < step.before.ssthresh) return true;
    // A late undo of a timeout raises ssthresh, and leaves the retransmissions running. A loss raises it only by an estimate.
    return laws.decrease === null && ledger.cwnd <= ledger.ssthresh && !isLateTimeoutUndo(ledger, step, laws);
  }
  // Without an undo, only a reduction lowers the cwnd of a slow start.
  if (ledger.phase === 'timeout' && step.dsack === null && ledger.cwnd < step.before.cwnd) return true;
  if (losesTestSegment(ledger, step, laws)) return true;
  // At its floor, or by an estimate, ssthresh can show nothing, so the loss of what was sent since the last signal has to.
  // To the sender, that includes a copy that left in the instant of a timeout, which `overtakeAll` has dated back.
  const sinceUs = ledger.signalAtUs - (ledger.phase === 'timeout' ? 1 : 0);
  const isNews = step.sends.some(
    ({ kind, left, earlierCopies, lastSentAtUs }) =>
      kind === 'retransmission' &&
      (left >= ledger.recoveryPoint || (earlierCopies > 1 && lastSentAtUs >= sinceUs)),
  );
  return (ledger.ssthresh <= 2 * ledger.mss || laws.decrease === null) && isNews;
}

/** Segments of one burst get successive timestamps, so one can be this far ahead of the clock. */
const BURST_US = 500;

/** An echo in microseconds says when the segment that caused it was sent. All before that is overtaken. */
export function noteEcho(ledger: Ledger, { ack, sends, timeUs }: Step): void {
  const piece = ledger.pieces[ledger.head];
  if (ack?.tsecr === undefined || piece?.firstTsval === undefined) return;
  // A forged echo from the future, once let in, is later than all that has been sent.
  const sentAtUs = Math.min(piece.firstSentAtUs + seqDiff(ack.tsecr, piece.firstTsval) + BURST_US, timeUs);
  if (sentAtUs > ledger.overtakerAtUs) {
    ledger.overtakerAtUs = sentAtUs;
    ledger.overtakerHeardAtUs = timeUs;
  }
  for (const sent of sends)
    sent.wasOvertaken ||= sent.kind === 'retransmission' && sent.lastSentAtUs < ledger.overtakerAtUs;
}
