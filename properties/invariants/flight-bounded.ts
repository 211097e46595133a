import type { ClauseId } from '../../spec/clauses/index.js';
import { type Laws, standardInitialWindowBytes } from '../../spec/laws.js';
import { bytesThat } from '../../spec/units.js';
import { unsackedBytes } from './ledger/evidence.js';
import type { Step } from './ledger/ledger.js';
import { wireSeq } from './ledger/pieces.js';
import { type Court, defineProperty } from './property.js';

interface State {
  /** No lawful cwnd is larger. */
  ceiling: number;
  /** What set it last, which is also the way of failing. */
  since: 'initial-window' | 'timeout' | 'lost-acks';
  /** From a timeout until the next ACK of new data: the ceiling that an undo would bring back. */
  restorable: number | null;
  /** New segments that may still go out to test a timeout. */
  probes: number;
}

function clauseOf({ since }: State, { detection }: Laws): ClauseId {
  if (since === 'initial-window') return 'rfc5681/3.1/initial-window';
  if (since === 'timeout') return 'rfc5681/3.1/loss-window';
  return detection.includes('dsack') ? 'rfc3708/3/A.1' : 'rfc3522/3.2/5';
}

const SINCE = {
  'initial-window': 'the initial window',
  timeout: 'the timeout',
  'lost-acks': 'the timeout, which a DSACK showed to come from lost ACKs,',
};

function moveCeiling(state: State, step: Readonly<Step>, { ledger, laws }: Court): void {
  const { mss } = ledger;
  if (step.kind === 'open')
    state.ceiling = (laws.initialWindowSegments ?? standardInitialWindowBytes(mss) / mss) * mss;
  if (step.ackedBytes > 0 && state.restorable !== null) {
    const wereAcksLost = step.dsack?.[0] === step.before.una && step.before.max === ledger.una;
    const isForbidden =
      wereAcksLost && laws.detection.every((way) => way === 'dsack' || way.endsWith('echo'));
    if (isForbidden) state.since = 'lost-acks';
    else state.ceiling = state.restorable;
    state.restorable = null;
  }
  // Slow start is the fastest growth, Linux counts what is SACKed too, and each duplicate may inflate.
  if (step.ack !== null)
    state.ceiling += Math.max(step.ackedBytes + step.sackedBytes, (laws.slowStartSegmentsPerAck ?? 1) * mss);
  if (step.signal === 'timeout') {
    if (laws.undo.length > 0) state.restorable ??= state.ceiling + ledger.max - ledger.una;
    state.ceiling = (laws.lossWindowSegments + laws.timeoutProbeSegments) * mss;
    state.since = 'timeout';
    state.probes = laws.timeoutProbeSegments;
  } else if (step.signal === 'fast' || (step.isDuplicate && ledger.dupAcks === laws.dupThresh)) {
    // Fast recovery sets cwnd from the flight, which after a timeout can be the larger.
    state.ceiling = Math.max(state.ceiling, ledger.max - ledger.una + laws.dupThresh * mss);
  }
}

/** For senders that do not show their cwnd: the flight against the most that cwnd could be. */
export const flightBounded = defineProperty<State>({
  id: 'flight-bounded',
  says: 'The flight stays within what slow start can reach from the initial window, or from the last timeout.',
  level: 'must',
  clauses: ['rfc5681/3.1/initial-window', 'rfc5681/3.1/loss-window', 'rfc3522/3.2/5', 'rfc3708/3/A.1'],
  needs: ['timers'],
  start: () => ({ ceiling: 0, since: 'initial-window', restorable: null, probes: 0 }),
  step(state, step, court) {
    const { ledger, laws } = court;
    if (laws.slowStartSegmentsPerAck === null) return;
    moveCeiling(state, step, court);
    for (const sent of step.sends) {
      const { kind, left, right } = sent;
      if (kind !== 'new' || state.probes-- > 0) continue;
      court.exercised();
      const flight = unsackedBytes(ledger, ledger.una, right);
      const allowed =
        Math.max(state.ceiling, state.restorable ?? 0) + (laws.evidence.includes('probe') ? ledger.mss : 0);
      if (flight <= allowed) continue;
      const message = `With the segment at ${wireSeq(ledger, left)}, ${bytesThat('are', flight)} in flight; ${SINCE[state.since]} and the ACKs since allow ${allowed}.`;
      court.violation(state.since, clauseOf(state, laws), message, sent);
      // One excess is reported once, and the next is measured from the next timeout.
      state.ceiling = Number.MAX_SAFE_INTEGER;
    }
  },
});
