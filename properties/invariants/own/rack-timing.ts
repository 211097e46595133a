import { formatDuration, MILLISECOND_US } from '../../../spec/units.js';
import { sackedEdge, sackedSegments } from '../ledger/evidence.js';
import { hasOnly } from '../ledger/ledger.js';
import { wireSeq } from '../ledger/pieces.js';
import { firstResendOf, type Sent, type Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { deliversTooLittle, isDrained, isPlainlyOvertaken } from '../rules/owed.js';

/** Real timers tick. */
const TIMER_SLACK_US = 20 * MILLISECOND_US;

interface State {
  /** The highest byte reported, and whether an original has been reported below it (rfc8985/6.2/3). */
  fack: number;
  hasSeenReordering: boolean;
  /** When the first unacknowledged segment must count as lost, if no ACK brings news. */
  dueAtUs: number | null;
}

function checkWaited(state: State, sent: Sent, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws, latitude } = context;
  const isZero =
    !state.hasSeenReordering &&
    (step.before.phase !== 'open' || sackedSegments(ledger, laws.dupThresh) >= laws.dupThresh);
  // A timestamp clock can be so coarse that SRTT, which caps the window, is nothing.
  const rttUs = ledger.leastRttUs - latitude.clockErrorUs;
  const isCoarse = ledger.timestamps && (ledger.tickUs ?? rttUs) > rttUs / 4;
  if (rttUs <= 0 || step.before.phase === 'timeout' || ledger.phase !== 'fast' || !sent.wasOvertaken) return;
  context.exercised();
  // Half of the window is asked for, since a handshake that the trace does not show can give a lower min_RTT.
  const leastUs = Math.floor(isZero || isCoarse ? rttUs - rttUs / 8 : rttUs + rttUs / 8);
  const waitedUs = step.timeUs - sent.lastSentAtUs + (latitude.isForeign ? MILLISECOND_US : 0);
  if (waitedUs >= leastUs || ledger.paces) return;
  const what = `the segment at ${wireSeq(ledger, sent.left)}`;
  const resent = `at least ${formatDuration(leastUs)}, but it was resent after ${formatDuration(step.timeUs - sent.lastSentAtUs)}.`;
  if (isZero || isCoarse)
    context.violation(
      'ambiguous',
      'rfc8985/6.2/2-ambiguous',
      `No loss of ${what} can show in under a round trip, ${resent}`,
      sent,
    );
  else
    context.violation(
      'early',
      'rfc8985/6.2/4',
      `A round trip and the reordering window are left for ${what} to arrive, ${resent}`,
      sent,
    );
}

/** Only a hole that the cumulative ACK fills with originals alone is sure to be seen as reordering. */
function noteReordering(state: State, step: Readonly<Step>, { ledger }: PropertyContext): void {
  const isLateOriginal =
    step.ackedBytes > 0 &&
    !step.acksRetransmission &&
    step.deliveredBytes > 0 &&
    state.fack > step.before.una;
  const isSure = hasOnly(ledger, 'loss', 'reorder', 'corrupt') && step.before.phase !== 'timeout';
  state.hasSeenReordering ||=
    isLateOriginal && isSure && step.before.sackedBytes > 0 && step.ackedBytes > step.deliveredBytes;
  state.fack = sackedEdge(ledger);
}

/** The first retransmission of a recovery needs none, and no window is full while nothing is on its way. */
function hasRoom({ ledger }: PropertyContext): boolean {
  if (ledger.phase === 'open')
    return (ledger.pieces[ledger.head]?.firstSentAtUs ?? 0) > ledger.recoveringAtUs;
  return (
    ledger.phase === 'fast' && isDrained(ledger) && !ledger.hasSeenDsack && hasOnly(ledger, 'loss', 'corrupt')
  );
}

export const rackTiming = defineProperty<State>({
  id: 'rack-timing',
  says: 'An overtaken segment is given a round trip and the reordering window to arrive, and is resent when that has passed.',
  level: 'must',
  clauses: [
    'rfc8985/6.2/2-ambiguous',
    'rfc8985/6.2/3',
    'rfc8985/6.2/4',
    'rfc8985/6.2/4-dsack',
    'rfc8985/6.2/5-timer',
  ],
  needs: [],
  start: () => ({ fack: 0, hasSeenReordering: false, dueAtUs: null }),
  step(state, step, context) {
    const { ledger, latitude } = context;
    if (!ledger.sack) return;
    const lateUs = step.timeUs - (state.dueAtUs ?? step.timeUs);
    if (lateUs > TIMER_SLACK_US + latitude.clockErrorUs + latitude.coarsenessUs && !ledger.paces) {
      const message = `The segment at ${wireSeq(ledger, step.before.una)} was overtaken, and its reordering window ended ${formatDuration(lateUs)} ago, but it had not been resent.`;
      context.violation('late', 'rfc8985/6.2/5-timer', message);
    }
    for (const sent of step.sends)
      if (sent.kind === 'retransmission') checkWaited(state, sent, step, context);
    if (step.ack !== null) noteReordering(state, step, context);
    const isNews = step.deliveredBytes > 0 || step.ackedBytes > 0 || step.dsack !== null;
    if (step.signal !== null || isNews || firstResendOf(ledger, step) !== undefined) state.dueAtUs = null;
    if (
      step.sackedBytes === 0 ||
      !isPlainlyOvertaken(ledger) ||
      !hasRoom(context) ||
      deliversTooLittle(step, context)
    )
      return;
    context.exercised();
    // DSACKs widen the window, up to SRTT. RACK.rtt is that of the latest report, which can be the longest.
    state.dueAtUs = step.timeUs + Math.ceil(ledger.longestRttUs * (ledger.hasSeenDsack ? 1 : 0.25));
  },
});
