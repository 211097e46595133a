import { bytesThat, formatCount, formatSsthresh } from '../../../spec/units.js';
import { wireSeq } from '../ledger/pieces.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface State {
  /** The last ACK that advanced had no SACKs. */
  isInOrder: boolean;
  /** FlightSizePrev; 0 outside extended limited transmit. */
  flightBytes: number;
  /** The flight when DupThresh was last set. */
  lastFlightBytes: number;
}

function checkLoss(
  { flightBytes, lastFlightBytes }: State,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger } = context;
  const { mss, ssthresh } = ledger;
  const needed = Math.min(step.before.max - ledger.una, lastFlightBytes) / mss / 2;
  const heard = Math.max(ledger.sackedBytes / mss + 1, ledger.sacked.length, ledger.sackDupAcks);
  if (heard < needed - 1)
    context.violation(
      'hasty',
      'rfc4653/3.1/I.3',
      `The segment at ${wireSeq(ledger, ledger.una)} was resent with ${formatCount(ledger.sackedBytes, 'byte')} SACKed, which is under half of the flight.`,
    );
  const allowed = Math.max(
    Math.ceil(flightBytes * (context.laws.decrease ?? Number.POSITIVE_INFINITY)),
    2 * mss,
  );
  if (ssthresh > allowed)
    context.violation(
      'swollen',
      'rfc4653/3.4/reduce',
      `The flight was ${flightBytes} at the first SACK, so ssthresh may be ${allowed}, but it is ${formatSsthresh(ssthresh)}.`,
    );
}

function checkReordering({ flightBytes }: State, step: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, ssthresh, mss, una } = context.ledger;
  const allowed = Math.max(Math.min(step.before.max - una + mss, flightBytes), mss);
  if (cwnd > allowed)
    context.violation(
      'burst',
      'rfc4653/3.2/T.1',
      `The hole has filled, so cwnd may be ${allowed}, but it is ${cwnd}.`,
    );
  // The same ACK can show that a probe repaired a loss, which then costs its reduction.
  if ((ssthresh < flightBytes && step.bareSignal === null) || ssthresh > Math.max(flightBytes, 2 * mss))
    context.violation(
      'no-history',
      'rfc4653/3.2/T.2',
      `The hole has filled, so ssthresh is to be the earlier flight of ${flightBytes}, but it is ${formatSsthresh(ssthresh)}.`,
    );
}

function checkWaiting({ lastFlightBytes }: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  const needed = Math.max((2 * Math.max(step.before.max - ledger.una, lastFlightBytes)) / 3, 3 * ledger.mss);
  if (step.sackedBytes > 0 && ledger.sacked[0]?.[0] !== ledger.una && ledger.sackedBytes > needed)
    context.violation(
      'overdue',
      'rfc4653/3.3/E.6',
      `${bytesThat('are', ledger.sackedBytes)} SACKed, over two thirds of the flight, and no recovery has begun.`,
    );
}

export const ncrPatience = defineProperty<State>({
  id: 'ncr-patience',
  says: 'A hole is taken for a loss once half to two thirds of the flight is SACKed, and the window then starts from the flight before the first SACK.',
  level: 'must',
  clauses: ['rfc4653/3.1/I.3', 'rfc4653/3.2/T.1', 'rfc4653/3.2/T.2', 'rfc4653/3.3/E.6', 'rfc4653/3.4/reduce'],
  needs: [],
  start: () => ({ isInOrder: true, flightBytes: 0, lastFlightBytes: 0 }),
  step(state, step, context) {
    const { ledger } = context;
    const hasSacks = ledger.sacked.length > 0;
    const wasExtended = state.flightBytes > 0;
    if (state.isInOrder && hasSacks)
      Object.assign(state, {
        isInOrder: false,
        flightBytes: step.before.max - ledger.una,
        lastFlightBytes: step.before.max - ledger.una,
      });
    if (state.flightBytes > 0 && step.ack !== null && !step.isUndo) {
      context.exercised();
      if (step.signal === 'fast') checkLoss(state, step, context);
      else if (wasExtended && step.ackedBytes > 0) checkReordering(state, step, context);
      else checkWaiting(state, step, context);
    }
    if (step.ack !== null && (step.ackedBytes > 0 || step.ack.sack.length > 0))
      state.lastFlightBytes = ledger.max - ledger.una;
    if (step.signal !== null) Object.assign(state, { isInOrder: false, flightBytes: 0 });
    else if (step.ackedBytes > 0 && !hasSacks && ledger.phase === 'open')
      Object.assign(state, { isInOrder: true, flightBytes: 0 });
  },
});
