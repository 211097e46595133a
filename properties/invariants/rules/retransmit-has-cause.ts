import { mayWait } from '../latitude.js';
import { segmentName, wireSeq } from '../ledger/pieces.js';
import { firstResendOf, isPolled, type Sent, type Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import type { Rescue } from '../readings/causes.js';
import { joinsRecovery } from '../readings/stated.js';
import { checkOwed, type Debt, noteOwed } from './owed.js';

interface State extends Debt, Rescue {
  /** An ACK has come since the last tail loss probe. */
  mayProbe: boolean;
}

/** A timer that was due as an ACK came may have run first, and a queue sends what it holds. */
function isPointless(
  { kind, left, right }: Sent,
  step: Readonly<Step>,
  { ledger }: PropertyContext,
): boolean {
  return kind === 'stale' && right - left > 1 && ledger.knows.timers && !ledger.paces && !isPolled(step);
}

function checkSends(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  let resentEdge = step.signal === null ? step.before.resentEdge : 0;
  for (const sent of step.sends) {
    if (isPointless(sent, step, context)) {
      const message = `${segmentName(ledger, sent.left)} was resent, though it is acknowledged.`;
      context.violation('acknowledged', 'rfc5681/3/no-more-aggressive', message, sent);
    }
    if (sent.kind !== 'retransmission') continue;
    context.exercised();
    const breach = context.transport.lackOfCause(sent, state, resentEdge, step, context);
    if (breach !== null) context.violation(...breach, sent);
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
  start: () => ({ owed: null, unbrokenDupAcks: 0, hasRescued: false, mayProbe: true }),
  step(state, step, context) {
    // A timeout can pass for RACK's own timer, which has no excuse for being so late either.
    const isByTimer =
      step.kind === 'timer' &&
      context.laws.evidence.includes('time') &&
      !mayWait(context.ledger, context.laws);
    if (step.signal === 'timeout' || (isByTimer && firstResendOf(context.ledger, step)))
      checkOwed(state, step, context);
    const isPrompt =
      !context.latitude.isForeign && !context.ledger.paces && !joinsRecovery(step, context.laws);
    if (step.signal === 'fast' && step.sends.length === 0 && isPrompt)
      context.violation('not-resent', 'rfc5681/3.2/3', 'A fast recovery began, and nothing was resent.');
    if (step.signal !== null || context.ledger.phase === 'open') state.hasRescued = false;
    if (step.tailProbe !== null && !state.mayProbe && step.kind !== 'ack' && context.ledger.knows.timers) {
      const message = `The probe at ${wireSeq(context.ledger, step.tailProbe.left)} went while another was in flight.`;
      context.violation('second-probe', 'rfc8985/7.3/one-probe', message);
    }
    state.mayProbe = step.tailProbe === null && (state.mayProbe || step.ack !== null || step.signal !== null);
    if (step.sends.length > 0) checkSends(state, step, context);
    noteOwed(state, step, context);
  },
});
