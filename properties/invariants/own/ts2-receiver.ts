import { seqAfter, seqDiff, seqMin } from '../../../spec/sequence.js';
import type { FateEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { hasFreshEcho, PAWS_IDLE_US } from '../../../spec/ts2.js';
import { formatDuration, SECOND_US } from '../../../spec/units.js';
import type { Ledger } from '../ledger/ledger.js';
import { offsetOf } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';

/** What the segments carry, and what the receiver's ACKs have offered. */
interface Exchange {
  /** By the id of the send, where TS2 is on. */
  readonly stamps: ({ readonly tsval: number; readonly sentAtUs: number } | undefined)[];
  acked: number;
  edge: number;
  maxWindow: number;
}

const newExchange = (): Exchange => ({ stamps: [], acked: 0, edge: 0, maxWindow: 0 });

function noteStamp(exchange: Exchange, { id, tsval, options, timeUs }: SendEvent): void {
  if (options?.otsOk === true && tsval !== undefined) exchange.stamps[id] = { tsval, sentAtUs: timeUs };
}

function follow(exchange: Exchange, event: TraceEvent, ledger: Readonly<Ledger>): void {
  if (exchange.maxWindow === 0) Object.assign(exchange, { edge: ledger.edge, maxWindow: ledger.edge });
  if (event.type === 'send') noteStamp(exchange, event);
  if (event.type !== 'reply') return;
  exchange.acked = offsetOf(ledger, event.ack);
  exchange.edge = exchange.acked + event.window;
  exchange.maxWindow = Math.max(exchange.maxWindow, event.window);
}

/** ts2/4.4/legitimate */
function isLegitimate(exchange: Exchange, { seq, length }: FateEvent, ledger: Readonly<Ledger>): boolean {
  const left = offsetOf(ledger, seq);
  return left + length > exchange.acked - exchange.maxWindow && left < exchange.edge;
}

interface PawsState {
  readonly exchange: Exchange;
  /** The greatest timestamp of a legitimate segment, and when that arrived. */
  newestTs: number | null;
  newestAtUs: number;
  /** No segment crosses in less than half the round trip. */
  leastTransitUs: number;
}

function checkAge(state: PawsState, ageUs: number, { fate, seq }: FateEvent, context: PropertyContext): void {
  // One sample makes an RTO of three round trips, or else of a second.
  const mostRtoUs = Math.max(SECOND_US, 6 * state.leastTransitUs);
  if (fate === 'delivered' && ageUs > mostRtoUs) {
    const message = `The segment at ${seq} was taken, though it was ${formatDuration(ageUs)} old.`;
    context.violation('old-taken', 'ts2/6.2.1/least', message);
  } else if (fate === 'refused' && ageUs <= SECOND_US) {
    const message = `The segment at ${seq} was dropped, though it was not old.`;
    context.violation('young-dropped', 'ts2/6.2.1/least', message);
  }
}

export const pawsTellsAge = defineProperty<PawsState>({
  id: 'paws-tells-age',
  says: 'The receiver drops a segment that is older than the newest by an RTO, and no younger one.',
  level: 'must',
  clauses: ['ts2/6.2.1/least'],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({
    exchange: newExchange(),
    newestTs: null,
    newestAtUs: 0,
    leastTransitUs: Number.MAX_SAFE_INTEGER,
  }),
  event(state, event, context) {
    follow(state.exchange, event, context.ledger);
    if (event.type !== 'fate' || (event.fate !== 'delivered' && event.fate !== 'refused')) return;
    const stamp = state.exchange.stamps[event.id];
    if (stamp === undefined) return;
    context.exercised();
    state.leastTransitUs = Math.min(state.leastTransitUs, event.timeUs - stamp.sentAtUs);
    if (event.timeUs - state.newestAtUs >= PAWS_IDLE_US) state.newestTs = null;
    checkAge(state, seqDiff(state.newestTs ?? stamp.tsval, stamp.tsval), event, context);
    if (event.fate === 'refused' || !isLegitimate(state.exchange, event, context.ledger)) return;
    if (state.newestTs !== null && !seqAfter(stamp.tsval, state.newestTs)) return;
    state.newestTs = stamp.tsval;
    state.newestAtUs = event.timeUs;
  },
});

interface EchoState {
  readonly exchange: Exchange;
  /** The least timestamp of a legitimate segment since the last ACK. */
  leastTs: number | null;
  lastEcho: number | undefined;
}

export const leastEcho = defineProperty<EchoState>({
  id: 'least-echo',
  says: 'An ACK echoes the oldest legitimate segment since the last ACK, and is marked OTS just when there was none.',
  level: 'must',
  clauses: ['ts2/4.4/least', 'ts2/4.4/legitimate', 'ts2/4.5/fresh'],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({ exchange: newExchange(), leastTs: null, lastEcho: undefined }),
  event(state, event, context) {
    const { ledger } = context;
    if (ledger.struck.includes('duplicate') || ledger.struck.includes('lying-receiver')) return;
    const { exchange, leastTs } = state;
    follow(exchange, event, ledger);
    if (event.type === 'fate' && event.fate === 'delivered' && isLegitimate(exchange, event, ledger)) {
      const stamp = exchange.stamps[event.id];
      if (stamp !== undefined) state.leastTs = seqMin(leastTs ?? stamp.tsval, stamp.tsval);
    }
    if (event.type !== 'reply' || event.tsecr === undefined) return;
    context.exercised();
    const dueTs = leastTs ?? state.lastEcho ?? event.tsecr;
    const optionOf = (isFresh: boolean): string => (isFresh ? 'TS' : 'OTS');
    if (event.tsecr !== dueTs || hasFreshEcho(event) !== (leastTs !== null)) {
      const message = `The ACK should echo ${dueTs} as ${optionOf(leastTs !== null)}, but echoes ${event.tsecr} as ${optionOf(hasFreshEcho(event))}.`;
      context.violation('wrong-echo', 'ts2/4.4/least', message);
    }
    state.leastTs = null;
    state.lastEcho = event.tsecr;
  },
});
