import { formatSsthresh, SECOND_US } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { type Court, defineProperty } from '../property.js';
import { checkGrowth, type Growth, idleUs, mayRestart, newGrowth } from './standard-growth.js';
import { type Delays, newDelays, timeDuplicate, timeNewAck } from './tcp-acc-timer.js';

const DELTA = 5;

/** Events of this period, and the probability that equation 14 has made of the periods before. */
interface Tally {
  count: number;
  share: number;
}

interface State {
  readonly delays: Delays;
  readonly growth: Growth;
  /** P_loss, P_f and P_ooo. */
  readonly losses: Tally;
  readonly harmless: Tally;
  readonly gaps: Tally;
  packets: number;
  periodAtUs: number;
  /** The fast retransmit whose ACK is awaited. */
  resent: { readonly atUs: number; readonly isCongestion: boolean } | null;
  /** The timer has resent the first unacknowledged segment, and then holds ssthresh (rfc5681/3.1/hold-ssthresh). */
  hasTimedOut: boolean;
}

function isCongestion({ delays: { latestUs, leastUs, largestUs }, gaps }: State): boolean {
  return latestUs - leastUs > ((1 + gaps.share) / 2) * (largestUs - leastUs);
}

function countLoss(state: State, isHarmless: boolean): void {
  state.losses.count++;
  state.harmless.count += Number(isHarmless);
}

function countEvents(state: State, step: Readonly<Step>, mss: number): void {
  const { resent } = state;
  if (step.ackedBytes > mss) state.gaps.count++;
  if (resent !== null && (step.ackedBytes > 0 || step.signal !== null)) {
    const wasLate = step.ackedBytes > 0 && step.timeUs - resent.atUs < state.delays.leastUs;
    countLoss(state, wasLate || !resent.isCongestion);
    state.resent = null;
  }
  if (step.signal === 'timeout') countLoss(state, !isCongestion(state));
  if (step.signal === 'fast') state.resent = { atUs: step.timeUs, isCongestion: isCongestion(state) };
}

function countPackets(state: State, { sends, timeUs }: Readonly<Step>): void {
  const packets = sends.filter(({ kind }) => kind !== 'probe').length;
  if (packets > 0 && timeUs - state.periodAtUs >= SECOND_US) {
    for (const tally of [state.losses, state.harmless, state.gaps]) {
      if (state.packets > 0) tally.share = (7 * tally.share + tally.count / state.packets) / 8;
      tally.count = 0;
    }
    state.packets = 0;
    state.periodAtUs = timeUs;
  }
  state.packets += packets;
}

function checkDecrease(
  { losses, harmless, hasTimedOut }: State,
  { before }: Readonly<Step>,
  court: Court,
): void {
  const { ssthresh, mss } = court.ledger;
  const kept = losses.share === 0 ? 1 / 2 : (harmless.share + losses.share) / (2 * losses.share);
  const expected = hasTimedOut ? before.ssthresh : Math.max(kept * before.cwnd, 2 * mss);
  court.exercised();
  if (Math.abs(ssthresh - expected) < 2) return;
  const message = `By the losses so far this one keeps ${Math.floor(expected)} of ${before.cwnd}, but ssthresh is ${formatSsthresh(ssthresh)}.`;
  court.violation('decrease', 'tcp-acc/4.3/eq9', message);
}

function checkIncrease(state: State, step: Readonly<Step>, court: Court): void {
  const { before, ackedBytes } = step;
  const { cwnd, mss } = court.ledger;
  const isCompensated = state.losses.share > 0 && before.cwnd >= before.ssthresh;
  if (!isCompensated || ackedBytes === 0 || step.signal !== null || before.phase === 'fast') {
    checkGrowth(state.growth, ackedBytes, step, court);
    return;
  }
  if (mayRestart(idleUs(state.growth, step, court), court)) return;
  const segments = before.cwnd / mss;
  const perRtt = Math.min(Math.sqrt(segments ** 2 + 2 / state.losses.share) - segments, DELTA);
  const expected = (perRtt * Math.min(ackedBytes, mss)) / segments;
  if (Math.abs(cwnd - before.cwnd - expected) < 2) return;
  const message = `At this loss rate the ACK adds ${Math.round(expected)} to cwnd, but it added ${cwnd - before.cwnd}.`;
  court.violation('increase', 'tcp-acc/4.3/eq13', message);
}

export const compensatesByLossRate = defineProperty<State>({
  id: 'compensates-by-loss-rate',
  says: "TCP-ACC's decrease and increase are those of equations 9 and 13, for the losses and delays that the trace shows.",
  level: 'must',
  clauses: [
    'tcp-acc/4.1/eq1',
    'tcp-acc/4.1/eq2',
    'tcp-acc/4.3/eq6',
    'tcp-acc/4.3/eq7',
    'tcp-acc/4.3/classify',
    'tcp-acc/4.3/eq9',
    'tcp-acc/4.3/eq13',
    'tcp-acc/4.3/eq14',
    'tcp-acc/4.3/no-loss',
  ],
  needs: ['window', 'writes', 'timers'],
  isModelOnly: true,
  start: () => ({
    delays: newDelays(),
    growth: newGrowth(),
    losses: { count: 0, share: 0 },
    harmless: { count: 0, share: 0 },
    gaps: { count: 0, share: 0 },
    packets: 0,
    periodAtUs: 0,
    resent: null,
    hasTimedOut: false,
  }),
  step(state, step, court) {
    const { ledger } = court;
    if (ledger.timestamps) return;
    timeDuplicate(state.delays, step, ledger);
    countEvents(state, step, ledger.mss);
    if (step.ackedBytes > 0) state.hasTimedOut = false;
    if (step.signal !== null) checkDecrease(state, step, court);
    state.hasTimedOut ||= step.signal === 'timeout';
    checkIncrease(state, step, court);
    timeNewAck(state.delays, step, ledger);
    countPackets(state, step);
  },
});
