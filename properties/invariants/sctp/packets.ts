import { chunkBytes, MAX_BURST } from '../../../spec/sctp.js';
import { formatCount } from '../../../spec/units.js';
import { defineSctpProperty } from './property.js';

export const packetsWellMade = defineSctpProperty({
  id: 'packets-well-made',
  says: 'An SCTP packet keeps to its size; retransmissions go first, new data in bursts of four at most, and a window probe after an RTO.',
  level: 'must',
  clauses: ['rfc9260/6.10/bundle', 'rfc9260/6.1/C', 'rfc9260/6.1/D', 'rfc9260/6.1/probe-timing'],
  needs: ['timers'],
  start: () => ({ advancedAtUs: 0 }),
  step(state, { ack, ackedBytes, before, timeUs }, context) {
    const { departures, pmdcs } = context.association;
    const { minRtoUs, initialRtoUs } = context.laws;
    let burst = 0;
    let burstBytes = 0;
    for (const { event, sends, waiting } of departures) {
      const bytes = sends.reduce((sum, { left, right }) => sum + chunkBytes(right - left), 0);
      const fresh = sends.find(({ left }) => left >= before.max);
      context.exercised();
      if (bytes > pmdcs) {
        const message = `A packet holds ${formatCount(bytes, 'byte')} of chunks, where ${pmdcs} fit.`;
        context.violation('oversize', 'rfc9260/6.10/bundle', message);
      }
      if (fresh === undefined) continue;
      if (waiting > 0)
        context.violation(
          'new-first',
          'rfc9260/6.1/C',
          `TSN ${event.seq} is new, and left before chunks that wait to be resent.`,
        );
      // The limit may be kept in packets or in bytes, and a write may stand for several calls.
      if (++burst > MAX_BURST && burstBytes >= MAX_BURST * pmdcs && ack !== null)
        context.violation('burst', 'rfc9260/6.1/D', `TSN ${event.seq} is in packet ${burst} of one burst.`);
      burstBytes += event.length;
      if (
        fresh.kind === 'probe' &&
        (ackedBytes > 0 || timeUs - state.advancedAtUs < Math.min(minRtoUs, initialRtoUs))
      )
        context.violation(
          'early-probe',
          'rfc9260/6.1/probe-timing',
          `TSN ${event.seq} probes before an RTO has passed.`,
        );
    }
    if (ackedBytes > 0) state.advancedAtUs = timeUs;
  },
});

export const pathsChosen = defineSctpProperty({
  id: 'paths-chosen',
  says: 'New data takes the first active path, a fast retransmission its own, and one after a timeout the other.',
  level: 'should',
  clauses: [
    'rfc9260/6.4/primary',
    'rfc9260/6.4/alternate',
    'rfc9260/6.4/same-path',
    'rfc9260/6.4.1/failover',
    'rfc9260/8.2/inactive',
    'rfc9260/8.2/clear',
  ],
  needs: ['timers'],
  isModelOnly: true,
  start: () => ({ errors: [0, 0] }),
  step({ errors }, { signal }, context) {
    const { paths, departures, resent } = context.association;
    if (paths.length !== 2) return;
    for (const { index, step } of paths) {
      if (step.ackedBytes > 0) errors[index] = 0;
      if (step.isReduced && signal === 'timeout') (errors[index] as number)++;
    }
    const isActive = (index: number): boolean => (errors[index] as number) <= context.laws.pathMaxRetrans;
    for (const { event, sends } of departures) {
      const chunk = sends[0] && resent.get(sends[0]);
      if (chunk?.mark === 'probe') continue;
      const last = chunk?.path ?? 0;
      const moves = chunk === undefined ? !isActive(0) && isActive(1) : isActive(1 - last) || !isActive(last);
      const expected = moves && chunk?.mark !== 'fast' ? 1 - last : last;
      context.exercised();
      if (event.path === expected) continue;
      const message = `TSN ${event.seq} belongs on path ${expected + 1}, but took path ${2 - expected}.`;
      context.violation(
        'wrong-path',
        chunk === undefined ? 'rfc9260/6.4.1/failover' : 'rfc9260/6.4/alternate',
        message,
      );
    }
  },
});
