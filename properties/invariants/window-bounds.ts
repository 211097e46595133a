import { formatCount } from '../../spec/units.js';
import type { Sent } from './ledger/ledger.js';
import { wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

function checkSend(sent: Sent, court: Court): void {
  const { left, right, kind } = sent;
  const { ledger } = court;
  if (kind === 'stale') return;
  if (kind !== 'probe' && right > ledger.edge) {
    const message = `The receive window ends at ${wireSeq(ledger, ledger.edge)}, but the segment at ${wireSeq(ledger, left)} goes ${formatCount(right - ledger.edge, 'byte')} beyond.`;
    court.violation('beyond-window', 'rfc9293/3.8.6/window', message, sent);
  }
  if (ledger.knows.writes && right > ledger.written) {
    const message = `The data ends at ${wireSeq(ledger, ledger.written)}, but a segment goes on to ${wireSeq(ledger, right)}.`;
    court.violation('never-written', 'rfc9293/3.8/deliver', message, sent);
  }
}

function checkFloors(court: Court): void {
  const { cwnd, ssthresh, mss } = court.ledger;
  const leastSsthresh = court.laws.minSsthreshSegments * mss;
  const areFinite = Number.isFinite(cwnd) && Number.isFinite(ssthresh);
  // V8 would turn a number that two messages share into text before it tests for either.
  if (areFinite && cwnd >= mss && ssthresh >= leastSsthresh) return;
  if (!areFinite) {
    court.violation('not-finite', 'rfc5681/2/window', `cwnd is ${cwnd} and ssthresh is ${ssthresh}.`);
  } else if (cwnd < mss) {
    const message = `cwnd is ${cwnd}, less than the ${mss} that even a timeout leaves.`;
    court.violation('cwnd-floor', 'rfc5681/3.1/loss-window', message);
  } else {
    const message = `ssthresh is ${ssthresh}, under its floor of ${leastSsthresh}.`;
    court.violation('ssthresh-floor', 'rfc5681/3.1/eq4', message);
  }
}

export const windowBounds = defineProperty({
  id: 'window-bounds',
  says: 'The receive window is respected; cwnd and ssthresh keep their floors and stay finite.',
  level: 'must',
  clauses: ['rfc9293/3.8.6/window', 'rfc5681/2/window', 'rfc5681/3.1/loss-window', 'rfc5681/3.1/eq4'],
  needs: [],
  start: () => ({}),
  step(_, step, court) {
    if (court.ledger.knows.window) checkFloors(court);
    for (const sent of step.sends) {
      court.exercised();
      checkSend(sent, court);
    }
  },
});
