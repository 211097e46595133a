import { bytesThat, SECOND_US } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { joinsRecovery } from '../ledger/phases.js';
import { type Court, defineProperty } from '../property.js';

/** One stage of congestion avoidance. */
interface Epoch {
  readonly startBytes: number;
  /** Time in which something was outstanding. */
  busyUs: number;
  estimateBytes: number;
}

interface State {
  epoch: Epoch | null;
  /** cwnd before the last reduction; null where the curve is unknown, as after an undo. */
  priorBytes: number | null;
  wasTimeout: boolean;
  mostFlightBytes: number;
  mostRttUs: number;
  firstSentAtUs: number;
  lastAtUs: number;
}

/** The highest of the curves that the sender may be on: with fast convergence or without. */
function curveBytes(state: State, epoch: Epoch, priorBytes: number, { ledger, laws }: Court): number {
  const cBytes = (laws.cubicC ?? 0) * ledger.mss;
  // A timestamp clock may tick only once a second, and SRTT errs by as much.
  const seconds = (epoch.busyUs + state.mostRttUs) / SECOND_US + (ledger.timestamps ? 1 : 0);
  const peaks = state.wasTimeout
    ? [epoch.startBytes]
    : [priorBytes, (priorBytes * (1 + (laws.decrease ?? 1))) / 2];
  return Math.max(
    ...peaks.map((peak) => cBytes * (seconds - Math.cbrt((peak - epoch.startBytes) / cBytes)) ** 3 + peak),
  );
}

function checkGrowth(state: State, priorBytes: number, step: Readonly<Step>, court: Court): void {
  const { cwnd, mss } = court.ledger;
  const { before } = step;
  const beta = court.laws.decrease ?? 0;
  state.epoch ??= { startBytes: before.cwnd, busyUs: 0, estimateBytes: before.cwnd };
  const { epoch } = state;
  const alpha = epoch.estimateBytes >= priorBytes ? 1 : (3 * (1 - beta)) / (1 + beta);
  epoch.estimateBytes += (alpha * step.ackedBytes * mss) / before.cwnd;
  if (cwnd <= before.cwnd) return;
  court.exercised();
  const allowed = Math.ceil(Math.max(curveBytes(state, epoch, priorBytes, court), epoch.estimateBytes)) + mss;
  if (cwnd > allowed)
    court.violation(
      'above-curve',
      'rfc9438/4.2/target',
      `By the cubic curve and by Reno's estimate, cwnd may be ${allowed} by now, but it is ${cwnd}.`,
    );
  if (cwnd - before.cwnd > mss && cwnd > epoch.estimateBytes + mss)
    court.violation(
      'too-steep',
      'rfc9438/4.2/target',
      `One ACK added ${cwnd - before.cwnd} to cwnd, which is faster than slow start.`,
    );
}

function noteReduction(state: State, step: Readonly<Step>, { ledger, laws }: Court): void {
  const { before } = step;
  const isRepeat = step.signal === 'timeout' && before.phase === 'timeout';
  const priorBytes =
    before.phase === 'fast' && laws.accounting === 'inflation' ? before.ssthresh : before.cwnd;
  state.priorBytes = isRepeat || (step.signal === 'fast' && before.phase !== 'open') ? null : priorBytes;
  state.wasTimeout = step.signal === 'timeout';
  state.epoch = null;
  state.mostFlightBytes = Math.max(state.mostFlightBytes, ledger.ssthresh);
}

export const cubicCurve = defineProperty<State>({
  id: 'cubic-curve',
  says: "In congestion avoidance cwnd stays under the cubic curve or Reno's estimate, and it does not grow unused.",
  level: 'must',
  clauses: [
    'rfc9438/4.2/epoch',
    'rfc9438/4.2/target',
    'rfc9438/4.3/estimate',
    'rfc9438/4.8/timeout',
    'rfc9438/5.8/application-limited',
  ],
  needs: ['window'],
  start: () => ({
    epoch: null,
    priorBytes: 0,
    wasTimeout: true,
    mostFlightBytes: 0,
    mostRttUs: 0,
    firstSentAtUs: 0,
    lastAtUs: 0,
  }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const { before } = step;
    if (state.epoch !== null && before.max > before.una) state.epoch.busyUs += step.timeUs - state.lastAtUs;
    if (step.ackedBytes > 0) state.mostRttUs = Math.max(state.mostRttUs, step.timeUs - state.firstSentAtUs);
    state.lastAtUs = step.timeUs;
    state.firstSentAtUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? step.timeUs;
    state.mostFlightBytes = Math.max(state.mostFlightBytes, ledger.max - ledger.una);
    const mayUndo =
      step.isUndo ||
      (laws.undo.length > 0 && (step.dsack !== null || (step.acksRetransmission && ledger.timestamps)));
    if (step.signal !== null || step.bareSignal !== null) noteReduction(state, step, court);
    else if (joinsRecovery(step, ledger)) state.wasTimeout = false;
    else if (mayUndo || (ledger.cwnd < before.cwnd && before.phase === 'open')) state.priorBytes = null;
    else if (step.ackedBytes === 0 || before.phase === 'fast') return;
    else if (ledger.cwnd > before.cwnd && before.cwnd > 2 * (state.mostFlightBytes + ledger.mss)) {
      const message = `No more than ${bytesThat('were', state.mostFlightBytes)} ever in flight, yet cwnd grew to ${ledger.cwnd}.`;
      court.violation('unused', 'rfc9438/5.8/application-limited', message);
    } else if (before.cwnd < Math.max(before.ssthresh, court.ledger.ssthresh)) state.epoch = null;
    else if (state.priorBytes !== null) checkGrowth(state, state.priorBytes, step, court);
  },
});
