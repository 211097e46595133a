import { covers } from '../../../spec/ranges.js';
import { formatCount, formatDuration, MILLISECOND_US } from '../../../spec/units.js';
import { leastRttUs, sackedSegments } from '../ledger/evidence.js';
import type { Ledger, Sent, Step } from '../ledger/ledger.js';
import { isOvertaken, pieceIndex, wireSeq } from '../ledger/pieces.js';
import { type Court, defineProperty } from '../property.js';

/** Real timers tick. */
const TIMER_SLACK_US = 20 * MILLISECOND_US;

interface State {
  minRttUs: number | null;
  overtakerRight: number;
  dsacks: number;
  /** When the first unacknowledged segment must count as lost, if no ACK brings news. */
  dueAtUs: number | null;
}

/** Half of the window is asked for, since a handshake that the trace does not show can give a lower min_RTT. */
function checkWaited({ minRttUs }: State, sent: Sent, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  if (minRttUs === null || step.before.phase !== 'open' || sackedSegments(ledger) >= laws.dupThresh) return;
  court.exercised();
  const waitedUs = step.timeUs - sent.lastSentAtUs;
  const leastUs = Math.floor(minRttUs + minRttUs / 8);
  if (waitedUs >= leastUs) return;
  const message = `With under ${formatCount(laws.dupThresh, 'segment')} SACKed, the one at ${wireSeq(ledger, sent.left)} has a round trip and the reordering window to arrive, at least ${formatDuration(leastUs)}, but it was resent after ${formatDuration(waitedUs)}.`;
  court.violation('early', 'rfc8985/6.2/4', message);
}

/** Whether the first segment has been overtaken by one whose SACK cannot be ambiguous. */
function isPlainlyOvertaken(ledger: Readonly<Ledger>): boolean {
  const first = ledger.pieces[ledger.head];
  const overtaker = ledger.pieces[pieceIndex(ledger, ledger.overtakerRight - 1)];
  if (first === undefined || overtaker === undefined || ledger.overtakerRight <= ledger.una) return false;
  const isFresh = ledger.episode === null || first.firstSentAtUs > ledger.signalAtUs;
  const isWhole = covers(ledger.sacked, overtaker.left, overtaker.right);
  return (
    isFresh &&
    isWhole &&
    overtaker.copies === 1 &&
    isOvertaken(ledger, first) &&
    !covers(ledger.sacked, ledger.una, first.right)
  );
}

export const rackTiming = defineProperty<State>({
  id: 'rack-timing',
  says: 'An overtaken segment is given the reordering window to arrive, and is resent when that has passed.',
  level: 'should',
  clauses: ['rfc8985/6.2/4', 'rfc8985/6.2/4-dsack', 'rfc8985/6.2/5-timer'],
  needs: [],
  start: () => ({ minRttUs: null, overtakerRight: 0, dsacks: 0, dueAtUs: null }),
  step(state, step, court) {
    const { ledger } = court;
    if (!ledger.sack) return;
    if (state.dueAtUs !== null && step.timeUs > state.dueAtUs + TIMER_SLACK_US) {
      const message = `The segment at ${wireSeq(ledger, step.before.una)} was overtaken, and its reordering window ended ${formatDuration(step.timeUs - state.dueAtUs)} ago, but it had not been resent.`;
      court.violation('late', 'rfc8985/6.2/5-timer', message);
    }
    state.minRttUs = leastRttUs(state.minRttUs, ledger, step);
    if (step.dsack !== null) state.dsacks++;
    if (step.signal === 'fast' && step.signalSend !== null) checkWaited(state, step.signalSend, step, court);
    if (step.signal !== null || step.ackedBytes + step.sackedBytes > 0 || step.dsack !== null)
      state.dueAtUs = null;
    const hasMoved = ledger.overtakerRight !== state.overtakerRight;
    state.overtakerRight = ledger.overtakerRight;
    if (hasMoved && step.sackedBytes > 0 && ledger.phase === 'open' && isPlainlyOvertaken(ledger)) {
      court.exercised();
      state.dueAtUs =
        step.timeUs + Math.ceil(((1 + state.dsacks) * (step.timeUs - ledger.overtakerAtUs)) / 4);
    }
  },
});
