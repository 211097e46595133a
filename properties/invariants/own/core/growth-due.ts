import { bytesThat, formatCount, formatSsthresh } from '../../../../spec/units.js';
import type { Step } from '../../ledger/ledger.js';
import { endsTimeoutTest } from '../../ledger/undo.js';
import { type Court, defineProperty } from '../../property.js';

interface State {
  /** Acknowledged in congestion avoidance: since cwnd last moved, and in all, less what has bought a segment. */
  sinceChangeBytes: number;
  unspentBytes: number;
}

function checkTimeout({ before, signalSend }: Readonly<Step>, isRepeat: boolean, court: Court): void {
  const { ssthresh, una, mss } = court.ledger;
  if (isRepeat && ssthresh !== before.ssthresh) {
    const message = `The timer had resent this segment before, yet ssthresh went from ${formatSsthresh(before.ssthresh)} to ${formatSsthresh(ssthresh)}.`;
    court.violation('not-held', 'rfc5681/3.1/hold-ssthresh', message);
  }
  const allowed = Math.max((before.max - una) / 2, 2 * mss);
  if (isRepeat || signalSend === null || ssthresh <= allowed) return;
  const message = `The first timeout of a segment leaves ssthresh at most ${allowed}, but it is ${formatSsthresh(ssthresh)}.`;
  court.violation('held', 'rfc5681/3.1/eq4', message);
}

function checkAvoidance(state: State, growth: number, step: Readonly<Step>, court: Court): void {
  const { cwnd } = step.before;
  state.sinceChangeBytes += step.ackedBytes;
  state.unspentBytes += step.ackedBytes;
  if (growth === 0 ? state.sinceChangeBytes >= cwnd : state.unspentBytes < cwnd) {
    const counted = growth === 0 ? state.sinceChangeBytes : state.unspentBytes;
    const message = `A segment is added when ${bytesThat('have', cwnd)} been acknowledged, but after ${counted} cwnd grew by ${growth}.`;
    court.violation('miscounted', 'rfc5681/3.1/byte-counting', message);
  }
  if (growth === 0) return;
  state.sinceChangeBytes = 0;
  state.unspentBytes -= cwnd;
}

export const growthDue = defineProperty<State & { timedOutAt: number | null }>({
  id: 'growth-due',
  says: 'Outside fast recovery every ACK of new data grows cwnd as RFC 5681 recommends, and a repeated timeout holds ssthresh.',
  level: 'must',
  clauses: ['rfc5681/3.1/eq2', 'rfc5681/3.1/byte-counting', 'rfc5681/3.1/hold-ssthresh', 'rfc5681/3.1/eq4'],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({ sinceChangeBytes: 0, unspentBytes: 0, timedOutAt: null }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const { before, ackedBytes } = step;
    const growth = ledger.cwnd - before.cwnd;
    if (step.signal === 'timeout') checkTimeout(step, state.timedOutAt === ledger.una, court);
    if (step.signal !== null) state.timedOutAt = step.signal === 'timeout' ? ledger.una : null;
    // A late undo can lower cwnd or leave it, and then shows only by its DSACK.
    const mayUndo = step.isUndo || (step.dsack !== null && laws.undo.length > 0);
    const isSettled = mayUndo || endsTimeoutTest(ledger, step, laws);
    const isOrdinary = step.signal === null && before.phase !== 'fast' && !isSettled;
    // With nothing outstanding, the window of a sender that has been idle restarts.
    const mayRestart = ledger.una >= before.max && growth <= 0;
    if (!isOrdinary || mayRestart || before.cwnd < before.ssthresh) state.sinceChangeBytes = 0;
    const hasRestarted = growth < 0 && !mayUndo;
    if (step.signal !== null || hasRestarted || before.cwnd < before.ssthresh) state.unspentBytes = 0;
    // An undo does not reset the count, and its ACK may add to it.
    if (mayUndo && step.signal === null) state.unspentBytes += ackedBytes;
    if (!isOrdinary || ackedBytes === 0) return;
    court.exercised();
    if (before.cwnd >= before.ssthresh) {
      if (mayRestart) state.unspentBytes += growth < 0 ? 0 : ackedBytes;
      else checkAvoidance(state, growth, step, court);
    } else if (!mayRestart && growth < Math.min(ackedBytes, ledger.mss)) {
      const message = `In slow start an ACK for ${formatCount(ackedBytes, 'byte')} added only ${growth} to cwnd.`;
      court.violation('slow-start', 'rfc5681/3.1/eq2', message);
    }
  },
});
