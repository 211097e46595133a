import { formatSsthresh } from '../../spec/units.js';
import { wireSeq } from './ledger/pieces.js';
import { defineProperty } from './property.js';

export const oneReductionPerFlight = defineProperty({
  id: 'one-reduction-per-flight',
  says: 'Several losses in one flight cost one reduction. A lost retransmission or a timeout is a new signal.',
  level: 'must',
  clauses: ['rfc6582/3.2/2', 'rfc6582/3.2/4', 'rfc6675/5.1/timeout', 'rfc5681/3.1/hold-ssthresh'],
  needs: ['window'],
  start: () => ({ mayBeUndone: false, signalAtUs: 0 }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const { before, signalSend } = step;
    // A response can end a recovery unseen, on an ACK that brings news.
    if (laws.undo.length > 0) state.mayBeUndone ||= step.ackedBytes > 0 || step.dsack !== null || step.isUndo;
    const isSameFlight = ledger.una < before.recoveryPoint;
    if (isSameFlight && step.sends.some(({ kind }) => kind === 'retransmission')) court.exercised();
    if (step.signal === 'fast' && signalSend !== null) {
      const lostAgain = signalSend.earlierCopies > 1 && (signalSend.wasNeeded || !ledger.knows.fates);
      // By time, the segment that is resent first need not be the one whose loss is news.
      const isNextFlight = laws.evidence.includes('time') && ledger.overtakerAtUs >= state.signalAtUs;
      if (isSameFlight && !isNextFlight && !lostAgain && !state.mayBeUndone) {
        const message = `The segment at ${wireSeq(ledger, signalSend.left)} was sent before the last reduction, yet cost another: ssthresh went from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ledger.ssthresh)}.`;
        court.violation(
          'same-flight',
          laws.accounting === 'pipe' ? 'rfc6675/5.1/timeout' : 'rfc6582/3.2/2',
          message,
        );
      }
    } else if (
      step.signal === null &&
      step.bareSignal === null &&
      !step.isUndo &&
      !laws.ssthreshDrifts &&
      !(
        laws.defersSsthresh &&
        before.phase === 'fast' &&
        (ledger.episode?.isUndone || before.una <= ledger.ecePoint)
      ) &&
      !(before.phase === 'timeout' && ledger.phase === 'fast') &&
      ledger.ssthresh < before.ssthresh
    ) {
      const message = `ssthresh fell from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ledger.ssthresh)} with no new sign of congestion.`;
      court.violation('no-signal', 'rfc6582/3.2/2', message);
    }
    state.signalAtUs = ledger.signalAtUs;
    if (step.signal !== null) state.mayBeUndone = false;
  },
});
