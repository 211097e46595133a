import { formatCount } from '../../spec/units.js';
import type { Step } from './ledger/ledger.js';
import { isGoodNews } from './ledger/notices.js';
import { endsTimeoutTest, initialWindowBytes, revalidatedCwnd } from './ledger/undo.js';
import { type Court, defineProperty } from './property.js';

interface State {
  /** Bytes of growth that congestion avoidance has earned and not yet taken. */
  credit: number;
}

/** An undo that happens to add just one segment looks like growth. */
function mayBeUndo(step: Readonly<Step>, { ledger, laws }: Court): boolean {
  return (
    laws.undo.length > 0 &&
    step.before.phase === 'timeout' &&
    (ledger.cwnd === ledger.ssthresh || ledger.cwnd === revalidatedCwnd(ledger, step, laws))
  );
}

function checkSlowStart(growth: number, step: Readonly<Step>, court: Court): void {
  const segments = court.laws.slowStartSegmentsPerAck;
  if (segments === null) return;
  const allowed = segments * court.ledger.mss;
  if (growth > allowed) {
    court.violation(
      'slow-start',
      'rfc5681/3.1/slow-start',
      `One ACK may add ${allowed} to cwnd, but added ${growth}.`,
    );
  } else if (growth > step.ackedBytes && !mayBeUndo(step, court)) {
    court.violation(
      'divided-acks',
      'rfc5681/3.1/eq2',
      `An ACK for ${formatCount(step.ackedBytes, 'byte')} added ${growth} to cwnd.`,
    );
  }
}

/** Earning by the ACK or by the byte, whichever is more, allows for both of RFC 5681's methods. */
function checkAvoidance(state: State, growth: number, step: Readonly<Step>, court: Court): void {
  const segments = court.laws.avoidanceSegmentsPerRtt;
  if (segments === null) return;
  const { mss } = court.ledger;
  const perRtt = segments * mss;
  const earned = Math.ceil((perRtt * Math.max(step.ackedBytes, mss)) / step.before.cwnd);
  state.credit = Math.min(state.credit + earned, 2 * perRtt);
  const allowed = Math.min(state.credit, perRtt);
  state.credit = Math.max(0, state.credit - growth);
  if (growth <= allowed || step.before.cwnd === step.before.ssthresh) return;
  const message = `In congestion avoidance, at ${perRtt} a round trip, this ACK may add ${allowed} to cwnd, but added ${growth}.`;
  court.violation('avoidance', 'rfc5681/3.1/avoidance', message);
}

/** A count of bytes can outlive the window that it was counted against, and is worth more against a smaller one. */
function creditAfterFall(
  { credit }: State,
  { before, ackedBytes }: Readonly<Step>,
  { ledger }: Court,
): number {
  const { cwnd, mss, phase } = ledger;
  const isOpen = before.phase === 'open' && phase === 'open';
  return Math.max(isOpen ? Math.ceil((credit * before.cwnd + mss * ackedBytes) / cwnd) : credit, mss);
}

export const growthBounded = defineProperty<State>({
  id: 'growth-bounded',
  says: "The window grows no faster than the profile's law.",
  level: 'must',
  clauses: [
    'rfc5681/3.1/initial-window',
    'rfc5681/3.1/slow-start',
    'rfc5681/3.1/eq2',
    'rfc5681/3.1/avoidance',
    'rfc5681/3.1/phase',
    'rfc3042/2/cwnd-unchanged',
    'rfc5682/2.1/3a',
  ],
  needs: ['window'],
  start: () => ({ credit: 0 }),
  step(state, step, court) {
    const { ledger, laws } = court;
    const { before } = step;
    const { cwnd, mss } = ledger;
    if (step.kind === 'open' && cwnd > initialWindowBytes(laws, mss)) {
      const message = `The first window may be ${initialWindowBytes(laws, mss)}, but it is ${cwnd}.`;
      court.violation('initial-window', 'rfc5681/3.1/initial-window', message);
    }
    const growth = cwnd - before.cwnd;
    if (growth < 0) state.credit = creditAfterFall(state, step, court);
    const isFast = before.phase === 'fast' || ledger.phase === 'fast';
    if (!(growth >= 0) || step.signal !== null || step.isUndo || isFast) return;

    if (growth > 0) court.exercised();
    if (growth > 0 && endsTimeoutTest(ledger, step, laws)) return;
    const earning = isGoodNews(step, laws) ? { ...step, ackedBytes: mss } : step;
    if (earning.ackedBytes === 0) {
      if (growth === 0) return;
      court.violation(
        'without-ack',
        'rfc5681/3.1/slow-start',
        `cwnd grew by ${growth}, though nothing new was acknowledged.`,
      );
      return;
    }
    const mostInAvoidance = Math.max(1, laws.avoidanceSegmentsPerRtt ?? Number.POSITIVE_INFINITY) * mss;
    // An ssthresh that follows an estimate can have moved for this very ACK.
    const ssthresh = laws.ssthreshDrifts ? ledger.ssthresh : before.ssthresh;
    if (before.cwnd < ssthresh || (before.cwnd === ssthresh && growth > mostInAvoidance))
      checkSlowStart(growth, earning, court);
    if (before.cwnd >= ssthresh) checkAvoidance(state, growth, earning, court);
  },
});
