import type { ClauseId } from '../../../../spec/clauses/index.js';
import { formatSsthresh, SECOND_US } from '../../../../spec/units.js';
import type { Step } from '../../ledger/ledger.js';
import { offsetOf } from '../../ledger/pieces.js';
import { initialWindowBytes } from '../../ledger/undo.js';
import { type Court, defineProperty } from '../../property.js';
import { type ExpectedTimer, followTimer, isTimedExactly, newExpectedTimer } from '../core/expected-timer.js';

/** One stage of congestion avoidance, in segments and seconds. */
interface Epoch {
  readonly k: number;
  t: number;
  wEst: number;
}

interface State {
  readonly timer: ExpectedTimer;
  epoch: Epoch | null;
  /** Segments; null before the first loss. */
  wMax: number | null;
  cwndPrior: number | null;
  isCwndLimited: boolean;
  receiveWindow: number | null;
  timedOutUna: number | null;
  lastAtUs: number;
  sentAtUs: number;
}

function avoid(
  state: State,
  { before, ackedBytes }: Readonly<Step>,
  { ledger, laws }: Court,
): [number, ClauseId] {
  const [c, beta] = [laws.cubicC ?? 0, laws.decrease ?? 0];
  const cwnd = before.cwnd / ledger.mss;
  state.wMax ??= cwnd;
  state.cwndPrior ??= cwnd;
  state.epoch ??= { k: Math.cbrt((state.wMax - cwnd) / c), t: 0, wEst: cwnd };
  const { epoch, wMax } = state;
  const curve = (t: number): number => c * (t - epoch.k) ** 3 + wMax;
  epoch.wEst +=
    ((epoch.wEst >= state.cwndPrior ? 1 : (3 * (1 - beta)) / (1 + beta)) * ackedBytes) / before.cwnd;
  if (curve(epoch.t) < epoch.wEst) return [Math.max(cwnd, epoch.wEst), 'rfc9438/4.3/reno-friendly'];
  const target = Math.min(Math.max(curve(epoch.t + (state.timer.srttUs ?? 0) / SECOND_US), cwnd), 1.5 * cwnd);
  return [cwnd + (target - cwnd) / cwnd, cwnd < wMax ? 'rfc9438/4.4/concave' : 'rfc9438/4.5/convex'];
}

function grown(state: State, step: Readonly<Step>, court: Court): [bytes: number, ClauseId] {
  const { before, ackedBytes } = step;
  if (ackedBytes === 0 || !state.isCwndLimited) return [before.cwnd, 'rfc9438/5.8/application-limited'];
  court.exercised();
  if (before.cwnd < before.ssthresh) {
    state.epoch = null;
    return [before.cwnd + Math.min(ackedBytes, court.ledger.mss), 'rfc9438/4.10/slow-start'];
  }
  const [segments, clause] = avoid(state, step, court);
  return [segments * court.ledger.mss, clause];
}

function checkReduction(state: State, { before, signal }: Readonly<Step>, court: Court): void {
  const { una, mss, ssthresh } = court.ledger;
  const beta = court.laws.decrease ?? 0;
  const isRepeat = signal === 'timeout' && state.timedOutUna === una;
  const flight = before.phase === 'open' ? before.max - una : Math.min(before.max - una, before.ssthresh);
  const expected = isRepeat ? before.ssthresh : Math.max(Math.floor(flight * beta), 2 * mss);
  if (ssthresh !== expected) {
    const clause = signal === 'fast' ? 'rfc9438/4.6/reduce' : 'rfc9438/4.8/timeout';
    court.violation(
      'ssthresh',
      clause,
      `This loss takes ssthresh to ${expected}, but it is ${formatSsthresh(ssthresh)}.`,
    );
  }
  if (isRepeat) return;
  const cwnd = (before.phase === 'fast' ? before.ssthresh : before.cwnd) / mss;
  if (signal === 'timeout') state.wMax = null;
  else state.wMax = cwnd < (state.wMax ?? 0) ? (cwnd * (1 + beta)) / 2 : cwnd;
  state.timedOutUna = signal === 'timeout' ? una : null;
  state.cwndPrior = cwnd;
  state.epoch = null;
}

function checkWindow(
  state: State,
  bytes: number,
  clause: ClauseId,
  step: Readonly<Step>,
  court: Court,
): void {
  const { ledger, laws } = court;
  const isWaiting = ledger.una >= step.before.max && ledger.written > ledger.una;
  const restartBytes = initialWindowBytes(laws, ledger.mss);
  const isRestart = isWaiting && step.timeUs - state.sentAtUs > state.timer.rtoUs && bytes > restartBytes;
  if (isRestart) state.epoch = null;
  const expected = isRestart ? restartBytes : bytes;
  // cwnd is whole bytes.
  if (Math.abs(ledger.cwnd - expected) <= 1) return;
  const message = `cwnd goes from ${step.before.cwnd} to ${Math.round(expected)}, but it is ${ledger.cwnd}.`;
  court.violation('cwnd', isRestart ? 'rfc5681/4.1/restart' : clause, message);
}

export const cubicWindow = defineProperty<State>({
  id: 'cubic-window',
  says: 'Each ACK, loss and pause moves the window just as the formulas of RFC 9438 do.',
  level: 'must',
  clauses: [
    'rfc9438/4.3/reno-friendly',
    'rfc9438/4.4/concave',
    'rfc9438/4.5/convex',
    'rfc9438/4.6/reduce',
    'rfc9438/4.7/fast-convergence',
    'rfc9438/4.8/timeout',
    'rfc9438/4.10/slow-start',
    'rfc9438/5.8/application-limited',
    'rfc5681/4.1/restart',
  ],
  needs: ['window', 'timers', 'writes'],
  isModelOnly: true,
  start: () => ({
    timer: newExpectedTimer(),
    epoch: null,
    wMax: null,
    cwndPrior: null,
    isCwndLimited: true,
    receiveWindow: null,
    timedOutUna: null,
    lastAtUs: 0,
    sentAtUs: 0,
  }),
  step(state, step, court) {
    const { ledger } = court;
    if (!isTimedExactly(state.timer, ledger)) return;
    if (state.epoch !== null && state.isCwndLimited)
      state.epoch.t += (step.timeUs - state.lastAtUs) / SECOND_US;
    const isOrdinary = step.signal === null && step.before.phase !== 'fast' && step.kind !== 'open';
    const growth = isOrdinary ? grown(state, step, court) : null;
    followTimer(state.timer, step, court);
    if (growth !== null) checkWindow(state, ...growth, step, court);
    else if (step.signal !== null) checkReduction(state, step, court);
    if (step.ack !== null && offsetOf(ledger, step.ack.ack) === ledger.una)
      state.receiveWindow = step.ack.window;
    state.receiveWindow ??= ledger.lastWindow;
    state.isCwndLimited =
      Math.min(ledger.written - ledger.una, state.receiveWindow) + ledger.mss > ledger.cwnd;
    state.lastAtUs = step.timeUs;
    if (step.sends.some(({ kind }) => kind !== 'probe')) state.sentAtUs = step.timeUs;
  },
});
