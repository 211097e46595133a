import type { ClauseId } from '../../spec/clauses/index.js';
import { covers, rangeAt } from '../../spec/ranges.js';
import { formatCount } from '../../spec/units.js';
import { hasLossEvidence, lostEdge, pipeBytes, sackedEdge } from './ledger/evidence.js';
import type { Sent, Step } from './ledger/ledger.js';
import { answersReport, isExcused } from './ledger/notices.js';
import { wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

interface State {
  /** The first unacknowledged segment has had its retransmission, from `una` up to here. */
  answeredEdge: number;
  hasRescued: boolean;
  /** ACKs with new SACK information outside recovery, since `una` moved. */
  openDupAcks: number;
  /** A retransmission that evidence calls for. Later is legal, so it is missed only when the timer has to do it. */
  owed: { readonly offset: number; readonly clause: ClauseId } | null;
}

function isHoleInRecovery(state: State, sent: Sent, resentEdge: number, { ledger }: Court): boolean {
  if (covers(ledger.sacked, sent.left, sent.right)) return false;
  if (Math.max(sent.left, ledger.una) >= resentEdge && sent.left < sackedEdge(ledger)) return true;
  const isHighest = sent.right >= ledger.max || covers(ledger.sacked, sent.right, ledger.max);
  if (state.hasRescued || !isHighest) return false;
  state.hasRescued = true;
  return true;
}

function hasCause(state: State, sent: Sent, resentEdge: number, step: Readonly<Step>, court: Court): boolean {
  const { ledger, laws } = court;
  const { evidence } = laws;
  if (sent.isGoBack || (sent === step.signalSend && step.signal === 'timeout')) return true;
  if (sent === step.tailProbe || answersReport(sent, step, laws)) return true;
  // Where timers are not recorded, one may stand behind any send that follows no ACK.
  if (!ledger.knows.timers && step.kind === 'quiet') return true;
  if (evidence.includes('time') && sent.wasOvertaken) return true;
  const isFirst = sent.left <= ledger.una;
  if (sent === step.signalSend) return isFirst && hasLossEvidence(ledger, laws);
  if (ledger.phase !== 'fast') return false;
  const isOverdue = sent.earlierCopies === 1 && step.timeUs - sent.firstSentAtUs > laws.minRtoUs;
  if (isOverdue && evidence.includes('overdue')) return true;
  if (evidence.includes('bulk') && step.ackedBytes > 0 && sent.right <= ledger.recoveryPoint) return true;
  if (isFirst && evidence.includes('overtaken-copy') && sent.earlierCopies === 2 && step.ackedBytes === 0)
    return sackedEdge(ledger) > ledger.recoveryPoint || ledger.dupAcks > laws.dupThresh;
  if (isFirst && evidence.includes('partial-ack') && state.answeredEdge <= ledger.una) return true;
  return evidence.includes('sack') && isHoleInRecovery(state, sent, resentEdge, court);
}

function explain(sent: Sent, { ledger, laws }: Court): [ClauseId, string] {
  const what = `The segment at ${wireSeq(ledger, sent.left)} was resent`;
  if (sent.kind === 'stale') return ['rfc6298/5.4', `${what}, though it is acknowledged.`];
  if (laws.evidence.includes('time'))
    return ['rfc8985/6.2/5', `${what}, though nothing that was sent after it had been reported.`];
  if (ledger.phase === 'fast' && ledger.resentEdge > sent.right)
    return ['rfc6675/4/next-seg-5', `${what} again, with no new evidence.`];
  const count = laws.evidence.includes('sack') ? ledger.sackDupAcks : ledger.dupAcks;
  return [
    'rfc5681/2/duplicate-ack',
    `${what} with no timeout, and no evidence that calls for it: ${formatCount(count, 'duplicate ACK')} ${count === 1 ? 'counts' : 'count'}, of ${laws.dupThresh} needed.`,
  ];
}

function newDebt(state: State, step: Readonly<Step>, { ledger, laws }: Court): State['owed'] {
  const { una, phase } = ledger;
  if (step.ack === null || laws.evidence.includes('time') || laws.dupThreshRises) return null;
  if (phase === 'open') {
    if (isExcused(ledger, step, laws)) return null;
    const bySack = laws.accounting === 'pipe';
    // A DSACK's undo leaves the sender going back, and so unable to start a recovery (rfc6675/5.1/timeout).
    const isGuarded = bySack
      ? ledger.episode?.isUndone === true && una < ledger.goBackLimit
      : laws.recoversWholeFlight && una <= ledger.recoveryPoint;
    const isEnough = state.openDupAcks >= laws.dupThresh || lostEdge(ledger, laws) > una;
    const isNews = bySack
      ? step.sackedBytes > 0 && isEnough
      : step.isDuplicate && ledger.dupAcks === laws.dupThresh;
    if (step.before.phase !== 'open' || isGuarded || !isNews || !hasLossEvidence(ledger, laws, false))
      return null;
    return { offset: una, clause: bySack ? 'rfc6675/5/1' : 'rfc5681/3.2/fast-retransmit' };
  }
  if (phase === 'timeout') return null;
  if (laws.evidence.includes('partial-ack'))
    return state.answeredEdge <= una ? { offset: una, clause: 'rfc6582/3.2/3-partial' } : null;
  if (!laws.evidence.includes('sack') || laws.undo.length > 0) return null;
  const from = Math.max(una, ledger.resentEdge);
  const offset = rangeAt(ledger.sacked, from)?.[1] ?? from;
  const isDue = offset < lostEdge(ledger, laws) && ledger.cwnd - pipeBytes(ledger, laws) >= ledger.mss;
  return isDue ? { offset, clause: 'rfc6675/4/next-seg-1' } : null;
}

export const retransmitHasCause = defineProperty<State>({
  id: 'retransmit-has-cause',
  says: 'Each retransmission has evidence or a timer behind it; evidence gets its retransmission.',
  level: 'must',
  clauses: [
    'rfc5681/2/duplicate-ack',
    'rfc5681/3.2/fast-retransmit',
    'rfc6582/3.2/3-partial',
    'rfc6298/5.4',
    'rfc6675/2/duplicate-ack',
    'rfc6675/5/1',
    'rfc6675/5/2',
    'rfc6675/4/is-lost',
    'rfc6675/4/next-seg-1',
    'rfc6675/4/next-seg-4',
    'rfc6675/4/next-seg-5',
    'rfc8985/6.2/5',
  ],
  needs: [],
  start: () => ({ answeredEdge: 0, hasRescued: false, openDupAcks: 0, owed: null }),
  step(state, step, court) {
    const { ledger } = court;
    if (step.ackedBytes > 0) state.answeredEdge = 0;
    if (step.ackedBytes > 0 || step.before.phase !== 'open') state.openDupAcks = 0;
    if (step.sackedBytes > 0 && step.before.phase === 'open') state.openDupAcks++;
    if (state.owed !== null && (state.owed.offset < ledger.una || step.isUndo)) state.owed = null;
    if (step.signal === 'timeout' && state.owed !== null) {
      const message = `The ACKs called for the segment at ${wireSeq(ledger, state.owed.offset)}, but it was left to the timer.`;
      court.violation('left-to-timer', state.owed.clause, message);
    }
    if (step.signal !== null) state.hasRescued = false;
    if (step.signal === 'timeout') state.owed = null;

    let resentEdge = step.signal === null ? step.before.resentEdge : 0;
    for (const sent of step.sends) {
      const isPointless = sent.kind === 'stale' && sent.right - sent.left > 1 && ledger.knows.timers;
      if (sent.kind !== 'retransmission' && !isPointless) continue;
      court.exercised();
      if (isPointless || !hasCause(state, sent, resentEdge, step, court))
        court.violation('no-cause', ...explain(sent, court), sent);
      resentEdge = Math.max(resentEdge, Math.min(sent.right, ledger.resentEdge));
      if (sent.left <= ledger.una && !answersReport(sent, step, court.laws)) state.answeredEdge = sent.right;
      if (state.owed !== null && sent.left <= state.owed.offset && sent.right > state.owed.offset)
        state.owed = null;
    }
    if (state.owed === null && (step.isDuplicate || step.sackedBytes > 0 || ledger.phase === 'fast'))
      state.owed = newDebt(state, step, court);
  },
});
