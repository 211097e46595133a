import { formatCount, SECOND_US } from '../../../spec/units.js';
import { hasOnly } from '../ledger/ledger.js';
import { defineProperty } from '../property.js';
import { roundTripsUs, type SendTimes } from './send-times.js';

const MIN_PIPE_SEGMENTS = 4;
const PROBE_RTT_INTERVAL_US = 5 * SECOND_US;

export const windowFollowsDelivery = defineProperty({
  id: 'window-follows-delivery',
  says: 'cwnd has four segments after each delivery, and exceeds its old peak by no more than has just been delivered.',
  level: 'must',
  clauses: ['bbr/5.6.4.6/cwnd'],
  needs: ['window'],
  start: () => ({ peakBytes: 0 }),
  step(state, step, court) {
    const { ledger } = court;
    const { cwnd, mss } = ledger;
    const leastBytes = MIN_PIPE_SEGMENTS * mss;
    // An ACK can complete a segment of which it acknowledges a byte.
    const deliveredBytes = (step.ackedSegments + Math.ceil(step.sackedBytes / mss)) * mss;
    if (step.kind !== 'open' && cwnd > Math.max(state.peakBytes + deliveredBytes, leastBytes)) {
      const message = `cwnd has never been over ${state.peakBytes}, but ${formatCount(deliveredBytes, 'byte')} delivered took it to ${cwnd}.`;
      court.violation('leap', 'bbr/5.6.4.6/cwnd', message);
    }
    state.peakBytes = Math.max(state.peakBytes, cwnd);
    if (
      step.ackedSegments === 0 ||
      step.before.phase !== 'open' ||
      step.before.sackedBytes > 0 ||
      step.signal === 'timeout'
    )
      return;
    court.exercised();
    if (cwnd < leastBytes)
      court.violation(
        'under-four',
        'bbr/5.6.4.6/cwnd',
        `After a delivery cwnd is ${cwnd}, less than four segments.`,
      );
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
  step(state, step, court) {
    const { ledger } = court;
    const { before, timeUs } = step;
    const restarts = before.una === before.max && before.max > 0 && step.kind === 'write';
    if (restarts || step.signal !== null || step.tailProbe !== null || !hasOnly(ledger, 'spike'))
      state.times = null;
    if (state.times === null) return;
    state.mostFlight = Math.max(state.mostFlight, ledger.max - ledger.una);
    const rttUs = roundTripsUs(state.times, step, ledger.una).at(-1);
    if (rttUs === undefined) return;
    if (timeUs <= state.leastAtUs + PROBE_RTT_INTERVAL_US) {
      if (rttUs < state.leastUs) Object.assign(state, { leastUs: rttUs, leastAtUs: timeUs });
      return;
    }
    court.exercised();
    state.times = null;
    // No round trip can deliver more than was in flight, so that bounds the BDP.
    const mostBytes = Math.max(state.mostFlight / 2, MIN_PIPE_SEGMENTS * ledger.mss);
    if (ledger.cwnd <= mostBytes) return;
    const message = `The least round trip is over five seconds old, so cwnd may be ${mostBytes}, but it is ${ledger.cwnd}.`;
    court.violation('not-probed', 'bbr/5.3.4.3/enter', message);
  },
});
