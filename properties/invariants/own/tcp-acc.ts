import { formatSsthresh } from '../../../spec/units.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { hidesUndo } from './ack-meter.js';

/** The window that a signal reduces; null where there is none, or a timeout repeats. */
function reducedWindow(step: Readonly<Step>, { laws }: PropertyContext): number | null {
  const { before, signal } = step;
  if (signal === null || hidesUndo(step) || (signal === 'timeout' && before.phase === 'timeout')) return null;
  return before.phase === 'fast' && laws.accounting === 'inflation' ? before.ssthresh : before.cwnd;
}

export const decreaseBetweenHalfAndOne = defineProperty({
  id: 'decrease-between-half-and-one',
  says: 'On a loss, ssthresh becomes at least half of cwnd and at most all of it; and just half the first time.',
  level: 'must',
  clauses: ['tcp-acc/4.3/eq9', 'tcp-acc/4.3/no-loss'],
  needs: ['window'],
  start: () => ({ hasReduced: false }),
  step(state, step, context) {
    const window = reducedWindow(step, context);
    if (window === null) {
      state.hasReduced ||= (step.signal ?? step.bareSignal) !== null;
      return;
    }
    context.exercised();
    const { ssthresh, mss } = context.ledger;
    const least = Math.max(Math.floor(window / 2), 2 * mss);
    const most = state.hasReduced ? Math.max(window, least) : least;
    state.hasReduced = true;
    const message = `A loss at a window of ${window} leaves ssthresh from ${least} to ${most}, but it is ${formatSsthresh(ssthresh)}.`;
    if (ssthresh < least) context.violation('too-deep', 'tcp-acc/4.3/eq9', message);
    if (ssthresh > most) context.violation('too-shallow', 'tcp-acc/4.3/eq9', message);
  },
});

export const congestionHalves = defineProperty({
  id: 'congestion-halves',
  says: 'While every loss has been congestion, each one halves the window.',
  level: 'should',
  clauses: ['tcp-acc/4.3/classify', 'tcp-acc/4.3/eq8'],
  needs: ['window', 'fates'],
  start: () => ({ isAllLoss: true }),
  step(state, step, context) {
    // A low least RTO brings needless timeouts with no fault at all.
    state.isAllLoss &&= step.signalSend?.wasNeeded ?? true;
    const { ssthresh, mss, struck } = context.ledger;
    const window = reducedWindow(step, context);
    if (window === null || !state.isAllLoss || struck.length !== 1 || struck[0] !== 'loss') return;
    context.exercised();
    if (ssthresh <= Math.max(window / 2, 2 * mss)) return;
    const message = `Every loss so far was congestion, yet this one left ssthresh at ${formatSsthresh(ssthresh)}, of a window of ${window}.`;
    context.violation('taken-for-random', 'tcp-acc/4.3/classify', message);
  },
});
