import {
  addRange,
  bytesWithin,
  covers,
  dropBefore,
  type Range,
  type Ranges,
} from '../../../../spec/ranges.js';
import type { Signal, Step } from '../../ledger/ledger.js';
import { type Court, defineProperty } from '../../property.js';
import { expectResumed, expectRevalidated, firstSignal, refuseUndo } from './restoration.js';

interface State {
  /** The recovery whose reports are being counted. */
  trial: { readonly signal: Signal; readonly isFast: boolean; isPure: boolean } | null;
  /** The least that cwnd was when that recovery began. */
  owedBytes: number;
  /** A late undo does not end the recovery from a timeout, which goes on to here. */
  timeoutPoint: number;
  /** Reports on retransmissions before this are too old to judge. */
  from: number;
  readonly everResent: Ranges;
  readonly resent: Ranges;
  readonly resentAgain: Ranges;
  readonly reported: Ranges;
  hadSack: boolean;
  isOff: boolean;
}

/** Steps A and B. Returns whether this report is the last that was missing. */
function takeReport(state: State, report: Range, step: Readonly<Step>): boolean {
  const showsAckLoss = !state.hadSack && report[0] === step.before.una;
  const isResent = covers(state.resent, ...report);
  if (state.trial !== null && (showsAckLoss || bytesWithin(state.resentAgain, ...report) > 0))
    state.trial = null;
  else if (!isResent) state.isOff = true;
  else if (state.trial !== null) addRange(state.reported, ...report);
  return (
    !state.isOff && state.trial !== null && state.resent.every((range) => covers(state.reported, ...range))
  );
}

function expectUndo(
  { signal, isFast, isPure }: NonNullable<State['trial']>,
  owedBytes: number,
  step: Readonly<Step>,
  court: Court,
): void {
  const { ledger } = court;
  court.exercised();
  if (!isFast) expectRevalidated(signal, step, court);
  if (!isFast || !isPure || step.signal !== null || step.ack?.options?.ece) return;
  expectResumed(step, 'rfc2883/5.2/undo', court);
  if (ledger.ssthresh >= owedBytes) return;
  const message = `Every retransmission was reported as a duplicate, so ssthresh is ${owedBytes} again; but it is ${ledger.ssthresh}.`;
  court.violation('not-restored', 'rfc3708/3/B.1', message);
}

function takeSends(state: State, step: Readonly<Step>, hasUndone: boolean, { ledger }: Court): void {
  const isRepeat = step.signal === 'timeout' && ledger.una < state.timeoutPoint;
  const signal = isRepeat ? null : firstSignal(ledger, step);
  if (step.signal !== null) state.timeoutPoint = step.signal === 'timeout' ? ledger.recoveryPoint : 0;
  if (signal !== null) {
    state.trial = { signal, isFast: step.signal === 'fast', isPure: true };
    // An undo by this same ACK hides the window in between, and the signal allows for one after any DSACK.
    state.owedBytes = hasUndone ? 0 : Math.min(signal.cwnd, step.before.cwnd);
    state.from = ledger.una;
    for (const ranges of [state.resent, state.resentAgain, state.reported]) dropBefore(ranges, ledger.una);
  } else if (step.signal !== null && state.trial !== null) state.trial.isPure = false;
  for (const { kind, left, right } of step.sends) {
    if (kind !== 'retransmission') continue;
    addRange(state.everResent, left, right);
    if (addRange(state.resent, left, right) < right - left) addRange(state.resentAgain, left, right);
  }
}

export const dsackVerdict = defineProperty<State>({
  id: 'dsack-verdict',
  says: 'A recovery is undone when, and only when, each segment that it resent was resent once and is reported as a duplicate.',
  level: 'must',
  clauses: [
    'rfc3708/3/A.1',
    'rfc3708/3/A.2',
    'rfc3708/3/A.3',
    'rfc3708/3/A.4',
    'rfc3708/3/B.1',
    'rfc3708/3/B.2',
    'rfc4015/3.1/9',
  ],
  needs: ['window'],
  isModelOnly: true,
  start: () => ({
    trial: null,
    owedBytes: 0,
    timeoutPoint: 0,
    from: 0,
    everResent: [],
    resent: [],
    resentAgain: [],
    reported: [],
    hadSack: false,
    isOff: false,
  }),
  step(state, step, court) {
    const { dsack } = step;
    const isNews = dsack !== null && (dsack[0] >= state.from || !covers(state.everResent, ...dsack));
    const isComplete = isNews && takeReport(state, dsack, step);
    if (isComplete && state.trial !== null) expectUndo(state.trial, state.owedBytes, step, court);
    else refuseUndo(step, 'rfc3708/3/B.2', court);
    if (isComplete) state.trial = null;
    takeSends(state, step, isComplete, court);
    state.hadSack = court.ledger.sacked.length > 0;
  },
});
