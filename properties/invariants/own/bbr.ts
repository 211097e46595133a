import { SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import { defineProperty } from '../property.js';
import { roundTripsUs, type SendTimes } from './send-times.js';

const MIN_PIPE_SEGMENTS = 4;
const PROBE_RTT_INTERVAL_US = 5 * SECOND_US;

/**
 * A probe takes a round to refill and one to hear of its losses, and a bound falls only as a round ends. The first fall
 * can be to the deliveries of an earlier round, and the resends of one loss can count in two.
 */
const LOSSY_ROUNDS = 6;
/** Well over BBR.LossThresh, since a retransmission can fall into the round after its loss. */
const LOSSY_SHARE = 0.05;

export const fourSegmentsKept = defineProperty({
  id: 'four-segments-kept',
  says: 'cwnd has four segments after each delivery.',
  level: 'must',
  clauses: ['bbr/5.6.4.6/cwnd'],
  needs: ['window'],
  start: () => ({}),
  step(_, { ackedSegments, before, signal }, context) {
    const { cwnd, mss } = context.ledger;
    if (ackedSegments === 0 || before.phase !== 'open' || before.sackedBytes > 0 || signal === 'timeout')
      return;
    context.exercised();
    if (cwnd < MIN_PIPE_SEGMENTS * mss)
      context.violation(
        'under-four',
        'bbr/5.6.4.6/cwnd',
        `After a delivery cwnd is ${cwnd}, less than four segments.`,
      );
  },
});

interface Losses {
  /** Whether cwnd has fallen in a way that it can only once Startup is over. */
  isPipeFull: boolean;
  roundAtUs: number;
  resentBytes: number;
  /** The rounds in a row that have resent much; and over them, the range of cwnd and the most in flight. */
  lossyRounds: number;
  mostCwnd: number;
  leastCwnd: number;
  mostFlight: number;
}

const NO_LOSSES = { lossyRounds: 0, mostCwnd: 0, leastCwnd: Number.POSITIVE_INFINITY, mostFlight: 0 };

export const lossesBoundWindow = defineProperty<Losses>({
  id: 'losses-bound-window',
  says: 'After Startup, six rounds in a row with heavy losses bring cwnd down to 0.7 of itself, or to what is delivered.',
  level: 'must',
  clauses: ['bbr/5.5.10.2/too-high', 'bbr/5.5.10.3/short-term'],
  needs: ['window'],
  // Version 1, which Linux has, keeps no such bounds.
  isModelOnly: true,
  start: () => ({ isPipeFull: false, roundAtUs: 0, resentBytes: 0, ...NO_LOSSES }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { cwnd, mss } = ledger;
    state.isPipeFull ||=
      cwnd < step.before.cwnd && step.signal === null && step.timeUs < PROBE_RTT_INTERVAL_US;
    // An undo can return to Startup.
    if (step.isUndo) Object.assign(state, { isPipeFull: false, ...NO_LOSSES });
    if (!state.isPipeFull || !hasOnly(ledger, 'loss', 'corrupt')) return;
    for (const { kind, left, right } of step.sends)
      if (kind === 'retransmission') state.resentBytes += right - left;
    state.mostCwnd = Math.max(state.mostCwnd, cwnd);
    state.leastCwnd = Math.min(state.leastCwnd, cwnd);
    state.mostFlight = Math.max(state.mostFlight, ledger.max - ledger.una - ledger.sackedBytes);
    if (ledger.overtakerAtUs <= state.roundAtUs) return;

    const isLossy = state.resentBytes > LOSSY_SHARE * state.mostFlight;
    Object.assign(state, { roundAtUs: step.timeUs, resentBytes: 0 }, isLossy || NO_LOSSES);
    if (!isLossy || ++state.lossyRounds < LOSSY_ROUNDS) return;
    context.exercised();
    const mostBytes = Math.max(
      (laws.modelDecrease ?? 1) * state.mostCwnd,
      state.mostFlight,
      MIN_PIPE_SEGMENTS * mss,
    );
    // Under a smaller receive window BBR probes every few rounds, which lifts the bounds again (bbr/5.3.3.8).
    if (state.leastCwnd > mostBytes && ledger.lastWindow >= state.leastCwnd) {
      const message = `${LOSSY_ROUNDS} rounds in a row have had heavy losses, so cwnd should have come down to ${Math.floor(mostBytes)}, but it stayed at ${state.leastCwnd} or more.`;
      context.violation('loss-unheeded', 'bbr/5.5.10.3/short-term', message);
    }
    Object.assign(state, NO_LOSSES);
  },
});

interface Probing {
  /** Null once a fault has struck, the sender has been idle, or the first probe has been seen. */
  times: SendTimes | null;
  leastUs: number;
  leastAtUs: number;
  mostFlight: number;
}

export const roundTripIsProbed = defineProperty<Probing>({
  id: 'round-trip-is-probed',
  says: 'After five busy seconds without a lower round trip, cwnd comes down to half of the path or to four segments.',
  level: 'must',
  clauses: ['bbr/5.3.4.3/enter', 'bbr/5.3.4.3/min-rtt'],
  needs: ['window'],
  // Version 1, which Linux has, waits ten seconds.
  isModelOnly: true,
  start: () => ({ times: [], leastUs: Number.POSITIVE_INFINITY, leastAtUs: 0, mostFlight: 0 }),
  step(state, step, context) {
    const { ledger } = context;
    const { before, timeUs } = step;
    const restarts = before.una === before.max && before.max > 0 && step.kind === 'write';
    // What follows a probe of either kind gives the sender no sure sample.
    const hasProbed = step.tailProbe !== null || ledger.probeEnd > 0;
    if (restarts || step.signal !== null || hasProbed || !hasOnly(ledger, 'spike')) state.times = null;
    if (state.times === null) return;
    state.mostFlight = Math.max(state.mostFlight, ledger.max - ledger.una);
    const rttUs = roundTripsUs(state.times, step, ledger.una).at(-1);
    if (rttUs === undefined) return;
    if (timeUs <= state.leastAtUs + PROBE_RTT_INTERVAL_US) {
      if (rttUs < state.leastUs) Object.assign(state, { leastUs: rttUs, leastAtUs: timeUs });
      return;
    }
    context.exercised();
    state.times = null;
    // No round trip can deliver more than was in flight, so that bounds the BDP.
    const mostBytes = Math.max(state.mostFlight / 2, MIN_PIPE_SEGMENTS * ledger.mss);
    if (ledger.cwnd <= mostBytes) return;
    const message = `The least round trip is over five seconds old, so cwnd may be ${mostBytes}, but it is ${ledger.cwnd}.`;
    context.violation('not-probed', 'bbr/5.3.4.3/enter', message);
  },
});
