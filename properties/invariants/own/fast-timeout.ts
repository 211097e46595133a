import { formatSsthresh } from '../../../spec/units.js';
import { sackedEdge } from '../ledger/evidence.js';
import { segmentsOut, wireSeq } from '../ledger/pieces.js';
import { defineProperty } from '../property.js';
import { joinsRecovery } from '../readings/stated.js';

export const fastTimeoutKeepsHalf = defineProperty({
  id: 'fast-timeout-keeps-half',
  says: 'The third duplicate ACK after a first timeout resends nothing, and goes on in fast recovery at half the old window.',
  level: 'must',
  clauses: ['wcdma/6.1/1', 'wcdma/6.1/3', 'wcdma/6.1/4', 'wcdma/6.1/6', 'eifel-draft/4/fast-timeout'],
  needs: ['window', 'timers'],
  isModelOnly: true,
  start: () => ({ cwndPrev: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { cwnd, ssthresh, mss } = ledger;
    if (step.signal === 'timeout') state.cwndPrev = step.before.phase === 'open' ? step.before.cwnd : 0;
    if (step.ackedBytes > 0) state.cwndPrev = 0;
    if (state.cwndPrev === 0 && joinsRecovery(step, context.laws))
      context.violation('joined-late', 'wcdma/6.1/1', 'Only a first timeout may turn into fast recovery.');
    if (state.cwndPrev === 0 || !step.isDuplicate || ledger.dupAcks !== laws.dupThresh) return;
    context.exercised();
    const half = Math.max(Math.floor(state.cwndPrev / 2), 2 * mss);
    if (step.sends.some(({ kind }) => kind === 'retransmission'))
      context.violation(
        'resent',
        'wcdma/6.1/4',
        'The timer has resent the segment already, yet the third duplicate ACK resent data.',
      );
    if (ssthresh !== half || cwnd !== half + laws.dupThresh * mss)
      context.violation(
        'not-half',
        'wcdma/6.1/6',
        `Half the window before the timeout is ${half}, but ssthresh is ${formatSsthresh(ssthresh)} and cwnd ${cwnd}.`,
      );
  },
});

export const lostRetransmissionResent = defineProperty({
  id: 'lost-retransmission-resent',
  says: "After a fast timeout, the first segment is resent once more just when later data is known to have passed the timer's copy.",
  level: 'must',
  clauses: ['wcdma/6.1/7', 'wcdma/7/sack'],
  needs: ['window', 'timers'],
  isModelOnly: true,
  start: () => ({ sndHigh: 0, flightSegments: 0, isJoined: false, isWatching: false }),
  step(state, step, context) {
    const { ledger, laws } = context;
    if (step.signal === 'timeout') {
      state.sndHigh = step.before.max;
      state.flightSegments = segmentsOut(ledger, step);
    }
    if (step.signal !== null || step.ackedBytes > 0) state.isWatching = false;
    if (step.signal !== null || ledger.phase !== 'fast') state.isJoined = false;
    if (joinsRecovery(step, context.laws)) Object.assign(state, { isJoined: true, isWatching: true });
    else if (state.isJoined && step.ack !== null && step.ackedBytes === 0) {
      const isDue =
        state.isWatching &&
        (ledger.sack
          ? sackedEdge(ledger) > state.sndHigh
          : ledger.dupAcks === state.flightSegments + laws.dupThresh);
      const isResent = step.sends.some(({ kind }) => kind === 'retransmission');
      const clause = ledger.sack ? 'wcdma/7/sack' : 'wcdma/6.1/7';
      const place = `the segment at ${wireSeq(ledger, ledger.una)}`;
      if (isDue) context.exercised();
      if (isDue && !isResent)
        context.violation('left-to-timer', clause, `Later data has arrived, yet ${place} was not resent.`);
      if (isResent && !isDue)
        context.violation(
          'too-soon',
          clause,
          `Nothing shows that the timer's copy is lost, yet ${place} was resent.`,
        );
      state.isWatching &&= !isDue;
    }
  },
});
