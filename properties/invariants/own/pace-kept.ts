import { formatCount, MILLISECOND_US, SECOND_US } from '../../../spec/units.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface State {
  hasSample: boolean;
  /** The sender may have a shorter sample than the ledger: from a duplicate ACK, or from the echo of resent data. */
  mayBeShorter: boolean;
  /** What has been sent ahead of the fastest lawful pace. */
  aheadBytes: number;
  /** The window that sets that pace: the latest, or for a model of the path the largest so far. */
  windowBytes: number;
}

/** In bytes a microsecond. */
function fastestPace({ windowBytes }: State, { ledger, laws }: PropertyContext): number {
  const rttUs = ledger.leastRttUs - (ledger.timestamps ? (ledger.tickUs ?? SECOND_US) : 0);
  return rttUs > 0
    ? ((laws.pacingGain ?? Number.POSITIVE_INFINITY) * windowBytes) / rttUs
    : Number.POSITIVE_INFINITY;
}

/** A retransmission, a probe, and the segments of limited transmit or of F-RTO need not wait. */
function mayBeUrgent({ isDuplicate, tailProbe, before }: Readonly<Step>): boolean {
  return isDuplicate || tailProbe !== null || before.phase === 'timeout';
}

export const paceKept = defineProperty<State>({
  id: 'pace-kept',
  says: 'Once a round trip is known, new data leaves no faster than its gain times a window in a round trip, but for one burst.',
  level: 'should',
  clauses: ['rfc9002/7.7/rate', 'bbr/5.6.2/pace', 'bbr/5.6.3/quantum'],
  needs: ['window'],
  start: () => ({ hasSample: false, mayBeShorter: false, aheadBytes: 0, windowBytes: 0 }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const isModel = laws.modelDecrease !== null;
    const elapsedUs = step.timeUs - step.previousAtUs;
    if (elapsedUs > 0)
      state.aheadBytes = Math.max(0, state.aheadBytes - elapsedUs * fastestPace(state, context));
    const flightBytes = isModel ? Math.max(state.windowBytes, ledger.max - ledger.una) : 0;
    // Within a step, the pace can be set before the window falls.
    state.windowBytes = Math.max(ledger.cwnd, step.before.cwnd || 0, flightBytes);
    state.hasSample ||= step.ackedSegments > 0 && !step.acksRetransmission && step.ack?.options?.ots !== true;
    state.mayBeShorter ||= laws.samplesAnyAck
      ? ledger.struck.length > 0
      : ledger.timestamps && step.acksRetransmission;
    const pace = fastestPace(state, context);
    // A forged echo makes a round trip of any length.
    if (!state.hasSample || !Number.isFinite(pace) || ledger.struck.includes('lying-receiver')) return;
    if (mayBeUrgent(step) || state.mayBeShorter) return;
    // On a real clock, what was sent apart can be seen together.
    const burstBytes =
      Math.max(laws.burstSegments * ledger.mss, isModel ? pace * MILLISECOND_US : 0) +
      pace * context.latitude.clockErrorUs;
    for (const sent of step.sends) {
      if (sent.kind !== 'new') continue;
      context.exercised();
      state.aheadBytes += sent.right - sent.left;
      if (state.aheadBytes <= burstBytes + 1) continue;
      const message = `The sender is ${formatCount(Math.round(state.aheadBytes), 'byte')} ahead of its fastest pace, and a burst may have ${Math.round(burstBytes)}.`;
      context.violation('burst', isModel ? 'bbr/5.6.2/pace' : 'rfc9002/7.7/rate', message, sent);
    }
  },
});
