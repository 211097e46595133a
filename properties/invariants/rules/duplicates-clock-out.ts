import { mayHaveIdled, mayWait } from '../latitude.js';
import { waitingBytes } from '../ledger/evidence.js';
import { defineProperty } from '../property.js';

export const duplicatesClockOut = defineProperty({
  id: 'duplicates-clock-out',
  says: 'Each of the first two duplicate ACKs sends a new segment, if the windows allow one.',
  level: 'should',
  clauses: ['rfc3042/2/send'],
  needs: ['writes'],
  // Whether the flight is known to lie within cwnd, since the last new segment left on an ordinary ACK or a write.
  start: () => ({ isWithinCwnd: false, sentSegments: 0 }),
  step(state, step, context) {
    const { ledger } = context;
    const { before } = step;
    const { una, mss, dupAcks } = ledger;
    const sentNew = ledger.max > before.max;
    if (
      ledger.phase !== 'open' ||
      step.isUndo ||
      step.bareSignal !== null ||
      step.tailProbe !== null ||
      mayHaveIdled(ledger, step)
    )
      state.isWithinCwnd = false;
    else if (ledger.mostDupAcks === 0) {
      state.isWithinCwnd = sentNew
        ? ledger.sackedBytes === 0
        : state.isWithinCwnd && state.sentSegments === 0;
      state.sentSegments = 0;
    } else if (sentNew) state.sentSegments = Math.min(2, state.sentSegments + step.sends.length);

    const isEarly =
      step.isDuplicate && dupAcks <= 2 && dupAcks === ledger.mostDupAcks && before.phase === 'open';
    const isNews = !ledger.sack || step.sackedBytes >= ledger.largestSegment;
    if (
      !isEarly ||
      !isNews ||
      step.signal !== null ||
      mayWait(ledger, context.laws) ||
      una < ledger.unsettledEdge
    )
      return;
    const hasRoom = ledger.knows.window
      ? before.max + mss <= una + ledger.cwnd + dupAcks * mss
      : state.isWithinCwnd;
    if (!hasRoom || waitingBytes(ledger, before.max) < mss) return;
    context.exercised();
    if (sentNew || state.sentSegments >= dupAcks) return;
    context.violation(
      'unused',
      'rfc3042/2/send',
      `Duplicate ACK ${dupAcks} sent nothing, though the windows had room.`,
    );
  },
});
