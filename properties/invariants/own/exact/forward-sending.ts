import { rangeAt } from '../../../../spec/ranges.js';
import { bytesThat } from '../../../../spec/units.js';
import { lostEdge, sackedEdge, unsackedBytes } from '../../ledger/evidence.js';
import type { Step } from '../../ledger/ledger.js';
import { outstandingSegments, wireSeq } from '../../ledger/pieces.js';
import { type Court, defineProperty } from '../../property.js';
import { newSegmentRoom } from '../core/room.js';
import {
  type ExpectedThreshold,
  followThreshold,
  newExpectedThreshold,
  USUAL_THRESHOLD,
} from './expected-threshold.js';

interface State {
  readonly threshold: ExpectedThreshold;
  /** Outside recovery, since `una` moved. */
  duplicates: number;
  /** A verdict may have ended this recovery unseen. */
  mayBeUndone: boolean;
}

/** After these the scoreboard can hold the first segment, or part of one. */
const BLINDING = ['renege', 'lying-receiver'];

/** linux-reordering/4.1.2/no-fack */
function goneEdge({ threshold }: State, { ledger, laws }: Court): number {
  const dupThresh = threshold.segments;
  return dupThresh === USUAL_THRESHOLD ? sackedEdge(ledger) : lostEdge(ledger, { ...laws, dupThresh });
}

function checkStart(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const dupThresh = state.threshold.segments;
  const isFarAhead = dupThresh === USUAL_THRESHOLD && sackedEdge(ledger) - ledger.una > 3 * ledger.mss;
  const isDue =
    isFarAhead || state.duplicates >= dupThresh || lostEdge(ledger, { ...laws, dupThresh }) > ledger.una;
  court.exercised();
  if (isDue === (step.signal === 'fast')) return;
  const message = `At a threshold of ${dupThresh}, the segment at ${wireSeq(ledger, ledger.una)} is ${isDue ? 'lost, but was not resent' : 'not lost, but was resent'}.`;
  const clause = laws.dupThreshRises ? 'linux-reordering/4.1/threshold' : 'tail-loss-probe-study/2.4/fack';
  court.violation(isDue ? 'late' : 'early', clause, message);
}

function checkFilled(state: State, court: Court): void {
  const { ledger } = court;
  const { una, phase, mss } = ledger;
  const resentEdge = phase === 'open' ? una : Math.max(una, ledger.resentEdge);
  const gone = phase === 'timeout' ? ledger.recoveryPoint : Math.max(goneEdge(state, court), resentEdge);
  // Linux 2.4 counts nothing as lost until it has begun a recovery, and waits for room for a full segment.
  const isLinux = court.laws.reducesGradually;
  const from = isLinux && phase === 'open' ? una : gone;
  const awnd = unsackedBytes(ledger, from, ledger.max) + unsackedBytes(ledger, una, resentEdge);
  const hasHole = phase !== 'open' && (rangeAt(ledger.sacked, resentEdge)?.[1] ?? resentEdge) < gone;
  if ((hasHole || newSegmentRoom(ledger) > 0) && awnd + mss <= ledger.cwnd) {
    const message = `Only ${bytesThat('are', awnd)} in the network, and a segment waits that fits cwnd ${ledger.cwnd}.`;
    court.violation('idle', isLinux ? 'linux-2-4/3/send' : 'linux-reordering/3.1.7/awnd', message);
  }
}

export const forwardSending = defineProperty<State>({
  id: 'forward-sending',
  says: 'Recovery starts just when FACK, or the threshold that reordering has raised, says so, and room in cwnd is filled at once.',
  level: 'must',
  clauses: [
    'tail-loss-probe-study/2.4/fack',
    'linux-reordering/3.1.7/awnd',
    'linux-reordering/4.1/threshold',
    'linux-reordering/4.1.1/hole',
    'linux-reordering/4.1.1/without-sack',
    'linux-reordering/4.1.2/no-fack',
    'linux-reordering/4.1.2/timeout',
    'linux-reordering/4.3.1/dsack',
    'linux-reordering/4.3.2/echo',
    'linux-2-4/3/send',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ threshold: newExpectedThreshold(), duplicates: 0, mayBeUndone: false }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (ledger.probeEnd > 0 || ledger.struck.some((fault) => BLINDING.includes(fault))) return;
    if (laws.dupThreshRises) followThreshold(state.threshold, step, ledger);
    if (step.ack === null) return;
    const wasOpen = step.before.phase === 'open';
    const isNews = ledger.sack
      ? step.sackedBytes > 0
      : step.isDuplicate && laws.evidence.includes('duplicate-acks');
    const mayUndo =
      step.isUndo || (laws.undo.length > 0 && (step.dsack !== null || ledger.phase !== step.before.phase));
    state.mayBeUndone = step.before.una < step.before.recoveryPoint && (state.mayBeUndone || mayUndo);
    if (step.ackedBytes > 0 || !wasOpen) state.duplicates = 0;
    if (state.mayBeUndone) {
      // Linux 2.4 is in Open again as soon as it has undone a timeout.
      if (step.isUndo && laws.undo.includes('double') && step.before.phase === 'timeout') {
        Object.assign(state, { mayBeUndone: false, duplicates: step.sackedBytes > 0 ? 1 : 0 });
      }
      return;
    }
    if (wasOpen && isNews) {
      state.duplicates++;
      if (ledger.sack || state.duplicates < outstandingSegments(ledger) - step.sends.length)
        checkStart(state, step, court);
    }
    const isSending =
      ledger.phase === 'fast' || (ledger.phase === 'timeout' ? laws.reducesGradually : wasOpen && isNews);
    if (isSending && ledger.sack) checkFilled(state, court);
  },
});
