import { initialWindowBytes } from '../../../spec/laws.js';
import { bytesThat, SECOND_US } from '../../../spec/units.js';
import { roundingBytes } from '../latitude.js';
import { waitingBytes } from '../ledger/evidence.js';
import { flightOf, type Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

/** One stage of congestion avoidance. */
interface Epoch {
  readonly startBytes: number;
  /** Time in which something was outstanding. */
  busyUs: number;
  /** The most that Reno's estimate can be. */
  estimateBytes: number;
  /** The least that the curve can have drawn cwnd up to; null once the window has been out of full use. */
  leastBytes: number | null;
}

interface State {
  epoch: Epoch | null;
  /** cwnd before the last reduction; null where the curve is unknown, as after an undo. */
  priorBytes: number | null;
  wasTimeout: boolean;
  mostFlightBytes: number;
  /** Since the reduction, until the epoch's first ACK. */
  sinceCutUs: number;
  wasFull: boolean;
}

/** The curves that the sender may be on, with fast convergence or without, at that time (rfc9438/4.2/epoch). */
function curvesBytes(
  state: State,
  { startBytes }: Epoch,
  seconds: number,
  { ledger, laws }: PropertyContext,
): number[] {
  const cBytes = (laws.cubicC ?? 0) * ledger.mss;
  const priorBytes = state.priorBytes ?? startBytes;
  const peaks = state.wasTimeout ? [startBytes] : [priorBytes, (priorBytes * (1 + (laws.decrease ?? 1))) / 2];
  // A peak below the start gives a negative K, or is taken for the start.
  return [...peaks, ...(Math.min(...peaks) < startBytes ? [startBytes] : [])].map(
    (peak) => cBytes * (seconds - Math.cbrt((peak - startBytes) / cBytes)) ** 3 + peak,
  );
}

function checkCeiling(state: State, epoch: Epoch, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const { cwnd, mss } = ledger;
  const { before } = step;
  const beta = laws.decrease ?? 0;
  const isEarly =
    epoch.estimateBytes < (state.priorBytes ?? 0) - roundingBytes(ledger, latitude) && !state.wasTimeout;
  const alpha = isEarly ? (3 * (1 - beta)) / (1 + beta) : 1;
  epoch.estimateBytes += (alpha * Math.max(step.ackedBytes, step.ackedSegments * mss) * mss) / before.cwnd;
  if (cwnd <= before.cwnd) return;
  context.exercised();
  // The target lies a round trip ahead, and a timestamp clock errs by its tick.
  const aheadUs = ledger.longestRttUs + (ledger.timestamps ? (ledger.tickUs ?? SECOND_US) : 0);
  const seconds = (epoch.busyUs + aheadUs + (latitude.isForeign ? state.sinceCutUs : 0)) / SECOND_US;
  const mostBytes = Math.max(...curvesBytes(state, epoch, seconds, context), epoch.estimateBytes);
  const allowed = Math.ceil(mostBytes) + mss + roundingBytes(ledger, latitude);
  if (cwnd <= allowed) return;
  const message = `By the cubic curve and by Reno's estimate, cwnd may be ${allowed} by now, but it is ${cwnd}.`;
  context.violation('above-curve', 'rfc9438/4.2/target', message);
}

/** Each ACK closes a share of the gap to the lowest curve. Half of that share is asked for. */
function checkFloor(state: State, epoch: Epoch, context: PropertyContext): void {
  const { cwnd, mss } = context.ledger;
  if (epoch.leastBytes === null) return;
  const target = Math.min(
    ...curvesBytes(state, epoch, epoch.busyUs / SECOND_US, context),
    1.5 * epoch.leastBytes,
  );
  epoch.leastBytes += (Math.max(0, target - epoch.leastBytes) * mss) / Math.max(cwnd, epoch.leastBytes) / 2;
  if (cwnd + 2 * mss >= epoch.leastBytes) return;
  const message = `In full use, the cubic curve has drawn cwnd up to ${Math.floor(epoch.leastBytes)} or more by now, but it is ${cwnd}.`;
  context.violation('below-curve', 'rfc9438/4.4/concave', message);
}

/** rfc9438/4.6/from-cwnd. A cwnd that grows only while it is in use is at most twice the largest flight. */
function checkCut({ mostFlightBytes }: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const usedBytes = Math.max(2 * (mostFlightBytes + ledger.mss), initialWindowBytes(laws, ledger.mss));
  const allowed = Math.ceil((laws.decrease ?? 1) * Math.max(usedBytes, flightOf(ledger, step)));
  if (ledger.ssthresh <= Math.max(allowed, 2 * ledger.mss) || step.before.phase !== 'open' || ledger.paces)
    return;
  const message = `No more than ${bytesThat('were', mostFlightBytes)} ever in flight, yet the cut starts from a cwnd of ${step.before.cwnd}, and leaves ${ledger.ssthresh}.`;
  context.violation('unused', 'rfc9438/4.6/from-cwnd', message);
}

function noteReduction(state: State, step: Readonly<Step>, { ledger }: PropertyContext): void {
  const { before } = step;
  // Within a recovery, cwnd says little about the window that the sender cuts from.
  const isKnown = before.phase === 'open' && !step.isUndo;
  state.priorBytes = isKnown ? before.cwnd : null;
  state.wasTimeout = step.signal === 'timeout';
  state.epoch = null;
  state.sinceCutUs = 0;
  state.mostFlightBytes = Math.max(state.mostFlightBytes, ledger.ssthresh);
}

function takeAck(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { before } = step;
  if (
    before.cwnd < Math.max(before.ssthresh, context.ledger.ssthresh) ||
    (before.cwnd === before.ssthresh && context.latitude.isForeign)
  ) {
    state.epoch = null;
    return;
  }
  if (state.priorBytes === null) return;
  const isPlain = !context.ledger.paces && before.una >= context.ledger.unsettledEdge - before.cwnd;
  state.epoch ??= {
    startBytes: before.cwnd,
    busyUs: 0,
    estimateBytes: before.cwnd,
    leastBytes: isPlain ? before.cwnd : null,
  };
  checkCeiling(state, state.epoch, step, context);
  if (step.ackedSegments > 0) checkFloor(state, state.epoch, context);
}

export const cubicCurve = defineProperty<State>({
  id: 'cubic-curve',
  says: "In congestion avoidance cwnd follows the cubic curve or Reno's estimate, and no cut starts from a cwnd that grew unused.",
  level: 'must',
  clauses: [
    'rfc9438/4.2/epoch',
    'rfc9438/4.2/target',
    'rfc9438/4.3/estimate',
    'rfc9438/4.4/concave',
    'rfc9438/4.5/convex',
    'rfc9438/4.6/from-cwnd',
    'rfc9438/4.8/timeout',
  ],
  needs: ['window'],
  start: () => ({
    epoch: null,
    priorBytes: 0,
    wasTimeout: true,
    mostFlightBytes: 0,
    sinceCutUs: 0,
    wasFull: false,
  }),
  step(state, step, context) {
    const { ledger } = context;
    const { before } = step;
    const { epoch } = state;
    const busyUs = before.max > before.una ? step.timeUs - step.previousAtUs : 0;
    if (epoch === null) state.sinceCutUs += busyUs;
    else epoch.busyUs += busyUs;
    if (epoch !== null && !state.wasFull) epoch.leastBytes = null;
    if (step.signal !== null) checkCut(state, step, context);
    state.mostFlightBytes = Math.max(state.mostFlightBytes, ledger.max - ledger.una);
    if (step.signal !== null || step.bareSignal !== null) noteReduction(state, step, context);
    else if (step.isUndo || step.isEstimate || (ledger.cwnd < before.cwnd && before.phase === 'open'))
      state.priorBytes = null;
    else if (step.ackedBytes > 0 && before.phase !== 'fast') takeAck(state, step, context);
    const isFull = ledger.max - ledger.una + ledger.mss > ledger.cwnd;
    state.wasFull = isFull && waitingBytes(ledger, ledger.max) >= ledger.mss && ledger.sackedBytes === 0;
  },
});
