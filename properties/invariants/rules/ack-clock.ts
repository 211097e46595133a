import { formatCount } from '../../../spec/units.js';
import { mayHaveIdled, mayWait } from '../latitude.js';
import { unsackedBytes, waitingBytes } from '../ledger/evidence.js';
import { hasOnly } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';

// The floors that hold while a loss is repaired: the ACKs go on clocking data out, and slow start goes on growing.

/** How many ACKs in a row have had room and sent nothing, and how many have left cwnd where it was. */
export interface AckClock {
  silentAcks: number;
  idleAcks: number;
}

/** A sender may save up ACKs, as one does that sends in bursts or grows by whole segments. */
const patienceAcks = ({ latitude }: PropertyContext): number => (latitude.isForeign ? 4 : 2);

/** The most that a sender in fast recovery may believe to be in the network. */
function mostPipeBytes({ ledger, laws }: PropertyContext): number {
  const { una, max, largestSegment } = ledger;
  if (!ledger.sack || laws.accounting === 'inflation') return max - una - ledger.dupAcks * largestSegment;
  return (
    max -
    una -
    ledger.sackedBytes +
    Math.min(ledger.resentBytes, unsackedBytes(ledger, una, ledger.resentEdge))
  );
}

export function checkRecoverySends(
  clock: AckClock,
  bufferBytes: number,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, laws, latitude } = context;
  const { una, max, mss, ssthresh } = ledger;
  const isDue =
    ledger.phase === 'fast' && step.signal === null && step.sends.length === 0 && !mayWait(ledger, laws);
  const hasData = isDue && waitingBytes(ledger, max) >= mss && max - una + mss <= bufferBytes;
  if (!hasData || laws.decrease === null || latitude.anyRecovery || !hasOnly(ledger, 'loss', 'corrupt')) {
    clock.silentAcks = 0;
    return;
  }
  const hasLeft =
    step.isDuplicate && (ledger.sack ? step.sackedBytes >= mss : laws.accounting === 'inflation');
  if (!hasLeft || !(mostPipeBytes(context) + mss <= ssthresh) || ++clock.silentAcks < patienceAcks(context))
    return;
  const message = `In fast recovery ${clock.silentAcks} duplicate ACKs in a row sent none of the data that waits, with at most ${formatCount(Math.max(0, mostPipeBytes(context)), 'byte')} in the network and ssthresh at ${ssthresh}.`;
  context.violation('unclocked', laws.accounting === 'pipe' ? 'rfc6675/5/C' : 'rfc5681/3.2/5', message);
}

export function checkSlowStart(
  clock: AckClock,
  bufferBytes: number,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, laws } = context;
  const { cwnd, mss, largestSegment } = ledger;
  const { before } = step;
  const hasActed =
    step.signal !== null ||
    step.bareSignal !== null ||
    step.isUndo ||
    step.ack?.options?.ece === true ||
    before.una <= ledger.ecePoint;
  // Linux holds its window while it suspects a loss.
  const hasHints =
    before.phase === 'open' &&
    (before.sackedBytes > 0 || before.una < ledger.unsettledEdge || step.dsack !== null);
  const isBelow =
    cwnd + mss <= Math.min(before.ssthresh, ledger.ssthresh, bufferBytes, ledger.lastWindow - mss);
  const isFull = before.max - before.una + mss > cwnd && waitingBytes(ledger, before.max) >= mss;
  if (
    hasActed ||
    hasHints ||
    // Until it sends again, a sender that has idled may hold cwnd at the restart window.
    mayHaveIdled(ledger, step) ||
    before.phase === 'fast' ||
    cwnd !== before.cwnd ||
    !isBelow ||
    !isFull ||
    laws.leastAvoidanceSegmentsPerRtt === null
  ) {
    clock.idleAcks = 0;
    return;
  }
  if (step.ackedBytes < largestSegment || ++clock.idleAcks < patienceAcks(context)) return;
  const message = `In slow start ${clock.idleAcks} ACKs of new data in a row left cwnd at ${cwnd}, though it is in full use.`;
  context.violation('no-slow-start', 'rfc5681/3.1/eq2', message);
}
