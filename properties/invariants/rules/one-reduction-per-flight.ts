import { formatSsthresh } from '../../../spec/units.js';
import { roundingBytes } from '../latitude.js';
import { isFirstLost, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { mayCutAtEnd } from '../readings/stated.js';

function checkFastRecovery(step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const { before, signalSend } = step;
  // rfc6582/3.2/2 asks for more than `recover`. On the very point, a segment that is lost excuses it.
  const isOnPoint =
    ledger.una === before.reducedEdge && before.phase === 'open' && laws.accounting === 'inflation';
  const isBarred = isOnPoint && before.episode?.latest.kind === 'timeout' && !isFirstLost(ledger, step);
  if ((Math.max(ledger.una, signalSend?.left ?? 0) >= before.reducedEdge && !isBarred) || step.isUndo) return;
  const isLostAgain =
    signalSend !== null && signalSend.earlierCopies > 1 && (signalSend.wasNeeded || !ledger.knows.fates);
  // By time, the segment that is resent first need not be the one whose loss is news.
  const isNextFlight = laws.evidence.includes('time') && ledger.overtakerAtUs >= before.signalAtUs;
  if (isLostAgain || isNextFlight) return;
  const message = `The duplicates for ${wireSeq(ledger, ledger.una)} do not go beyond ${wireSeq(ledger, before.reducedEdge)}, the end of the flight that has had its reduction, yet they started a fast recovery.`;
  context.violation(
    'same-flight',
    laws.accounting === 'pipe' ? 'rfc6675/5.1/timeout' : 'rfc6582/3.2/2',
    message,
    undefined,
    before.episode?.latest.kind === 'timeout' ? 'timeout' : undefined,
  );
}

function checkTimeout({ before, signalSend }: Readonly<Step>, context: PropertyContext): void {
  const { ssthresh, una } = context.ledger;
  const { kind, una: earlierUna } = before.episode?.latest ?? {};
  const isRepeat =
    before.phase === 'timeout' && kind === 'timeout' && earlierUna === una && !before.episode?.isUndone;
  if (!isRepeat || !(ssthresh < before.ssthresh) || (signalSend?.earlierCopies ?? 0) < 2) return;
  if (context.laws.decrease === null) return;
  const message = `This segment has timed out before, so ssthresh stays at ${formatSsthresh(before.ssthresh)}, but it fell to ${ssthresh}.`;
  context.violation('second-timeout', 'rfc5681/3.1/hold-ssthresh', message);
}

function checkEcho({ before }: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const edge = Math.max(before.ecePoint, laws.negotiatesEcn ? before.reducedEdge : 0);
  if (ledger.una >= edge || before.phase !== 'open' || !(ledger.cwnd < before.cwnd)) return;
  const message = `The data up to ${wireSeq(ledger, edge)} has had its reduction, yet for an ECN-Echo cwnd fell again, from ${before.cwnd} to ${ledger.cwnd}.`;
  context.violation('same-flight', 'rfc3168/6.1.2/once', message);
}

/** A first loss in a window that has been cut for a mark is the same congestion. */
function checkLossAfterEcho(
  { before, beginsEpisode, signalSend }: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, laws } = context;
  const isSameWindow = beginsEpisode && signalSend?.earlierCopies === 1 && signalSend.left < before.ecePoint;
  // A cut to an estimate can have taken nothing, and then the loss is the first to cost.
  const wasSpared = laws.decrease === null && before.ssthresh > before.cwnd;
  if (
    !laws.negotiatesEcn ||
    !isSameWindow ||
    wasSpared ||
    before.ecePoint < before.recoveryPoint ||
    !(ledger.ssthresh < before.ssthresh)
  )
    return;
  const message = `The data up to ${wireSeq(ledger, before.ecePoint)} has had its reduction for an ECN-Echo, yet for a loss in it ssthresh fell again, from ${before.ssthresh} to ${ledger.ssthresh}.`;
  context.violation('after-echo', 'rfc3168/6.1.2/once', message);
}

/** A sender may leave slow start at any time, by bringing ssthresh down to cwnd. */
function leavesSlowStart(step: Readonly<Step>, { ledger, latitude, transport }: PropertyContext): boolean {
  const { before } = step;
  const isRecovering = before.phase === 'fast' && transport.flightOf(ledger, step) > 0;
  const cwnd = before.cwnd - roundingBytes(ledger, latitude);
  return !isRecovering && before.cwnd <= before.ssthresh && ledger.ssthresh >= cwnd;
}

export const oneReductionPerFlight = defineProperty({
  id: 'one-reduction-per-flight',
  says: 'Several losses in one flight cost one reduction. A lost retransmission or a timeout is a new signal.',
  level: 'must',
  clauses: [
    'rfc6582/3.2/2',
    'rfc6582/3.2/4',
    'rfc6675/5.1/timeout',
    'rfc5681/3.1/hold-ssthresh',
    'rfc5681/3.1/no-fall',
    'rfc3168/6.1.2/once',
  ],
  needs: [],
  start: () => ({}),
  step(_, step, context) {
    const { ledger } = context;
    const { before, signal, bareSignal } = step;
    if (ledger.una < before.recoveryPoint && step.sends.some(({ kind }) => kind === 'retransmission'))
      context.exercised();
    if (signal === 'fast') {
      checkFastRecovery(step, context);
      checkLossAfterEcho(step, context);
    } else if (signal === 'timeout') checkTimeout(step, context);
    else if (bareSignal === 'ece') checkEcho(step, context);
    else if (ledger.ssthresh < before.ssthresh && (bareSignal ?? 'none') === 'none') {
      if (
        step.isUndo ||
        step.isEstimate ||
        leavesSlowStart(step, context) ||
        mayCutAtEnd(ledger, step, context.laws)
      )
        return;
      const fall = `ssthresh fell from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ledger.ssthresh)}`;
      if (before.phase === 'fast')
        context.violation('no-signal', 'rfc6582/3.2/2', `This flight has had its reduction, yet ${fall}.`);
      else context.violation('no-signal', 'rfc5681/3.1/no-fall', `With no new sign of congestion, ${fall}.`);
    }
  },
});
