import { formatCount } from '../../../spec/units.js';
import { defineProperty } from '../property.js';

export const noBulkAfterReduction = defineProperty({
  id: 'no-bulk-after-reduction',
  says: 'A loss that was taken for congestion, and so lowered the window, is not repaired in bulk.',
  level: 'should',
  clauses: ['westwood-br/III.A/single'],
  needs: ['window'],
  start: () => ({ isReduced: false }),
  step(state, step, context) {
    const { phase, ssthresh } = context.ledger;
    if (step.signal !== null) state.isReduced = ssthresh < step.before.cwnd;
    if (phase !== 'fast' || !state.isReduced) return;
    context.exercised();
    const resent = step.sends.filter(({ kind }) => kind === 'retransmission').length;
    if (resent > 1 && step.ackedBytes > 0)
      context.violation(
        'bulk',
        'westwood-br/III.A/single',
        `This loss was congestion, yet a partial ACK resent ${formatCount(resent, 'segment')}.`,
      );
  },
});
