import { chunkBytes, initialCwndBytes, MAX_BURST } from '../../../spec/sctp.js';
import { formatCount, formatSsthresh } from '../../../spec/units.js';
import { type Departure, pathOf } from './ledger/ledger.js';
import { defineSctpProperty, pathName, type SctpCourt } from './property.js';

function checkFlight({ event, path, resent }: Departure, court: SctpCourt): void {
  const { cwnd, index } = path;
  // A chunk that is resent with no cause is still in the flight, and must not count against itself.
  const own = resent.filter((chunk) => chunk.mark === null && !chunk.isAcked && chunk.path === index);
  const flight = own.reduce((bytes, chunk) => bytes - chunk.bytes, path.flight);
  const payloadFlight = own.reduce((bytes, { data }) => bytes - data.length, path.payloadFlight);
  const left = `TSN ${event.seq} left on ${pathName(court.association, index)}`;
  if (path.isOnePacket && flight > 0)
    court.violation(
      'after-timeout',
      'rfc9260/7.2.1/one-packet',
      `${left} as a second packet after a timeout.`,
    );
  else if (payloadFlight >= cwnd)
    court.violation(
      'over-cwnd',
      'rfc9260/6.1/B',
      `${left} with ${formatCount(payloadFlight, 'byte')} in flight and cwnd at ${cwnd}.`,
    );
  else if (flight >= cwnd) {
    const message = `${left} with cwnd at ${cwnd}, though the chunks in flight come to ${flight} with their headers.`;
    court.violation('headers-uncounted', 'rfc9260/7.2/chunk-size', message);
  }
}

export const cwndConservation = defineSctpProperty({
  id: 'cwnd-conservation',
  says: "A packet leaves only while its path's flight is under cwnd, retransmissions first, and in bursts of four at most.",
  level: 'must',
  clauses: [
    'rfc9260/6.1/B',
    'rfc9260/6.1/C',
    'rfc9260/6.1/D',
    'rfc9260/7.2/chunk-size',
    'rfc9260/7.2.1/one-packet',
  ],
  needs: ['window'],
  start: () => ({ burst: 0, burstBytes: 0 }),
  on: {
    departure(state, departure, court) {
      const { event, fresh, resent, isForced } = departure;
      court.exercised();
      if (!isForced) checkFlight(departure, court);
      if (fresh.length === 0) return;
      if (court.association.markedCount > resent.length)
        court.violation(
          'new-first',
          'rfc9260/6.1/C',
          `TSN ${event.seq} is new, and left before chunks that wait to be resent.`,
        );
      // The limit may be kept in packets or in bytes, and a write may stand for several calls.
      const isLong = ++state.burst > MAX_BURST && state.burstBytes >= MAX_BURST * court.association.pmdcs;
      state.burstBytes += event.length;
      if (isLong && court.association.sack !== null)
        court.violation(
          'burst',
          'rfc9260/6.1/D',
          `TSN ${event.seq} is in packet ${state.burst} of one burst.`,
        );
    },
    settled(state) {
      state.burst = 0;
      state.burstBytes = 0;
    },
  },
});

function checkProbe(lastBusyAtUs: number, { event }: Departure, court: SctpCourt): void {
  const { una, max, nowUs } = court.association;
  if (una < max) {
    const message = `TSN ${event.seq} probes a closed window while other chunks are unacknowledged.`;
    court.violation('early-probe', 'rfc9260/6.1/probe-timing', message);
  } else if (nowUs - lastBusyAtUs < Math.min(court.laws.minRtoUs, court.laws.initialRtoUs))
    court.violation(
      'early-probe',
      'rfc9260/6.1/probe-timing',
      `TSN ${event.seq} probes before an RTO has passed.`,
    );
}

export const windowBounds = defineSctpProperty({
  id: 'window-bounds',
  says: 'The receive window is respected, a packet keeps to its size, and cwnd starts no higher than it may.',
  level: 'must',
  clauses: ['rfc9260/6.1/A', 'rfc9260/6.1/probe-timing', 'rfc9260/6.10/bundle', 'rfc9260/7.2.1/initial'],
  needs: [],
  start: () => ({ lastBusyAtUs: 0, probeEnd: 0, edgeBytes: 0 }),
  on: {
    departure(state, departure, court) {
      const { event, fresh, isProbe } = departure;
      const { pmdcs, una, max, sentBytes } = court.association;
      const { timers } = court.ledger.knows;
      // A capture sees each SACK before the sender does, so there the most that was ever offered counts.
      state.edgeBytes = Math.max(state.edgeBytes, sentBytes + court.association.rwnd);
      const rwnd = timers ? court.association.rwnd : state.edgeBytes - sentBytes;
      const bytes = event.chunks?.reduce((sum, { length }) => sum + chunkBytes(length), 0) ?? 0;
      const newBytes = fresh.reduce((sum, { length }) => sum + length, 0);
      court.exercised();
      if (bytes > pmdcs)
        court.violation(
          'oversize',
          'rfc9260/6.10/bundle',
          `A packet holds ${formatCount(bytes, 'byte')} of chunks, where ${pmdcs} fit.`,
        );
      if (isProbe && newBytes > rwnd && state.probeEnd <= una) {
        state.probeEnd = max + 1;
        if (timers) checkProbe(state.lastBusyAtUs, departure, court);
      } else if (newBytes > Math.max(0, rwnd)) {
        const message = `TSN ${event.seq} brings ${newBytes} new bytes, where the peer has room for ${Math.max(0, rwnd)}.`;
        court.violation('over-rwnd', 'rfc9260/6.1/A', message);
      }
    },
    settled(state, { view }, court) {
      const { association } = court;
      const { pmdcs, initialCwnd, una, unaBefore, nowUs } = association;
      state.edgeBytes = Math.max(state.edgeBytes, association.sentBytes + association.rwnd);
      if (una > unaBefore) state.lastBusyAtUs = nowUs;
      if (initialCwnd > initialCwndBytes(pmdcs)) {
        const message = `cwnd may start at ${initialCwndBytes(pmdcs)}, but starts at ${initialCwnd}.`;
        court.violation('initial-window', 'rfc9260/7.2.1/initial', message);
      }
      for (const change of view?.changes ?? []) {
        if (pathOf(association, change).cwnd > 0 && change.ssthresh > 0) continue;
        court.violation(
          'floor',
          'rfc9260/6.1/B',
          `cwnd and ssthresh went to ${change.cwnd} and ${formatSsthresh(change.ssthresh)}.`,
        );
      }
    },
  },
});

export const eventualDelivery = defineSctpProperty({
  id: 'eventual-delivery',
  says: 'Once faults stop, everything arrives.',
  level: 'must',
  clauses: ['rfc9260/6/deliver', 'rfc9260/6.1/probe'],
  needs: ['writes'],
  start: () => ({}),
  end(_, complete, court) {
    const { ackedBytes, una, max, firstTsn, rwnd, pmdcs } = court.association;
    const bytesToGo = court.ledger.written - ackedBytes;
    if (!complete) return;
    court.exercised();
    if (bytesToGo <= 0) return;
    const stalled = `The sender stopped at TSN ${(firstTsn + una) >>> 0}, with ${formatCount(bytesToGo, 'byte')} to go`;
    if (una === max && rwnd < pmdcs)
      court.violation('unprobed', 'rfc9260/6.1/probe', `${stalled} behind a closed window.`);
    else court.violation('stalled', 'rfc9260/6/deliver', `${stalled}, though the network had recovered.`);
  },
});
