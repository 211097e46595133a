import { bytesThat, formatDuration, formatSsthresh, SECOND_US } from '../../../../spec/units.js';
import type { Phase, Step } from '../../ledger/ledger.js';
import { wireSeq } from '../../ledger/pieces.js';
import { type Court, defineProperty } from '../../property.js';
import { type ExpectedTimer, followTimer, isTimedExactly, newExpectedTimer } from '../core/expected-timer.js';
import { newSegmentRoom } from '../core/room.js';
import * as rack from './expected-marks.js';

interface State {
  readonly timer: ExpectedTimer;
  readonly marks: rack.ExpectedMarks;
  phase: Phase;
  recoveryPoint: number;
  reducedAtUs: number;
  dueAtUs: number | null;
  /** The reordering timer has started the retransmission timer again, to run until then. */
  rearmedUntilAtUs: number;
  isBlind: boolean;
}

/** For rounding. */
const SLACK_US = 1;
/** From then on min_RTT may rise. */
const MIN_RTT_WINDOW_US = 300 * SECOND_US;

/** Once segments are cut up, or a scoreboard is dropped, the RFC no longer says which are marked. */
function goesBlind({ marks }: State, step: Readonly<Step>, { ledger }: Court): boolean {
  const dropsScoreboard = step.signal === 'timeout' && marks.copies.some(({ isDelivered }) => isDelivered);
  const isCut = ledger.probeEnd > 0 || ledger.struck.includes('lying-receiver');
  return !ledger.sack || dropsScoreboard || isCut || step.timeUs >= MIN_RTT_WINDOW_US;
}

function mark(state: State, step: Readonly<Step>, { ledger }: Court): void {
  const { marks, timer } = state;
  const isDue = step.kind === 'timer' && state.dueAtUs !== null && step.timeUs >= state.dueAtUs - SLACK_US;
  if (step.ack !== null) {
    const endsRecovery = state.phase !== 'open' && ledger.una >= state.recoveryPoint;
    rack.takeDeliveries(marks, step, ledger);
    rack.adaptWindow(marks, step, ledger.una, endsRecovery);
    if (endsRecovery) state.phase = 'open';
  }
  const windowUs = rack.reoWndUs(
    marks,
    state.phase !== 'open' || step.signal === 'timeout',
    timer.srttUs ?? 0,
  );
  if (step.signal === 'timeout') {
    rack.markOnTimeout(marks, step.timeUs, windowUs);
    Object.assign(state, {
      phase: 'timeout',
      recoveryPoint: step.before.max,
      reducedAtUs: step.timeUs,
      dueAtUs: null,
    });
  } else if (step.ack !== null || isDue)
    state.dueAtUs = rack.markOvertaken(marks, step.timeUs + (isDue ? SLACK_US : 0), windowUs);
  if (isDue) state.rearmedUntilAtUs = step.timeUs + timer.rtoUs;
  else if (step.ack !== null) state.rearmedUntilAtUs = 0;
}

function checkReduction(state: State, step: Readonly<Step>, court: Court): void {
  const { cwnd, ssthresh, mss } = court.ledger;
  const { before } = step;
  const isNews = ({ isLost, isResent, sentAtUs, left }: rack.Copy): boolean =>
    isLost &&
    (state.phase === 'open' || (isResent ? sentAtUs >= state.reducedAtUs : left >= state.recoveryPoint));
  if (state.marks.copies.some(isNews)) {
    const clause = state.phase === 'open' ? 'rfc8985/6.2/5' : 'rfc8985/9.3/lost-retransmission';
    Object.assign(state, { phase: 'fast', recoveryPoint: before.max, reducedAtUs: step.timeUs });
    if (ssthresh > Math.max(before.cwnd / 2, 2 * mss) || step.sends[0]?.kind !== 'retransmission')
      court.violation(
        'unanswered',
        clause,
        'A segment now counts as lost, yet no reduction and retransmission followed.',
      );
  } else if (ssthresh !== before.ssthresh && step.bareSignal === null)
    court.violation(
      'uncalled',
      'rfc8985/6.2/5',
      `No new loss has shown, yet ssthresh went to ${formatSsthresh(ssthresh)}.`,
    );
  if (state.phase === 'fast' && cwnd !== ssthresh)
    court.violation('window', 'rfc8985/9.2/not-6675', `In fast recovery cwnd is ${cwnd}, and not ssthresh.`);
}

function checkSends({ marks, phase }: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const firstLost = (): rack.Copy | undefined => marks.copies.find(({ isLost }) => isLost);
  for (const sent of step.sends) {
    const lost = firstLost();
    if (sent.kind === 'retransmission') court.exercised();
    if (sent !== step.tailProbe && (sent.kind === 'new' ? lost !== undefined : lost?.right !== sent.right)) {
      const message = `The segment at ${wireSeq(ledger, sent.left)} went, though it is not the first that is marked lost.`;
      court.violation('unmarked', 'rfc8985/6.2/5', message);
    }
    rack.recordCopy(marks, sent);
  }
  if (phase === 'open' && ledger.sacked.length === 0) return;
  const lost = firstLost();
  const nextBytes = lost === undefined ? newSegmentRoom(ledger) : lost.right - lost.left;
  const inflight = marks.copies.reduce(
    (sum, { left, right, isLost, isDelivered }) => sum + (isLost || isDelivered ? 0 : right - left),
    0,
  );
  if (nextBytes > 0 && inflight + nextBytes <= ledger.cwnd)
    court.violation(
      'idle',
      'rfc8985/9.2/not-6675',
      `Only ${bytesThat('are', inflight)} in flight, and a segment waits that fits cwnd.`,
    );
}

function checkTimers(
  { dueAtUs, rearmedUntilAtUs }: State,
  { timeUs, signal }: Readonly<Step>,
  court: Court,
): void {
  if (dueAtUs !== null && timeUs > dueAtUs + SLACK_US)
    court.violation(
      'late',
      'rfc8985/6.2/5-timer',
      `The reordering timer was due at ${formatDuration(dueAtUs)}.`,
    );
  if (signal === 'timeout' && timeUs < rearmedUntilAtUs - SLACK_US)
    court.violation(
      'not-rearmed',
      'rfc8985/8/one-timer',
      `The timeout was not due until ${formatDuration(rearmedUntilAtUs)}.`,
    );
}

export const rackMarks = defineProperty<State>({
  id: 'rack-marks',
  says: 'Just the segments that RFC 8985 marks lost are resent, as soon as they are marked and cwnd has room.',
  level: 'must',
  clauses: [
    'rfc8985/6.2/1',
    'rfc8985/6.2/2',
    'rfc8985/6.2/2-ambiguous',
    'rfc8985/6.2/3',
    'rfc8985/6.2/4',
    'rfc8985/6.2/4-dsack',
    'rfc8985/6.2/5',
    'rfc8985/6.2/5-timer',
    'rfc8985/6.3/timeout',
    'rfc8985/8/one-timer',
    'rfc8985/9.2/not-6675',
    'rfc8985/9.3/lost-retransmission',
  ],
  needs: ['window', 'timers', 'writes'],
  isModelOnly: true,
  start: () => ({
    timer: newExpectedTimer(),
    marks: rack.newExpectedMarks(),
    phase: 'open',
    recoveryPoint: 0,
    reducedAtUs: 0,
    dueAtUs: null,
    rearmedUntilAtUs: 0,
    isBlind: false,
  }),
  step(state, step, court) {
    if (state.isBlind || !isTimedExactly(state.timer, court.ledger) || step.kind === 'open') return;
    checkTimers(state, step, court);
    state.isBlind = goesBlind(state, step, court);
    if (state.isBlind) return;
    mark(state, step, court);
    if (step.signal !== 'timeout') checkReduction(state, step, court);
    checkSends(state, step, court);
    followTimer(state.timer, step, court);
  },
});
