import { corruptedSeqOf, saysNoCongestion } from '../../../spec/notices.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface Reports {
  /** The outstanding segments that were reported as damaged. */
  reported: number[];
}

function checkReport(state: Reports, step: Readonly<Step>, seq: number, context: PropertyContext): void {
  const left = offsetOf(context.ledger, seq);
  if (left < context.ledger.una || left >= step.before.max) return;
  context.exercised();
  if (!state.reported.includes(left)) state.reported.push(left);
  if (step.sends.some((sent) => sent.left <= left && sent.right > left)) return;
  context.violation(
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
  step(state, step, context) {
    const { una } = context.ledger;
    if (step.signal === 'timeout') state.reported = [];
    if (step.ack === null) return;
    if (step.ackedBytes > 0 && state.reported.length > 0)
      state.reported = state.reported.filter((left) => left >= una);
    const seq = corruptedSeqOf(step.ack);
    if (seq !== undefined) checkReport(state, step, seq, context);
    if (step.signal !== 'fast' || !(state.reported.includes(una) || saysNoCongestion(step.ack))) return;
    const message = `The segment at ${wireSeq(context.ledger, una)} was only damaged, yet it cost a fast retransmit.`;
    context.violation('reduced', 'caiad/3.3/case-2-corrupted', message);
  },
});
