import { hasEcnEcho } from '../../../spec/notices.js';
import { hasCwr, isEcnCapable } from '../../../spec/packet.js';
import type { FateEvent } from '../../../spec/trace.js';
import { hasOnly } from '../ledger/ledger.js';
import { offsetOf, pieceIndex, segmentName } from '../ledger/pieces.js';
import type { Sent } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface Flags {
  isAgreed: boolean;
  /** Whether the window has been reduced since the last new segment. */
  owesCwr: boolean;
}

function checkFlags({ isAgreed, owesCwr }: Flags, sent: Sent, context: PropertyContext): void {
  const name = (): string => segmentName(context.ledger, sent.left);
  if (isEcnCapable(sent.event) && !isAgreed)
    context.violation(
      'not-agreed',
      'rfc3168/6.1.1/agree',
      `${name()} is ECN-capable, though the peer has not agreed.`,
      sent,
    );
  if (!isAgreed) return;
  context.exercised();
  if (sent.kind === 'retransmission' && isEcnCapable(sent.event))
    context.violation(
      'capable-copy',
      'rfc3168/6.1.5/not-resent',
      `${name()} was resent as ECN-capable.`,
      sent,
    );
  else if (sent.kind === 'probe' && (isEcnCapable(sent.event) || hasCwr(sent.event)))
    context.violation('flagged-probe', 'rfc3168/6.1.6/probe', 'A window probe carries ECT or CWR.', sent);
  else if (sent.kind === 'new' && owesCwr && !hasCwr(sent.event))
    context.violation(
      'no-cwr',
      'rfc3168/6.1.2/cwr',
      `${name()} is the first new one since a reduction, and lacks CWR.`,
      sent,
    );
  // The reductions of someone else's sender cannot all be seen.
  else if (hasCwr(sent.event) && !(sent.kind === 'new' && (owesCwr || context.latitude.isForeign)))
    context.violation(
      'needless-cwr',
      'rfc3168/6.1.2/cwr-once',
      `${name()} carries CWR, and is not the first new one since a reduction.`,
      sent,
    );
}

export const ecnFlags = defineProperty<Flags>({
  id: 'ecn-flags',
  says: 'Only new data is ECN-capable, and only by agreement; the first after each reduction carries CWR.',
  level: 'must',
  clauses: [
    'rfc3168/6.1.1/agree',
    'rfc3168/6.1.2/cwr',
    'rfc3168/6.1.2/cwr-once',
    'rfc3168/6.1.5/not-resent',
    'rfc3168/6.1.6/probe',
  ],
  needs: [],
  start: () => ({ isAgreed: false, owesCwr: false }),
  event(state, event) {
    if (event.type === 'open') state.isAgreed = event.ecn === true;
  },
  step(state, step, context) {
    // A recovery in a flight that an echo has reduced needs no second reduction, and Linux then sends no second CWR.
    const isHeld =
      context.latitude.isForeign && step.signal === 'fast' && context.ledger.una <= context.ledger.ecePoint;
    state.owesCwr ||= (step.signal !== null && !isHeld) || step.bareSignal !== null;
    // Linux drops a CWR that it still owes when it undoes the reduction.
    if (step.isUndo && context.latitude.isForeign) state.owesCwr = false;
    for (const sent of step.sends) {
      checkFlags(state, sent, context);
      if (sent.kind === 'new') state.owesCwr = false;
    }
  },
});

/** Whether it is the only copy of its data, so that the receiver is sure to heed its mark. */
function isOnlyCopy({ seq }: FateEvent, { ledger }: PropertyContext): boolean {
  const offset = offsetOf(ledger, seq);
  return offset >= ledger.una && ledger.pieces[pieceIndex(ledger, offset)]?.copies === 1;
}

const UNECHOED = 'A marked segment has arrived, but this ACK lacks ECN-Echo.';

export const marksEchoed = defineProperty({
  id: 'marks-echoed',
  says: 'From a marked segment on, every ACK carries ECN-Echo until CWR arrives.',
  level: 'must',
  clauses: ['rfc3168/6.1.3/echo'],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({ isOwed: false, cwrIds: [] as number[] }),
  event(state, event, context) {
    if (event.type === 'send' && hasCwr(event)) state.cwrIds.push(event.id);
    else if (event.type === 'fate') {
      if (state.cwrIds.includes(event.id)) state.isOwed = false;
      state.cwrIds = state.cwrIds.filter((id) => id !== event.id);
      state.isOwed ||= event.isMarked === true && event.fate === 'delivered' && isOnlyCopy(event, context);
    } else if (event.type === 'reply' && state.isOwed) {
      // A copy that the network made has no fate, and can bring an old CWR.
      if (context.ledger.struck.includes('duplicate')) return;
      context.exercised();
      if (!hasEcnEcho(event)) context.violation('unechoed', 'rfc3168/6.1.3/echo', UNECHOED);
    }
  },
});

export const eachMarkEchoed = defineProperty({
  id: 'each-mark-echoed',
  says: 'While the latest segment is a marked one every ACK carries ECN-Echo, and a change of mark is acknowledged at once.',
  level: 'must',
  clauses: ['rfc8257/3.2/echo', 'rfc8257/3.2/change'],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({ isMarked: false as boolean | null, changedAtUs: null as number | null }),
  event(state, event, context) {
    if (event.type === 'fate' && event.fate === 'delivered') {
      const isMarked = isOnlyCopy(event, context) ? event.isMarked === true : null;
      if (isMarked !== null && state.isMarked === !isMarked) state.changedAtUs ??= event.timeUs;
      state.isMarked = isMarked;
    }
    // A receiver that withholds ACKs does so for segments out of order.
    if (event.type !== 'reply' || !hasOnly(context.ledger, 'mark', 'spike', 'ack-loss', 'ack-reorder'))
      return;
    if (state.isMarked) context.exercised();
    if (state.isMarked && !hasEcnEcho(event)) context.violation('unechoed', 'rfc8257/3.2/echo', UNECHOED);
    if (event.timeUs > (state.changedAtUs ?? event.timeUs))
      context.violation(
        'delayed',
        'rfc8257/3.2/change',
        'The mark changed from one segment to the next, but the ACK was delayed.',
      );
    state.changedAtUs = null;
  },
});
