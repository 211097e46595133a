import type { ClauseId } from '../../../spec/clauses/index.js';
import { covers } from '../../../spec/ranges.js';
import { formatCount } from '../../../spec/units.js';
import { patienceUs } from '../latitude.js';
import { hasLossEvidence, sackedEdge } from '../ledger/evidence.js';
import { answersReport } from '../ledger/notices.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';
import type { Breach } from '../transport.js';

// When a TCP sender may take a segment for lost.

/** Whether this recovery has had its one rescue retransmission. */
export interface Rescue {
  hasRescued: boolean;
}

/** rfc6675/4/next-seg-1 to 4. `resentEdge` is from before this send. */
function isHole(
  state: Rescue,
  sent: Sent,
  resentEdge: number,
  { ledger, laws, latitude }: PropertyContext,
): boolean {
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
function isCalledFor(sent: Sent, step: Readonly<Step>, { ledger, laws }: PropertyContext): boolean {
  if (!sent.isForced || sent.left >= ledger.una + ledger.mss) return false;
  if (step.signal === 'fast') return hasLossEvidence(ledger, step, laws);
  const isFirst = ledger.resentBytes <= ledger.mss && ledger.una === ledger.episode?.latest.una;
  return isFirst || ledger.phase !== 'fast' || laws.evidence.includes('partial-ack');
}

function hasCauseInRecovery(
  state: Rescue,
  sent: Sent,
  resentEdge: number,
  step: Readonly<Step>,
  context: PropertyContext,
): boolean {
  const { ledger, laws } = context;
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
  // One SACK makes a hole, but it takes more to begin a recovery (rfc6675/5/1 and 2).
  if (step.beginsEpisode && !hasLossEvidence(ledger, step, laws)) return false;
  return evidence.includes('sack') && isHole(state, sent, resentEdge, context);
}

function hasCause(
  state: Rescue,
  sent: Sent,
  resentEdge: number,
  step: Readonly<Step>,
  context: PropertyContext,
): boolean {
  const { ledger, laws, latitude } = context;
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
  if (sent.isGoBack || isCalledFor(sent, step, context)) return true;
  // What a sender has queued goes out whatever it has learnt since.
  const isQueued =
    ledger.paces && (ledger.phase !== 'open' || step.timeUs - ledger.recoveringAtUs <= longestUs);
  const isFresh = sent.earlierCopies === 1 || sent.lastSentAtUs < ledger.signalAtUs;
  if (isQueued && (isFresh || sent.left > ledger.una || sent.isForced)) return true;
  if (ledger.phase === 'fast') return hasCauseInRecovery(state, sent, resentEdge, step, context);
  if (ledger.phase === 'open') return false;
  // A timeout gives up on all that was sent before it, which need not be resent in order.
  if (laws.evidence.includes('time')) return sent.lastSentAtUs <= ledger.signalAtUs && step.signal === null;
  return latitude.isForeign && laws.evidence.includes('sack') && isHole(state, sent, resentEdge, context);
}

function explain(
  sent: Sent,
  step: Readonly<Step>,
  { ledger, laws, latitude }: PropertyContext,
): [ClauseId, string] {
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

export function lackOfCause(
  sent: Sent,
  state: Rescue,
  resentEdge: number,
  step: Readonly<Step>,
  context: PropertyContext,
): Breach | null {
  return hasCause(state, sent, resentEdge, step, context)
    ? null
    : ['no-cause', ...explain(sent, step, context)];
}
