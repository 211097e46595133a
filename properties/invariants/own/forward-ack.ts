import { rangeAt } from '../../../spec/ranges.js';
import { formatCount } from '../../../spec/units.js';
import { sackedEdge } from '../ledger/evidence.js';
import { wireSeq } from '../ledger/pieces.js';
import { defineProperty } from '../property.js';

export const forwardAck = defineProperty({
  id: 'forward-ack',
  says: 'A SACK more than three segments ahead starts recovery at once, and every hole below it is resent before new data.',
  level: 'must',
  clauses: ['tail-loss-probe-study/2.4/fack', 'linux-reordering/3.1.7/awnd'],
  needs: [],
  start: () => ({ mayBeOff: false }),
  step(state, step, context) {
    const { ledger, laws } = context;
    // Any ACK that fills a hole may have raised the threshold (linux-reordering/4.1.2/no-fack).
    if (
      laws.dupThreshRises &&
      (step.ackedBytes > 0 || step.dsack !== null || step.sackedBytes > 0) &&
      ledger.struck.some((fault) => fault !== 'loss')
    )
      state.mayBeOff = true;
    if (state.mayBeOff || (laws.dupThreshRises && !ledger.knows.fates) || ledger.sacked.length === 0) return;
    const fack = sackedEdge(ledger);
    if (step.before.phase === 'open' && step.sackedBytes > 0 && fack - ledger.una > 3 * ledger.mss) {
      context.exercised();
      if (ledger.phase === 'open')
        context.violation(
          'not-started',
          'tail-loss-probe-study/2.4/fack',
          `A SACK reaches ${formatCount(fack - ledger.una, 'byte')} past the last ACK, but no recovery began.`,
        );
    }
    if (ledger.phase !== 'fast' || ledger.max === step.before.max) return;
    context.exercised();
    const from = Math.max(ledger.una, ledger.resentEdge);
    const hole = rangeAt(ledger.sacked, from)?.[1] ?? from;
    if (hole < fack)
      context.violation(
        'hole-skipped',
        'linux-reordering/3.1.7/awnd',
        `New data went before the hole at ${wireSeq(ledger, hole)} was resent.`,
      );
  },
});
