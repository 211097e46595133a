import type { Step } from '../ledger/ledger.js';
import { type Court, defineProperty } from '../property.js';
import { type AckMeter, meterStep, newAckMeter } from './ack-meter.js';
import { idleUs, mayRestart } from './standard-growth.js';

interface State {
  readonly meter: AckMeter;
  /** The round ends when the ACKs pass this. */
  roundEnd: number;
  rttSumUs: number;
  rttCount: number;
  mode: 'holding' | 'doubling' | 'steady' | 'growing';
  earnedBytes: number;
  sentAtUs: number;
  /** False after a pause of which the trace does not tell whether it restarted the window. */
  isFollowing: boolean;
}

/** Starts the next round as section III.D says, with ns-2's thresholds, and returns the window that it starts from. */
function nextRound(state: State, { before: { cwnd, ssthresh, max } }: Readonly<Step>, mss: number): number {
  const { rttCount, rttSumUs, mode, meter } = state;
  const queued = rttCount === 0 ? 0 : Math.round((cwnd / mss) * (1 - meter.rttMinUs / (rttSumUs / rttCount)));
  const least = Math.min(cwnd, 2 * mss);
  Object.assign(state, { roundEnd: max, rttSumUs: 0, rttCount: 0, mode: 'steady' });
  if (mode === 'doubling') state.mode = 'holding';
  else if (mode === 'holding') {
    if (cwnd < ssthresh && queued > 1) return Math.max(Math.floor(cwnd - cwnd / 8), least);
    if (cwnd < ssthresh) state.mode = 'doubling';
  } else if (queued > 3) {
    state.earnedBytes = 0;
    return Math.max(cwnd - mss, least);
  } else if (cwnd < ssthresh) state.mode = 'holding';
  else if (queued < 1) state.mode = 'growing';
  return cwnd;
}

function growthOf(
  state: State,
  { before: { cwnd, ssthresh }, ackedBytes }: Readonly<Step>,
  mss: number,
): number {
  if (state.mode === 'doubling') return cwnd < ssthresh ? Math.min(ackedBytes, mss) : 0;
  if (state.mode !== 'growing') return 0;
  const earnedBytes = state.earnedBytes + ackedBytes;
  state.earnedBytes = earnedBytes % cwnd;
  return earnedBytes >= cwnd ? mss : 0;
}

function checkAck(state: State, step: Readonly<Step>, court: Court): void {
  const { una, cwnd, ssthresh, mss } = court.ledger;
  const clause =
    state.mode === 'holding' || state.mode === 'doubling'
      ? 'astart/III.D/doubling'
      : 'astart/III.D/avoidance';
  const base = una > state.roundEnd ? nextRound(state, step, mss) : step.before.cwnd;
  const expected = base + growthOf(state, step, mss);
  court.exercised();
  if (base < step.before.cwnd && ssthresh > cwnd)
    court.violation(
      'still-slow-start',
      'astart/III.D/exit',
      'A queue has formed, yet ssthresh stays above cwnd.',
    );
  if (cwnd !== expected)
    court.violation(
      'off-law',
      clause,
      `By the round trips so far cwnd should go from ${step.before.cwnd} to ${expected}, but it is ${cwnd}.`,
    );
}

export const windowFollowsQueue = defineProperty<State>({
  id: 'window-follows-queue',
  says: 'Vegas doubles every other round trip until a queue forms, and then moves cwnd a segment a round trip against it.',
  level: 'must',
  clauses: [
    'astart/III.D/difference',
    'astart/III.D/doubling',
    'astart/III.D/exit',
    'astart/III.D/avoidance',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({
    meter: newAckMeter(),
    roundEnd: 0,
    rttSumUs: 0,
    rttCount: 0,
    mode: 'holding',
    earnedBytes: 0,
    sentAtUs: 0,
    isFollowing: true,
  }),
  step(state, step, court) {
    const { ledger } = court;
    if (mayRestart(idleUs(state, step, court), court)) {
      const hasRestarted = ledger.cwnd < step.before.cwnd;
      state.isFollowing &&= step.ackedBytes === 0 && (hasRestarted || state.earnedBytes === 0);
      state.earnedBytes = 0;
    }
    state.isFollowing &&= !ledger.timestamps;
    if (!state.isFollowing) return;
    if (step.signal === 'timeout') Object.assign(state, { mode: 'holding', earnedBytes: 0 });
    else if (step.signal === 'fast')
      Object.assign(state, {
        mode: 'steady',
        earnedBytes: 0,
        roundEnd: step.before.max,
        rttSumUs: 0,
        rttCount: 0,
      });
    else if (step.ackedBytes > 0 && step.before.phase !== 'fast') checkAck(state, step, court);
    meterStep(state.meter, step, ledger);
    state.rttSumUs += state.meter.rttUs;
    state.rttCount += Math.sign(state.meter.rttUs);
  },
});
