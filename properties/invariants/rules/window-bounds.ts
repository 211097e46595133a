import { formatCount } from '../../../spec/units.js';
import { segmentName, wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface State {
  /** Up to a segment beyond a closed window is a probe, and may be resent as it was. */
  probeEnd: number;
}

function checkSend({ probeEnd }: State, sent: Sent, context: PropertyContext): void {
  const { left, right } = sent;
  const { ledger } = context;
  if (sent.kind === 'stale') return;
  if (right > Math.max(ledger.edge, probeEnd)) {
    const message = `The receive window ends at ${wireSeq(ledger, ledger.edge)}, but ${segmentName(ledger, left, 'the')} goes ${formatCount(right - ledger.edge, 'byte')} beyond.`;
    context.violation('beyond-window', 'rfc9293/3.8.6/window', message, sent);
  }
  if (ledger.knows.writes && right > ledger.written) {
    const message = `The data ends at ${wireSeq(ledger, ledger.written)}, but a segment goes on to ${wireSeq(ledger, right)}.`;
    context.violation('never-written', 'rfc9293/3.8/deliver', message, sent);
  }
}

function checkFloors({ before, isUndo }: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { cwnd, ssthresh, largestSegment, phase } = ledger;
  const leastSsthresh = laws.minSsthreshSegments * largestSegment;
  // V8 would turn a number that two messages share into text before it tests for either.
  if (cwnd >= largestSegment && ssthresh >= leastSsthresh && Number.isFinite(cwnd + ssthresh)) return;
  // In recovery cwnd can be a count of what is in flight, which falls to nothing.
  const isCount = latitude.isForeign && phase === 'fast';
  if (!Number.isFinite(cwnd + ssthresh)) {
    context.violation('not-finite', 'rfc5681/2/window', `cwnd is ${cwnd} and ssthresh is ${ssthresh}.`);
  } else if (cwnd < largestSegment && !(cwnd >= before.cwnd) && !isCount) {
    const message = `cwnd is ${cwnd}, less than the ${largestSegment} that even a timeout leaves.`;
    context.violation(
      'cwnd-floor',
      'rfc5681/3.1/loss-window',
      message,
      undefined,
      isUndo ? 'undo' : undefined,
    );
  } else if (ssthresh < leastSsthresh && ssthresh !== before.ssthresh) {
    const message = `ssthresh is ${ssthresh}, under its floor of ${leastSsthresh}.`;
    context.violation('ssthresh-floor', 'rfc5681/3.1/two-segments', message);
  }
}

export const windowBounds = defineProperty<State>({
  id: 'window-bounds',
  says: 'The receive window is respected; cwnd and ssthresh keep their floors and stay finite.',
  level: 'must',
  clauses: [
    'rfc9293/3.8.6/window',
    'rfc5681/2/window',
    'rfc5681/3.1/loss-window',
    'rfc5681/3.1/two-segments',
  ],
  needs: [],
  start: () => ({ probeEnd: 0 }),
  step(state, step, context) {
    const { edge, una, mss, knows } = context.ledger;
    if (knows.window) checkFloors(step, context);
    if (edge <= una && step.sends.length > 0) state.probeEnd = edge + mss;
    for (const sent of step.sends) {
      context.exercised();
      checkSend(state, sent, context);
    }
  },
});
