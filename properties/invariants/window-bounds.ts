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
  if (!Number.isFinite(cwnd) || !Number.isFinite(ssthresh)) {
    court.violation('not-finite', 'rfc5681/2/window', `cwnd is ${cwnd} and ssthresh is ${ssthresh}.`);
  } else if (cwnd < mss) {
    court.violation(
      'cwnd-floor',
      'rfc5681/3.1/loss-window',
      `cwnd is ${cwnd}, less than the ${mss} that even a timeout leaves.`,
    );
  } else if (ssthresh < court.laws.minSsthreshSegments * mss) {
    const message = `ssthresh is ${ssthresh}, under its floor of ${court.laws.minSsthreshSegments * mss}.`;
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
