import { formatDuration } from '../../../spec/units.js';
import { defineProperty } from '../property.js';
import { followRto, mostRtoUs, unknownRto } from './rto-ceiling.js';

export const unusedWindowDecays = defineProperty({
  id: 'unused-window-decays',
  says: 'A window that the application has left unfilled for an RTO comes down at the next write.',
  level: 'should',
  clauses: ['linux-2-4/4.4/validate'],
  needs: ['window', 'writes', 'timers'],
  // Linux counts a window as filled for longer than the packets show.
  isModelOnly: true,
  // Since when cwnd has had room and has not fallen, and the most of it that was wanted since it was last filled.
  start: () => ({ ceiling: unknownRto(), unfilledAtUs: null as number | null, wantedBytes: 0 }),
  step(state, step, context) {
    const { ledger } = context;
    const { before, timeUs } = step;
    followRto(state.ceiling, step, context);
    const wantedBytes = ledger.written - ledger.una;
    const isOpen = before.phase === 'open' && ledger.phase === 'open' && !step.isUndo;
    const hasRoom = isOpen && wantedBytes + ledger.mss <= Math.min(before.cwnd, ledger.cwnd);
    if (isOpen && wantedBytes + ledger.mss > ledger.cwnd) state.wantedBytes = 0;
    else state.wantedBytes = Math.max(state.wantedBytes, wantedBytes);

    const unfilledUs = timeUs - (state.unfilledAtUs ?? timeUs);
    if (hasRoom && step.kind === 'write' && unfilledUs > mostRtoUs(state.ceiling, context)) {
      context.exercised();
      const message = `cwnd has not been filled for ${formatDuration(unfilledUs)}, yet it is still ${ledger.cwnd}.`;
      if (ledger.cwnd >= before.cwnd) context.violation('kept', 'linux-2-4/4.4/validate', message);
    }
    // Data that waited for an ACK can hide a decay behind that ACK's growth.
    const mayHaveDecayed =
      ledger.cwnd < before.cwnd ||
      ledger.cwnd <= state.wantedBytes ||
      (step.kind !== 'write' && ledger.written > before.max);
    state.unfilledAtUs = hasRoom && !mayHaveDecayed ? (state.unfilledAtUs ?? timeUs) : null;
  },
});
