import { formatDuration, SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import { segmentsOut } from '../ledger/pieces.js';
import { defineProperty } from '../property.js';

interface State {
  /** When the timeout is due, where that can be told. */
  dueAtUs: number | null;
  hasBackedOff: boolean;
}

/** RFC 6298 gives SRTT plus four times RTTVAR, and neither exceeds the longest sample. */
const LONGEST_RTO_IN_RTTS = 5;

export const tailTimesOutSooner = defineProperty<State>({
  id: 'tail-times-out-sooner',
  says: 'With too few segments left for a fast retransmit, the timeout comes one RTO after the earliest was sent.',
  level: 'must',
  clauses: ['rfc7765/4/2', 'rfc7765/4/3'],
  needs: ['timers', 'writes'],
  isModelOnly: true,
  start: () => ({ dueAtUs: null, hasBackedOff: false }),
  step(state, step, context) {
    const { ledger, laws } = context;
    if (step.signal === 'timeout' && state.dueAtUs !== null) {
      context.exercised();
      if (step.timeUs > state.dueAtUs) {
        const message = `The timeout came ${formatDuration(step.timeUs - state.dueAtUs)} later than one RTO after the earliest segment was sent.`;
        context.violation('late', 'rfc7765/4/3', message);
      }
    }
    // Probes and RACK's timer restart the timer too.
    const isResent = step.sends.some(({ kind }) => kind !== 'new');
    if (isResent || step.kind === 'timer' || step.sackedBytes > 0) state.dueAtUs = null;
    state.hasBackedOff ||= step.signal === 'timeout';
    if (step.ackedBytes === 0) return;

    const first = ledger.pieces[ledger.head];
    const segments = segmentsOut(ledger, step) + Math.ceil((ledger.written - step.before.max) / ledger.mss);
    const longestUs = ledger.longestRttUs + (ledger.tickUs ?? SECOND_US);
    // The RTO is known where it stands at its floor.
    const isAtFloor =
      ledger.longestRttUs > 0 &&
      LONGEST_RTO_IN_RTTS * longestUs <= laws.minRtoUs &&
      !state.hasBackedOff &&
      !laws.setsRtt &&
      hasOnly(ledger, 'loss', 'corrupt', 'spike');
    const isTail = first !== undefined && segments < laws.rtoRestartSegments && ledger.phase === 'open';
    const dueAtUs = isTail && isAtFloor && !isResent ? first.lastSentAtUs + laws.minRtoUs : null;
    state.dueAtUs = dueAtUs !== null && dueAtUs > step.timeUs ? dueAtUs : null;
  },
});
