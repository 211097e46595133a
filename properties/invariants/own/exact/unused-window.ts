import { formatSsthresh } from '../../../../spec/units.js';
import type { Step } from '../../ledger/ledger.js';
import { initialWindowBytes } from '../../ledger/undo.js';
import { type Court, defineProperty } from '../../property.js';
import { type ExpectedTimer, followTimer, isTimedExactly, newExpectedTimer } from '../core/expected-timer.js';

interface State {
  readonly timer: ExpectedTimer;
  /** A time in which cwnd has not been filled, and the most of it that was used. */
  lull: { readonly sinceAtUs: number; usedBytes: number } | null;
  sentAtUs: number;
  /** One ACK may have both grown cwnd and made it decay, which hides whether it did. */
  isBlind: boolean;
}

/** cwnd before any decay at this step. After an ACK of new data, that is taken to be as the step left it. */
function windowBefore({ timer, sentAtUs }: State, step: Readonly<Step>, { ledger, laws }: Court): number {
  const { before } = step;
  if (step.ackedBytes > 0 || step.signal !== null || before.phase !== 'open') return ledger.cwnd;
  const isRestart =
    ledger.una === before.max && ledger.written > ledger.una && step.timeUs - sentAtUs > timer.rtoUs;
  return isRestart ? Math.min(before.cwnd, initialWindowBytes(laws, ledger.mss)) : before.cwnd;
}

function checkDecay(cwnd: number, usedBytes: number, { before }: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const expected = Math.floor((cwnd + Math.max(usedBytes, ledger.mss)) / 2);
  const ssthresh = Math.max(before.ssthresh, Math.floor(0.75 * cwnd));
  court.exercised();
  if (ledger.cwnd === expected && ledger.ssthresh === ssthresh) return;
  const message = `Only ${usedBytes} of ${cwnd} bytes were used for an RTO, which leaves cwnd at ${expected} and ssthresh at ${formatSsthresh(ssthresh)}, but they are ${ledger.cwnd} and ${formatSsthresh(ledger.ssthresh)}.`;
  court.violation('not-decayed', 'linux-2-4/4.4/validate', message);
}

export const unusedWindow = defineProperty<State>({
  id: 'unused-window',
  says: 'A window that has gone unfilled for an RTO moves half way to what was used, and no other window does.',
  level: 'must',
  clauses: ['linux-2-4/4.4/validate'],
  needs: ['window', 'timers', 'writes'],
  isModelOnly: true,
  start: () => ({ timer: newExpectedTimer(), lull: null, sentAtUs: 0, isBlind: false }),
  step(state, step, court) {
    const { ledger } = court;
    if (state.isBlind || !isTimedExactly(state.timer, ledger) || step.kind === 'open') return;
    if (step.kind === 'quiet' || (step.kind === 'ack' && step.ack === null)) return;
    followTimer(state.timer, step, court);
    const cwnd = windowBefore(state, step, court);
    if (step.sends.some(({ kind }) => kind !== 'probe')) state.sentAtUs = step.timeUs;
    const wantedBytes = ledger.written - ledger.una;
    const isOver = step.timeUs - (state.lull?.sinceAtUs ?? step.timeUs) >= state.timer.rtoUs;
    const isDue = isOver && ledger.written > step.before.max;
    state.isBlind = isDue && step.ackedBytes > 0;
    if (state.isBlind) return;
    const leavesRoom = ledger.phase === 'open' && wantedBytes + ledger.mss <= cwnd;
    if (leavesRoom && isDue) {
      checkDecay(cwnd, Math.min(Math.max(state.lull?.usedBytes ?? 0, wantedBytes), cwnd), step, court);
      state.lull = { sinceAtUs: step.timeUs, usedBytes: 0 };
      return;
    }
    if (ledger.cwnd < cwnd)
      court.violation(
        'decayed',
        'linux-2-4/4.4/validate',
        `cwnd fell from ${cwnd} to ${ledger.cwnd} before its time.`,
      );
    state.lull = leavesRoom ? (state.lull ?? { sinceAtUs: step.timeUs, usedBytes: 0 }) : null;
    if (state.lull !== null) state.lull.usedBytes = Math.max(state.lull.usedBytes, wantedBytes);
  },
});
