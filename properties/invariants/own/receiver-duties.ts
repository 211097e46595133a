import type { ClauseId } from '../../../spec/clauses/index.js';
import { dsackOf } from '../../../spec/packet.js';
import { addRange, bytesWithin, type Range, type Ranges, rangeAt } from '../../../spec/ranges.js';
import { seqBefore, seqMax } from '../../../spec/sequence.js';
import type { FateEvent, ReplyEvent } from '../../../spec/trace.js';
import { formatDuration } from '../../../spec/units.js';
import { offsetOf } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';

/** An ACK that is owed. */
interface Debt {
  readonly dueAtUs: number;
  readonly clause: ClauseId;
  readonly segment: Range;
  readonly isNew: boolean;
}

interface State {
  readonly arrived: Ranges;
  /** By the id of the send. */
  readonly tsvals: (number | undefined)[];
  debt: Debt | null;
  acked: number;
  edge: number | null;
  /** The echo lies between these, since a receiver may or may not take a duplicate's timestamp. */
  leastEcho: number | undefined;
  mostEcho: number | undefined;
}

const MOST_DELAY_US = 500_000;
/** Under these the trace does not show all that arrives, or all that the receiver knows. */
const BLINDING = ['duplicate', 'renege', 'lying-receiver'];

function urgencyOf({ arrived, debt }: State, left: number, isNew: boolean): ClauseId | null {
  const next = rangeAt(arrived, 0)?.[1] ?? 0;
  if (!isNew) return 'rfc9293/3.8.6.1/answer';
  if (left > next) return 'rfc5681/4.2/out-of-order';
  if ((arrived.at(-1)?.[1] ?? 0) > next) return 'rfc5681/4.2/fills-gap';
  return debt === null ? null : 'rfc5681/4.2/delayed-ack';
}

function takeArrival(
  state: State,
  { id, seq, length, timeUs }: FateEvent,
  { ledger }: PropertyContext,
): void {
  const left = offsetOf(ledger, seq);
  const right = Math.min(left + length, state.edge ?? ledger.edge);
  const isNew = bytesWithin(state.arrived, left, right) < right - left;
  const urgency = urgencyOf(state, left, isNew);
  const dueAtUs = timeUs + (urgency === null ? MOST_DELAY_US : 0);
  state.debt = { dueAtUs, clause: urgency ?? 'rfc5681/4.2/max-delay', segment: [left, right], isNew };
  if (isNew) addRange(state.arrived, left, right);
  const tsval = state.tsvals[id];
  if (tsval === undefined || left > state.acked) return;
  state.mostEcho = seqMax(state.mostEcho ?? tsval, tsval);
  if (isNew) state.leastEcho = seqMax(state.leastEcho ?? tsval, tsval);
}

function checkContent(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const { ledger } = context;
  const { leastEcho = 0, mostEcho = 0, debt } = state;
  if (reply.tsecr !== undefined && (seqBefore(reply.tsecr, leastEcho) || seqBefore(mostEcho, reply.tsecr)))
    context.violation(
      'wrong-echo',
      'rfc7323/4.3/2',
      `The echo should be ${leastEcho}, but it is ${reply.tsecr}.`,
    );
  if (debt === null) return;
  const next = rangeAt(state.arrived, 0)?.[1] ?? 0;
  if (offsetOf(ledger, reply.ack) < next)
    context.violation(
      'short',
      debt.clause,
      `The ACK of ${reply.ack} leaves out data that has arrived in order.`,
    );
  const held =
    ledger.sack && debt.isNew && debt.segment[0] > next ? rangeAt(state.arrived, debt.segment[0]) : undefined;
  const first = reply.sack[dsackOf(reply) === undefined ? 0 : 1];
  if (held !== undefined && first?.every((end, side) => offsetOf(ledger, end) === held[side]) !== true)
    context.violation(
      'first-block',
      'rfc2018/4/first-block',
      'The first block is not the run that holds the new segment.',
    );
}

function takeReply(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const acked = offsetOf(context.ledger, reply.ack);
  const opensWindow = acked + reply.window > (state.edge ?? 0);
  context.exercised();
  if (state.debt === null && reply.length === 0 && !opensWindow)
    context.violation(
      'needless',
      'rfc5681/4.2/one-ack',
      `The ACK of ${reply.ack} answers no segment, and opens no window.`,
    );
  checkContent(state, reply, context);
  Object.assign(state, { debt: null, acked, edge: acked + reply.window });
}

export const receiverDuties = defineProperty<State>({
  id: 'receiver-duties',
  says: 'Each segment gets one ACK in time, with the right echo and first SACK block.',
  level: 'must',
  clauses: [
    'rfc5681/4.2/delayed-ack',
    'rfc5681/4.2/max-delay',
    'rfc5681/4.2/out-of-order',
    'rfc5681/4.2/fills-gap',
    'rfc5681/4.2/one-ack',
    'rfc9293/3.8.6.1/answer',
    'rfc2018/4/first-block',
    'rfc7323/4.3/2',
    'rfc7323/4.3/3',
  ],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({
    arrived: [],
    tsvals: [],
    debt: null,
    acked: 0,
    edge: null,
    leastEcho: undefined,
    mostEcho: undefined,
  }),
  event(state, event, context) {
    if (context.ledger.struck.some((fault) => BLINDING.includes(fault))) return;
    const { debt } = state;
    if (debt !== null && event.timeUs > debt.dueAtUs) {
      const message = `An ACK was due at ${formatDuration(debt.dueAtUs)}, and has not been sent.`;
      context.violation('late', debt.clause, message);
    }
    if (event.type === 'reply') takeReply(state, event, context);
    else if (event.type === 'fate' && event.fate === 'delivered') takeArrival(state, event, context);
    else if (event.type === 'send') {
      state.tsvals[event.id] = event.tsval;
      state.leastEcho ??= event.tsval;
      state.mostEcho ??= event.tsval;
    }
  },
});
