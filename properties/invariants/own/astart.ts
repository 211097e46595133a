import { defineProperty } from '../property.js';

export const timeoutReductionStands = defineProperty({
  id: 'timeout-reduction-stands',
  says: 'Until the flight that met congestion is repaired, ssthresh stays under that flight.',
  level: 'should',
  clauses: ['astart/IV/timeout', 'rfc5681/3.1/eq4'],
  needs: ['window', 'fates'],
  isModelOnly: true,
  start: () => ({}),
  step(_, step, context) {
    const { phase, episode, ssthresh, struck } = context.ledger;
    const timeout = episode?.timeout;
    if (phase !== 'timeout' || !timeout?.wasNeeded || !struck.includes('loss') || struck.includes('corrupt'))
      return;
    context.exercised();
    if (step.signal !== null || step.isUndo || ssthresh <= Math.max(step.before.ssthresh, timeout.flight))
      return;
    const message = `A flight of ${timeout.flight} met congestion, and before it is repaired ssthresh is ${ssthresh}.`;
    context.violation('raised', 'rfc5681/3.1/eq4', message);
  },
});
