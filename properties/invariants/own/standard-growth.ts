// RFC 5681 only caps growth. The papers that say "as in Reno" ask for all of it.
import { formatCount, SECOND_US } from '../../../spec/units.js';
import type { Step } from '../ledger/ledger.js';
import { initialWindowBytes } from '../ledger/undo.js';
import { type Court, defineProperty } from '../property.js';
import { meterStep, newAckMeter, windowBefore } from './ack-meter.js';

/** When data last left. */
export interface Pause {
  sentAtUs: number;
}

/** How long the sender had been idle, if data waited at this step; else 0. Call it on every step. */
export function idleUs(pause: Pause, step: Readonly<Step>, { ledger }: Court): number {
  const isWaiting = step.before.max <= ledger.una && ledger.written > ledger.una;
  const pauseUs = isWaiting ? step.timeUs - pause.sentAtUs : 0;
  if (step.sends.some(({ kind }) => kind !== 'probe')) pause.sentAtUs = step.timeUs;
  return pauseUs;
}

/** Whether a pause this long can have outlasted the RTO, which is a second until it is measured. */
export function mayRestart(pauseUs: number, { laws }: Court): boolean {
  return pauseUs > Math.min(laws.minRtoUs, SECOND_US);
}

/** The bytes that count towards the next segment of growth, as far as the trace tells. */
export interface Growth extends Pause {
  leastBytes: number;
  mostBytes: number;
}

export const newGrowth = (): Growth => ({ sentAtUs: 0, leastBytes: 0, mostBytes: 0 });

function checkAvoidance(state: Growth, earnedBytes: number, { before }: Readonly<Step>, court: Court): void {
  const { cwnd, mss } = court.ledger;
  const [least, most] = [state.leastBytes + earnedBytes, state.mostBytes + earnedBytes];
  const hasGrown = cwnd > before.cwnd;
  if (hasGrown ? cwnd !== before.cwnd + mss || most < before.cwnd : least >= before.cwnd) {
    const message = `A window's worth of ACKs adds one segment. After ${formatCount(least, 'byte')} of them, cwnd went from ${before.cwnd} to ${cwnd}.`;
    court.violation('avoidance', 'rfc5681/3.1/byte-counting', message);
  }
  state.leastBytes = !hasGrown ? least : least === most ? least % before.cwnd : 0;
  state.mostBytes = !hasGrown ? most : least === most ? most % before.cwnd : most - before.cwnd;
}

/** Holds a step to Reno's growth for an ACK that earns this much. Call it on every step. */
export function checkGrowth(state: Growth, earnedBytes: number, step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh, mss } = court.ledger;
  const { before } = step;
  const isPaused = mayRestart(idleUs(state, step, court), court);
  if (step.signal !== null || before.phase === 'fast' || isPaused) {
    const left = step.signal === 'fast' ? ssthresh : cwnd;
    const isReduced =
      (step.signal !== null || before.phase !== 'fast') && left < windowBefore(step, court.laws.accounting);
    state.leastBytes = 0;
    state.mostBytes = isReduced ? 0 : state.mostBytes + (step.isDuplicate || isPaused ? earnedBytes : 0);
    return;
  }
  if (earnedBytes === 0) return;
  court.exercised();
  if (before.cwnd >= before.ssthresh) {
    checkAvoidance(state, earnedBytes, step, court);
    return;
  }
  state.leastBytes = 0;
  const expected = before.cwnd + Math.min(earnedBytes, mss);
  if (cwnd !== expected)
    court.violation(
      'slow-start',
      'rfc5681/3.1/eq2',
      `In slow start cwnd goes to ${expected}, but it is ${cwnd}.`,
    );
}

export const growsAsReno = defineProperty({
  id: 'grows-as-reno',
  says: 'Below ssthresh each ACK adds its bytes, up to a segment; above it, each window of ACKs adds a segment.',
  level: 'must',
  clauses: ['westwood/II/growth', 'rfc5681/3.1/eq2', 'rfc5681/3.1/byte-counting'],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: newGrowth,
  step(state, step, court) {
    checkGrowth(state, step.ackedBytes, step, court);
    const isSlowStart = step.before.phase !== 'fast' && step.before.cwnd < step.before.ssthresh;
    if (isSlowStart && step.ackedBytes > 0) state.mostBytes = 0;
  },
});

/** Where `idle-restart` does not fit: the RTO is not RFC 6298's, or an ACK can lower cwnd without a loss. */
export const restartsAfterIdle = defineProperty({
  id: 'restarts-after-idle',
  says: 'A pause longer than the RTO, and no shorter one, takes cwnd back to the initial window.',
  level: 'should',
  clauses: ['rfc5681/4.1/restart'],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ meter: newAckMeter(), sentAtUs: 0, isCalm: true }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const pauseUs = idleUs(state, step, court);
    meterStep(state.meter, step, ledger);
    state.isCalm &&= step.signal === null && !step.isDuplicate && !ledger.timestamps;
    if (
      step.kind !== 'ack' &&
      step.signal === null &&
      ledger.cwnd < step.before.cwnd &&
      !mayRestart(pauseUs, court)
    )
      court.violation(
        'not-idle',
        'rfc5681/4.1/restart',
        `cwnd fell to ${ledger.cwnd}, with no loss and no pause.`,
      );
    // Neither SRTT nor RTTVAR exceeds the longest round trip, and the clock's tick is at most a second.
    const { rttMaxUs } = state.meter;
    if (!state.isCalm || pauseUs <= Math.max(laws.minRtoUs, rttMaxUs + Math.max(SECOND_US, 4 * rttMaxUs)))
      return;
    court.exercised();
    if (ledger.cwnd > initialWindowBytes(laws, ledger.mss))
      court.violation(
        'kept',
        'rfc5681/4.1/restart',
        `After a pause longer than the RTO, cwnd is still ${ledger.cwnd}.`,
      );
  },
});
