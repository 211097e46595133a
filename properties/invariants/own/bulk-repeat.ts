import { formatCount } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import { type Court, defineProperty } from '../property.js';
import { windowBefore } from './ack-meter.js';
import { type Bandwidth, followBandwidth, newBandwidth } from './westwood.js';

interface State extends Bandwidth {
  isSpiking: boolean;
  /** The window that an error loss must leave. */
  keptBytes: number;
  /** The last timeout, while no ACK has advanced, and the wait that led to it if it was one too. */
  timeoutAtUs: number | null;
  lastWaitUs: number;
  wasError: boolean;
}

/** Section IV, with its typical settings. */
function isError({ meter, isSpiking, bwe }: State, windowBytes: number): boolean {
  return meter.rttMinUs > 0 && (!isSpiking || bwe * meter.rttMinUs >= 0.75 * windowBytes);
}

function followSpike(state: State): void {
  const { rttUs, rttMinUs, rttMaxUs } = state.meter;
  if (rttUs === 0) return;
  if (rttUs > rttMinUs + 0.4 * (rttMaxUs - rttMinUs)) state.isSpiking = true;
  else if (rttUs < rttMinUs + 0.05 * (rttMaxUs - rttMinUs)) state.isSpiking = false;
}

function checkPartialAck(state: State, step: Readonly<Step>, court: Court): void {
  const { una, cwnd, ssthresh, recoveryPoint, lastWindow, mss } = court.ledger;
  const resent = step.sends.filter(({ kind }) => kind === 'retransmission');
  const reached = resent.at(-1)?.right ?? una;
  court.exercised();
  if (!isError(state, ssthresh)) {
    if (resent.length > 1)
      court.violation(
        'bulk-in-congestion',
        'westwood-br/III.A/single',
        `Both discriminators say congestion, yet a partial ACK resent ${formatCount(resent.length, 'segment')}.`,
      );
  } else if (reached + mss <= Math.min(recoveryPoint, una + Math.min(cwnd, lastWindow))) {
    const message = `With no congestion, a partial ACK resends the window, but this stopped at ${wireSeq(court.ledger, reached)}.`;
    court.violation('no-bulk', 'westwood-br/III.A/bulk', message);
  }
}

function checkBackoff(state: State, step: Readonly<Step>, court: Court): void {
  const waitUs = state.timeoutAtUs === null ? 0 : step.timeUs - state.timeoutAtUs;
  if (state.lastWaitUs > 0 && state.wasError && waitUs > state.lastWaitUs)
    court.violation(
      'backed-off',
      'westwood-br/III.B/fixed',
      'The RTO grew after a timeout without congestion.',
    );
  if (!state.wasError && waitUs < Math.min(2 * state.lastWaitUs, court.laws.maxRtoUs))
    court.violation(
      'not-backed-off',
      'westwood-br/III.B/backoff',
      'The RTO did not double after a timeout with congestion.',
    );
  state.lastWaitUs = waitUs;
  state.timeoutAtUs = step.timeUs;
}

function checkLoss(state: State, step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh, mss } = court.ledger;
  const before = windowBefore(step, court.laws.accounting);
  const isTimeout = step.signal === 'timeout';
  court.exercised();
  if (isTimeout) checkBackoff(state, step, court);
  state.wasError = isError(state, before);
  state.keptBytes = state.wasError ? before : 0;
  const after = isTimeout ? cwnd : ssthresh;
  const reduced = isTimeout ? mss : Math.max(Math.min(before, state.bwe * state.meter.rttMinUs + 1), 2 * mss);
  if (state.wasError && after !== (isTimeout ? before : Math.max(before, 2 * mss)))
    court.violation(
      'moved-for-error',
      'westwood-br/III.C/keep',
      `A loss without congestion moved the window from ${before} to ${after}.`,
    );
  if (!state.wasError && after > reduced)
    court.violation(
      'kept-in-congestion',
      'westwood-br/III.C/reduce',
      `A loss with congestion leaves at most ${Math.floor(reduced)}, but the window is ${after}.`,
    );
}

export const bulkOnlyForErrors = defineProperty<State>({
  id: 'bulk-only-for-errors',
  says: 'Bulk Repeat resends in bulk, keeps cwnd and holds the RTO just when its discriminators see no congestion.',
  level: 'must',
  clauses: [
    'westwood-br/III.A/bulk',
    'westwood-br/III.A/single',
    'westwood-br/III.B/fixed',
    'westwood-br/III.B/backoff',
    'westwood-br/III.C/keep',
    'westwood-br/III.C/reduce',
    'westwood-br/IV/spike',
    'westwood-br/IV/rate-gap',
  ],
  needs: ['window', 'timers'],
  isModelOnly: true,
  start: () => ({
    ...newBandwidth(),
    isSpiking: false,
    keptBytes: 0,
    timeoutAtUs: null,
    lastWaitUs: 0,
    wasError: false,
  }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (ledger.timestamps || laws.undo.length > 0) return;
    followBandwidth(state, step, ledger);
    followSpike(state);
    if (step.ackedBytes > 0) {
      state.timeoutAtUs = null;
      state.lastWaitUs = 0;
    }
    if (step.signal !== null) checkLoss(state, step, court);
    else if (ledger.phase === 'fast' && step.ackedBytes > 0) checkPartialAck(state, step, court);
    else if (step.before.phase === 'fast' && ledger.phase === 'open') {
      const isIdle = step.before.max === ledger.una;
      if (ledger.cwnd < state.keptBytes && !isIdle)
        court.violation(
          'reduced-for-error',
          'westwood-br/III.C/keep',
          `Recovery from an error left cwnd at ${ledger.cwnd}, not ${state.keptBytes}.`,
        );
      if (ledger.cwnd > Math.max(state.keptBytes, step.before.ssthresh))
        court.violation(
          'kept-in-congestion',
          'westwood-br/III.C/reduce',
          `Recovery ended with cwnd at ${ledger.cwnd}, more than the loss left.`,
        );
    }
  },
});

export const noBulkAfterReduction = defineProperty({
  id: 'no-bulk-after-reduction',
  says: 'A loss that was taken for congestion, and so lowered the window, is not repaired in bulk.',
  level: 'should',
  clauses: ['westwood-br/III.A/single'],
  needs: ['window'],
  start: () => ({ isReduced: false }),
  step(state, step, court) {
    const { phase, ssthresh } = court.ledger;
    if (step.signal !== null) state.isReduced = ssthresh < step.before.cwnd;
    if (phase !== 'fast' || !state.isReduced) return;
    court.exercised();
    const resent = step.sends.filter(({ kind }) => kind === 'retransmission').length;
    if (resent > 1 && step.ackedBytes > 0)
      court.violation(
        'bulk',
        'westwood-br/III.A/single',
        `This loss was congestion, yet a partial ACK resent ${formatCount(resent, 'segment')}.`,
      );
  },
});
