import type { ClauseId } from '../../../spec/clauses/index.js';
import { covers } from '../../../spec/ranges.js';
import { formatCount } from '../../../spec/units.js';
import { patienceUs } from '../latitude.js';
import { hasLossEvidence, sackedEdge } from '../ledger/evidence.js';
import { answersReport } from '../ledger/notices.js';
import { wireSeq } from '../ledger/pieces.js';
import { firstResendOf, isPolled, type Sent, type Step } from '../ledger/step.js';
import { type Court, defineProperty } from '../property.js';
import { checkOwed, type Debt, NO_DEBT, noteOwed } from './owed.js';

interface State extends Debt {
  hasRescued: boolean;
  /** An ACK has come since the last tail loss probe. */
  mayProbe: boolean;
}

/** rfc6675/4/next-seg-1 to 4. `resentEdge` is from before this send. */
function isHole(state: State, sent: Sent, resentEdge: number, { ledger, laws, latitude }: Court): boolean {
  if (covers(ledger.sacked, sent.left, sent.right))
    return latitude.isForeign && (ledger.struck.includes('renege') || ledger.struck.includes('ack-reorder'));
  const isFresh =
    sent.right > resentEdge || sent.earlierCopies === 1 || sent.lastSentAtUs < ledger.signalAtUs;
  const isLostAgain = sent.wasOvertaken && laws.evidence.includes('overtaken-copy');
  if (sent.left < sackedEdge(ledger) && (isFresh || isLostAgain)) return true;
  const isHighest = sent.right >= ledger.max || covers(ledger.sacked, sent.right, ledger.max);
  if (state.hasRescued || !(isHighest || latitude.isForeign)) return false;
  state.hasRescued = true;
  return true;
}

/** Whether it is the one retransmission that a signal or a partial ACK calls for. */
function isCalledFor(sent: Sent, step: Readonly<Step>, { ledger, laws }: Court): boolean {
  if (!sent.isForced || sent.left >= ledger.una + ledger.mss) return false;
  if (step.signal === 'fast') return hasLossEvidence(ledger, step, laws);
  const isFirst = ledger.resentBytes <= ledger.mss && ledger.una === ledger.episode?.latest.una;
  return isFirst || ledger.phase !== 'fast' || laws.evidence.includes('partial-ack');
}

function hasCauseInRecovery(
  state: State,
  sent: Sent,
  resentEdge: number,
  step: Readonly<Step>,
  court: Court,
): boolean {
  const { ledger, laws } = court;
  const { evidence } = laws;
  const isFirst = sent.left <= ledger.una;
  if (
    evidence.includes('overdue') &&
    sent.earlierCopies === 1 &&
    step.timeUs - sent.firstSentAtUs > laws.minRtoUs
  )
    return true;
  if (evidence.includes('bulk') && step.ackedBytes > 0 && sent.right <= ledger.recoveryPoint) return true;
  const isSecondCopy = isFirst && sent.earlierCopies === 2 && step.ackedBytes === 0;
  if (
    evidence.includes('overtaken-copy') &&
    isSecondCopy &&
    (sent.wasOvertaken || ledger.dupAcks > laws.dupThresh)
  )
    return true;
  return evidence.includes('sack') && isHole(state, sent, resentEdge, court);
}

function hasCause(state: State, sent: Sent, resentEdge: number, step: Readonly<Step>, court: Court): boolean {
  const { ledger, laws, latitude } = court;
  if (sent === step.tailProbe) return laws.evidence.includes('probe') && sent.right >= step.before.max;
  // Where timers are not recorded, one may stand behind any send that follows no ACK.
  if (answersReport(sent, step, laws) || (!ledger.knows.timers && step.kind === 'quiet')) return true;
  if (laws.evidence.includes('time') && sent.wasOvertaken && ledger.phase !== 'open') return true;
  // A sender may be slow to act on a cause, but not so slow that a timer must be at work.
  const longestUs = patienceUs(ledger, latitude);
  if (
    latitude.isForeign &&
    step.kind === 'timer' &&
    step.signal === null &&
    step.timeUs - step.previousAtUs > longestUs
  )
    return false;
  if (sent.isGoBack || isCalledFor(sent, step, court)) return true;
  // What a sender has queued goes out whatever it has learnt since.
  const isQueued =
    ledger.paces && (ledger.phase !== 'open' || step.timeUs - ledger.recoveringAtUs <= longestUs);
  const isFresh = sent.earlierCopies === 1 || sent.lastSentAtUs < ledger.signalAtUs;
  if (isQueued && (isFresh || sent.left > ledger.una || sent.isForced)) return true;
  if (ledger.phase === 'fast') return hasCauseInRecovery(state, sent, resentEdge, step, court);
  if (ledger.phase === 'open') return false;
  // A timeout gives up on all that was sent before it, which need not be resent in order.
  if (laws.evidence.includes('time')) return sent.lastSentAtUs <= ledger.signalAtUs && step.signal === null;
  return latitude.isForeign && laws.evidence.includes('sack') && isHole(state, sent, resentEdge, court);
}

function explain(sent: Sent, step: Readonly<Step>, { ledger, laws, latitude }: Court): [ClauseId, string] {
  const what = `The segment at ${wireSeq(ledger, sent.left)} was resent`;
  if (laws.evidence.includes('time') && !latitude.anyRecovery && !sent.wasOvertaken)
    return ['rfc8985/6.2/5', `${what}, though nothing that was sent after it had been reported.`];
  if (
    ledger.phase === 'fast' &&
    step.signal === null &&
    laws.evidence.includes('sack') &&
    !latitude.anyRecovery
  )
    return ['rfc6675/4/next-seg-5', `${what}, though it is no hole that this recovery has yet to fill.`];
  if (step.kind === 'timer')
    return [
      'rfc5681/3/no-more-aggressive',
      `${what} on a timer, but the first unacknowledged one is at ${wireSeq(ledger, ledger.una)}.`,
    ];
  if (step.before.phase !== 'open' || sent.left > ledger.una)
    return ['rfc5681/3.2/3', `${what} with no timeout and no new sign of its loss.`];
  const count = formatCount(Math.max(ledger.mostDupAcks, ledger.sackDupAcks), 'duplicate ACK');
  return ['rfc5681/2/duplicate-ack', `${what} with no timeout, after ${count}; it takes ${laws.dupThresh}.`];
}

/** A timer that was due as an ACK came may have run first, and a queue sends what it holds. */
function isPointless({ kind, left, right }: Sent, step: Readonly<Step>, { ledger }: Court): boolean {
  return kind === 'stale' && right - left > 1 && ledger.knows.timers && !ledger.paces && !isPolled(step);
}

function checkSends(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  let resentEdge = step.signal === null ? step.before.resentEdge : 0;
  for (const sent of step.sends) {
    if (isPointless(sent, step, court)) {
      const message = `The segment at ${wireSeq(ledger, sent.left)} was resent, though it is acknowledged.`;
      court.violation('acknowledged', 'rfc5681/3/no-more-aggressive', message, sent);
    }
    if (sent.kind !== 'retransmission') continue;
    court.exercised();
    if (!hasCause(state, sent, resentEdge, step, court))
      court.violation('no-cause', ...explain(sent, step, court), sent);
    resentEdge = Math.max(resentEdge, Math.min(sent.right, ledger.resentEdge));
  }
}

export const retransmitHasCause = defineProperty<State>({
  id: 'retransmit-has-cause',
  says: 'Each retransmission has evidence or a timer behind it; evidence gets its retransmission.',
  level: 'must',
  clauses: [
    'rfc5681/2/duplicate-ack',
    'rfc5681/3.2/fast-retransmit',
    'rfc5681/3.2/3',
    'rfc6582/3.2/3-partial',
    'rfc6298/5.4',
    'rfc5681/3/no-more-aggressive',
    'rfc6675/2/duplicate-ack',
    'rfc6675/5/1',
    'rfc6675/5/2',
    'rfc6675/4/is-lost',
    'rfc6675/4/next-seg-1',
    'rfc6675/4/next-seg-4',
    'rfc6675/4/next-seg-5',
    'rfc8985/6.2/5',
    'rfc8985/7.3/one-probe',
  ],
  needs: [],
  start: () => ({ ...NO_DEBT, hasRescued: false, mayProbe: true }),
  step(state, step, court) {
    // A timeout can pass for RACK's own timer, which has no excuse for being so late either.
    const isByTimer = step.kind === 'timer' && court.laws.evidence.includes('time') && !court.ledger.paces;
    if (step.signal === 'timeout' || (isByTimer && firstResendOf(court.ledger, step)))
      checkOwed(state, step, court);
    if (step.signal !== null || court.ledger.phase === 'open') state.hasRescued = false;
    if (step.tailProbe !== null && !state.mayProbe && step.kind !== 'ack' && court.ledger.knows.timers) {
      const message = `The probe at ${wireSeq(court.ledger, step.tailProbe.left)} went while another was in flight.`;
      court.violation('second-probe', 'rfc8985/7.3/one-probe', message);
    }
    state.mayProbe = step.tailProbe === null && (state.mayProbe || step.ack !== null || step.signal !== null);
    if (step.sends.length > 0) checkSends(state, step, court);
    noteOwed(state, step, court);
  },
});
