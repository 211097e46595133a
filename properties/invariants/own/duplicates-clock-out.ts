import { formatCount } from '../../../spec/units.js';
import { defineProperty } from '../property.js';
import { newSegmentRoom } from './room.js';

export const duplicatesClockOut = defineProperty({
  id: 'duplicates-clock-out',
  says: 'Each of the first two duplicate ACKs sends a new segment, if the windows allow one.',
  level: 'should',
  clauses: ['rfc3042/2/send'],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({}),
  step(_, step, court) {
    const { ledger } = court;
    const { before } = step;
    const isEarly =
      step.isDuplicate && ledger.dupAcks <= 2 && before.phase === 'open' && step.signal === null;
    if (!isEarly || (ledger.sack && step.sackedBytes === 0)) return;
    const bytes = newSegmentRoom(ledger, before.max);
    const isAnswered = before.limitedBytes >= ledger.dupAcks * ledger.mss;
    if (bytes === 0 || isAnswered || before.max + bytes > ledger.una + ledger.cwnd + 2 * ledger.mss) return;
    court.exercised();
    if (ledger.max > before.max) return;
    const message = `Duplicate ACK ${ledger.dupAcks} sent nothing, though the windows had room for ${formatCount(bytes, 'byte')}.`;
    court.violation('unused', 'rfc3042/2/send', message);
  },
});
