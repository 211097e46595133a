import { corruptedSeqOf, saysNoCongestion } from '../../../spec/notices.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { type Court, defineProperty } from '../property.js';

interface Reports {
  /** The outstanding segments that were reported as damaged. */
  reported: number[];
}

function checkReport(state: Reports, step: Readonly<Step>, seq: number, court: Court): void {
  const left = offsetOf(court.ledger, seq);
  if (left < court.ledger.una || left >= step.before.max) return;
  court.exercised();
  if (!state.reported.includes(left)) state.reported.push(left);
  if (step.sends.some((sent) => sent.left <= left && sent.right > left)) return;
  court.violation(
    'not-resent',
    'caiad/3.3/case-3',
    `The segment at ${seq} was reported damaged, and not resent.`,
  );
}

export const corruptionSparesWindow = defineProperty<Reports>({
  id: 'corruption-spares-window',
  says: 'A segment that is reported as damaged is resent at once, and costs no fast retransmit.',
  level: 'must',
  clauses: ['caiad/3.3/case-3', 'caiad/3.3/case-4', 'caiad/3.3/case-2-corrupted'],
  needs: [],
  start: () => ({ reported: [] }),
  step(state, step, court) {
    const { una } = court.ledger;
    if (step.signal === 'timeout') state.reported = [];
    if (step.ack === null) return;
    if (step.ackedBytes > 0 && state.reported.length > 0)
      state.reported = state.reported.filter((left) => left >= una);
    const seq = corruptedSeqOf(step.ack);
    if (seq !== undefined) checkReport(state, step, seq, court);
    if (step.signal !== 'fast' || !(state.reported.includes(una) || saysNoCongestion(step.ack))) return;
    const message = `The segment at ${wireSeq(court.ledger, una)} was only damaged, yet it cost a fast retransmit.`;
    court.violation('reduced', 'caiad/3.3/case-2-corrupted', message);
  },
});
