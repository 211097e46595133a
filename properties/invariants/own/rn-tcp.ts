import { isDropNegative } from '../../../spec/notices.js';
import { bytesThat } from '../../../spec/units.js';
import { hasLossEvidence } from '../ledger/evidence.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import { defineProperty } from '../property.js';

export const waitsOutReordering = defineProperty({
  id: 'waits-out-reordering',
  says: 'While the ACKs say reordering, no fast retransmit comes within a window of them, and at most one more cwnd is sent.',
  level: 'must',
  clauses: ['rn-tcp/4.2/threshold', 'rn-tcp/4.2/limited-transmit'],
  needs: ['window'],
  applies: ({ evidence }) => evidence.includes('notice'),
  start: () => ({}),
  step(_, step, context) {
    const { ledger, laws } = context;
    const { ack, before } = step;
    if (ack === null || !isDropNegative(ack) || before.phase !== 'open') return;
    if (hasLossEvidence(ledger, step, laws) || step.signal !== null) context.exercised();
    if (step.signal === null) {
      const cwnd = Math.max(ledger.cwnd, before.cwnd);
      if (ledger.max === before.max || ledger.max - ledger.una <= 2 * cwnd) return;
      const message = `${bytesThat('are', ledger.max - ledger.una)} outstanding, over twice cwnd of ${cwnd}.`;
      context.violation('over-two-windows', 'rn-tcp/4.2/limited-transmit', message);
      return;
    }
    // An ACK that was overtaken does not set the sender's window, so its own says nothing.
    const window =
      offsetOf(ledger, ack.ack) < ledger.una
        ? 0
        : Math.min(before.cwnd, ack.window, step.isEcho ? ledger.cwnd : before.cwnd);
    const dupThresh = Math.max(4, Math.floor(1.05 * Math.floor(window / ledger.mss)));
    if (hasLossEvidence(ledger, step, { ...laws, dupThresh })) return;
    const message = `The segment at ${wireSeq(ledger, ledger.una)} was called reordered, yet resent short of ${dupThresh} duplicates.`;
    context.violation('too-soon', 'rn-tcp/4.2/threshold', message);
  },
});
