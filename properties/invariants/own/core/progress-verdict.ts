import type { ClauseId } from '../../../../spec/clauses/index.js';
import { sackedEdge, unsackedBytes } from '../../ledger/evidence.js';
import type { Signal, Step } from '../../ledger/ledger.js';
import { type Court, defineProperty } from '../../property.js';
import { expectResumed, expectRevalidated, leavesCwnd, refuseUndo } from './restoration.js';
import { knowsReceiveWindow, newSegmentRoom } from './room.js';

/** A timeout under test. */
interface Test {
  readonly timeout: Signal;
  readonly resentEnd: number;
  hasSentNew: boolean;
  /** What was outstanding and not SACKed after the last step. */
  unheardBytes: number;
}

interface State {
  test: Test | null;
}

const readsSack = ({ laws }: Court): boolean => laws.detection.includes('sack-progress');
const clauseOf = (step: '2a' | '2b' | '3a' | '3b', court: Court): ClauseId =>
  `rfc5682/${readsSack(court) ? '3.1' : '2.1'}/${step}`;

function expectSilence(test: Test, step: Readonly<Step>, court: Court): Test {
  if (step.sends.length > 0)
    court.violation(
      'not-waiting',
      clauseOf('2b', court),
      'The sender sends while it waits for the ACK that tests the timeout.',
    );
  return test;
}

/** Step 2. Returns the test, if it goes on. */
function afterRetransmission(test: Test, step: Readonly<Step>, court: Court): Test | null {
  const { ledger } = court;
  const isAcknowledged = ledger.una >= test.resentEnd;
  if (readsSack(court) ? !isAcknowledged : step.ackedBytes === 0 && !step.isDuplicate)
    return expectSilence(test, step, court);
  const [first] = step.sends;
  const isTestable = isAcknowledged && ledger.una < ledger.recoveryPoint;
  const sendsNew = first?.kind === 'new';
  if (isTestable && !sendsNew && newSegmentRoom(ledger, step.before.max) > 0)
    court.violation(
      'untested',
      clauseOf('2b', court),
      'New data could have tested the timeout, but none was sent.',
    );
  // Going back starts at the first unacknowledged byte, unless a SACK covers it.
  const owesGoBack =
    ledger.una < ledger.recoveryPoint && ledger.sacked.length === 0 && knowsReceiveWindow(ledger);
  if (!isTestable && owesGoBack && sendsNew && step.ackedBytes > 0 && ledger.max - ledger.una > ledger.cwnd)
    court.violation(
      'tested',
      clauseOf('2a', court),
      'The ACK leaves part of the retransmission out, yet new data tests the timeout.',
    );
  return isTestable && sendsNew ? { ...test, hasSentNew: true } : null;
}

/** Step 3. Returns whether the timeout was spurious. */
function decide(test: Test, step: Readonly<Step>, court: Court): boolean {
  const { ledger } = court;
  const isSpurious = readsSack(court)
    ? unsackedBytes(ledger, ledger.una, step.before.max) < test.unheardBytes &&
      sackedEdge(ledger) <= step.before.recoveryPoint
    : step.ackedBytes > 0;
  court.exercised();
  if (isSpurious) {
    expectResumed(step, 'rfc5682/4/no-go-back', court);
    expectRevalidated(test.timeout, step, court);
  } else if (step.signal === null && !leavesCwnd(3 * ledger.mss, step, court)) {
    const message = `The test has failed, so cwnd is ${3 * ledger.mss}; but it is ${ledger.cwnd}.`;
    court.violation('not-three', clauseOf('3a', court), message);
  }
  return isSpurious;
}

function afterTimeout({ test }: State, step: Readonly<Step>, court: Court): Test | null {
  const { phase } = step.before;
  const mayTest =
    test === null ? phase === 'open' || (phase === 'fast' && !readsSack(court)) : !test.hasSentNew;
  const timeout = court.ledger.episode?.timeout;
  return mayTest && timeout != null
    ? { timeout, resentEnd: step.signalSend?.right ?? 0, hasSentNew: false, unheardBytes: 0 }
    : null;
}

export const progressVerdict = defineProperty<State>({
  id: 'progress-verdict',
  says: 'A timeout is tested with new data wherever it can be, and is undone when, and only when, the next ACK shows progress.',
  level: 'must',
  clauses: [
    ...(['2a', '2b', '3a', '3b'] as const).flatMap(
      (step) => [`rfc5682/2.1/${step}`, `rfc5682/3.1/${step}`] as const,
    ),
    'rfc5682/4/no-go-back',
    'rfc4015/3.1/9',
  ],
  needs: ['window', 'writes'],
  isModelOnly: true,
  start: () => ({ test: null }),
  step(state, step, court) {
    const { test } = state;
    let isSpurious = false;
    if (step.signal === 'timeout') state.test = afterTimeout(state, step, court);
    else if (test === null) state.test = null;
    else if (!test.hasSentNew) state.test = afterRetransmission(test, step, court);
    else if (step.ackedBytes === 0 && !step.isDuplicate) expectSilence(test, step, court);
    else {
      isSpurious = decide(test, step, court);
      state.test = null;
    }
    const { ledger } = court;
    if (state.test !== null) state.test.unheardBytes = unsackedBytes(ledger, ledger.una, ledger.max);
    if (!isSpurious) refuseUndo(step, clauseOf('3b', court), court);
  },
});
