import { formatSsthresh } from '../../../../spec/units.js';
import { lostEdge, unsackedBytes } from '../../ledger/evidence.js';
import type { Step } from '../../ledger/ledger.js';
import { wireSeq } from '../../ledger/pieces.js';
import { type Court, defineProperty } from '../../property.js';
import { knowsReceiveWindow, newSegmentRoom } from '../core/room.js';

interface State {
  /** The last ACK that advanced had no SACKs. */
  isInOrder: boolean;
  /** FlightSizePrev; null outside extended limited transmit. */
  flightPrev: number | null;
  skipped: number;
  dupThresh: number;
  duplicates: number;
}

const threshOf = (flightBytes: number, mss: number): number => Math.max((2 * (flightBytes / mss)) / 3, 3);

function checkTerminated(flightPrev: number, { before }: Readonly<Step>, court: Court): void {
  const { cwnd, una, mss, written } = court.ledger;
  const expected = Math.max(Math.min(before.max - una + mss, flightPrev), mss);
  // With nothing outstanding, the window of a sender that has been idle restarts.
  if (cwnd === expected || (una === before.max && written > una && cwnd < expected)) return;
  court.violation(
    'window',
    'rfc4653/3.2/T.1',
    `The hole has filled, so cwnd is to be ${expected}, but it is ${cwnd}.`,
  );
}

/** Steps E.1 to E.6, after what cwnd itself allows. */
function checkSent(state: State, flightPrev: number, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { una, mss, cwnd } = ledger;
  const byWindow = step.sackedBytes > 0 ? step.sends.findLast(({ right }) => right - una <= cwnd) : undefined;
  let max = byWindow?.right ?? step.before.max;
  let pipe = unsackedBytes(ledger, lostEdge(ledger, { ...laws, dupThresh: state.dupThresh }), max);
  for (; pipe + state.skipped <= flightPrev - mss && newSegmentRoom(ledger, max) === mss; max += mss) {
    pipe += mss;
    state.skipped += mss;
  }
  if (ledger.max < max || ledger.max > Math.max(max, una + cwnd)) {
    const message = `Extended limited transmit sends up to ${wireSeq(ledger, max)}, but the sender went to ${wireSeq(ledger, ledger.max)}.`;
    court.violation(ledger.max < max ? 'idle' : 'eager', 'rfc4653/3.3/E.2', message);
  }
  state.dupThresh = threshOf(max - una, mss);
}

function checkVerdict(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger, laws } = court;
  const { dupThresh, flightPrev } = state;
  state.duplicates++;
  court.exercised();
  const isLost = state.duplicates >= dupThresh || lostEdge(ledger, { ...laws, dupThresh }) > ledger.una;
  if (isLost !== (step.signal === 'fast')) {
    const message = `At a threshold of ${dupThresh.toFixed(1)}, the segment at ${wireSeq(ledger, ledger.una)} is ${isLost ? 'lost, but was not resent' : 'not lost, but was resent'}.`;
    court.violation(isLost ? 'late' : 'early', 'rfc4653/3.3/E.6', message);
  }
  if (!isLost || flightPrev === null) return;
  const expected = Math.max(Math.floor(flightPrev / 2), 2 * ledger.mss);
  if (ledger.ssthresh !== expected)
    court.violation(
      'ssthresh',
      'rfc4653/3.4/reduce',
      `ssthresh is to be ${expected}, but it is ${formatSsthresh(ledger.ssthresh)}.`,
    );
}

function checkOpen(state: State, step: Readonly<Step>, court: Court): void {
  const { ledger } = court;
  const flight = step.before.max - ledger.una;
  const hasSacks = ledger.sacked.length > 0;
  const starts = state.flightPrev === null ? state.isInOrder : step.ackedBytes > 0;
  if (state.flightPrev !== null && step.ackedBytes > 0 && step.signal === null)
    checkTerminated(state.flightPrev, step, court);
  if (!hasSacks) Object.assign(state, { flightPrev: null, dupThresh: 3 });
  else if (starts)
    Object.assign(state, {
      flightPrev: state.flightPrev ?? flight,
      skipped: 0,
      dupThresh: threshOf(flight, ledger.mss),
    });
  if (step.sackedBytes > 0) checkVerdict(state, step, court);
  const runsSteps = starts || (step.ack?.sack.length ?? 0) > 0;
  if (state.flightPrev !== null && step.signal === null && runsSteps)
    checkSent(state, state.flightPrev, step, court);
}

export const extendedTransmit = defineProperty<State>({
  id: 'extended-transmit',
  says: 'Careful limited transmit sends just what steps E.1 to E.6 allow, and takes the hole for a loss at two thirds of the flight.',
  level: 'must',
  clauses: [
    'rfc4653/3.1/enter',
    'rfc4653/3.2/T.1',
    'rfc4653/3.2/T.4',
    'rfc4653/3.3/E.2',
    'rfc4653/3.3/E.4',
    'rfc4653/3.3/E.6',
    'rfc4653/3.4/reduce',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ isInOrder: true, flightPrev: null, skipped: 0, dupThresh: 3, duplicates: 0 }),
  step(state, step, court) {
    const { ledger } = court;
    if (!knowsReceiveWindow(ledger) || !ledger.sack) return;
    if (step.ackedBytes > 0) state.duplicates = 0;
    if (step.ack !== null && step.before.phase === 'open') checkOpen(state, step, court);
    if (step.signal !== null) Object.assign(state, { isInOrder: false, flightPrev: null, dupThresh: 3 });
    else if (step.ackedBytes > 0 && ledger.phase === 'open') state.isInOrder = ledger.sacked.length === 0;
  },
});
