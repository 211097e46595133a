import type { FateEvent, ReplyEvent } from '../../../spec/trace.js';
import { formatCount } from '../../../spec/units.js';
import { offsetOf } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { type Fates, firstMissing, highestArrived, noFates, noteFate, noteReply } from './arrivals.js';

export const acksKeepOrder = defineProperty({
  id: 'acks-keep-order',
  says: 'Paced ACKs never go back, and there are no more duplicates than segments that arrived.',
  level: 'must',
  clauses: ['dupack-withholding/4.2/keep-order', 'dupack-withholding/3.2.3/sequential'],
  needs: ['fates'],
  start: () => ({ upTo: 0, window: 0, unanswered: 0 }),
  event(state, event, context) {
    if (event.type === 'fate' && (event.fate === 'delivered' || event.fate === 'refused')) state.unanswered++;
    if (event.type !== 'reply') return;
    context.exercised();
    const upTo = offsetOf(context.ledger, event.ack);
    if (upTo < state.upTo) {
      const message = `The ACK of ${event.ack} left after one for ${formatCount(state.upTo - upTo, 'byte')} more.`;
      context.violation('went-back', 'dupack-withholding/4.2/keep-order', message);
    }
    const isDuplicate = upTo === state.upTo && event.window === state.window && event.length === 0;
    if (isDuplicate && state.unanswered-- <= 0 && !context.ledger.struck.includes('duplicate')) {
      const message = `No segment arrived for this duplicate of ${event.ack}.`;
      context.violation('invented', 'dupack-withholding/3.2.3/sequential', message);
    }
    state.upTo = upTo;
    state.window = event.window;
  },
});

interface State {
  fates: Fates;
  /** The first reply, and twice the time that it took: the round trip, where only data is delayed. */
  firstReplyAtUs: number | null;
  rttUs: number;
  lastArrivalAtUs: number | null;
  leastGapUs: number;
  /** The stride of the last gap, if that filled within a round trip. */
  knownStride: number;
  /** The present gap, and whether the receiver may have lost patience with it. */
  gapAtUs: number;
  countedAtUs: number;
  arrivals: number;
  replies: number;
  mayRelease: boolean;
}

function noteSilence(state: State, nowUs: number): void {
  const silenceUs = nowUs - state.countedAtUs;
  if (state.arrivals > 0) state.mayRelease ||= silenceUs >= state.knownStride * state.leastGapUs;
}

function takeArrival(state: State, event: FateEvent, context: PropertyContext): void {
  const { timeUs } = event;
  const missing = firstMissing(state.fates);
  const stride = Math.ceil((highestArrived(state.fates) - missing) / context.ledger.mss);
  noteSilence(state, timeUs);
  noteFate(state.fates, event, context.ledger);
  if (state.lastArrivalAtUs !== null)
    state.leastGapUs = Math.min(state.leastGapUs, timeUs - state.lastArrivalAtUs);
  state.lastArrivalAtUs = timeUs;
  if (firstMissing(state.fates) > missing) {
    if (state.arrivals > 0) state.knownStride = timeUs - state.gapAtUs <= state.rttUs ? stride : 0;
    Object.assign(state, { gapAtUs: timeUs, arrivals: 0, replies: 0, mayRelease: false });
  } else if (offsetOf(context.ledger, event.seq) + event.length <= missing) {
    // A segment from before the gap has a reply of its own.
    if (stride > 0) state.replies--;
  } else if (highestArrived(state.fates) > missing) {
    if (stride <= 0) state.gapAtUs = timeUs;
    state.countedAtUs = timeUs;
    state.mayRelease ||= ++state.arrivals > state.knownStride;
    if (state.arrivals > 2 && !state.mayRelease) context.exercised();
  }
}

function checkReply(state: State, reply: ReplyEvent, context: PropertyContext): void {
  noteReply(state.fates, reply, context.ledger);
  state.firstReplyAtUs ??= reply.timeUs;
  if (state.arrivals <= 2 || offsetOf(context.ledger, reply.ack) !== firstMissing(state.fates)) return;
  noteSilence(state, reply.timeUs);
  // The ACK that first reached the gap, and two early duplicates, may still be waiting behind paced ones.
  if (++state.replies <= 3 || state.mayRelease) return;
  const message = `Only ${formatCount(state.arrivals, 'segment')} had passed the one at ${reply.ack}, within the last stride of ${state.knownStride}, yet their duplicates were sent.`;
  context.violation('not-withheld', 'dupack-withholding/3.2.1/withhold', message);
}

export const withholdsKnownReordering = defineProperty<State>({
  id: 'withholds-known-reordering',
  says: 'Reordering that goes no further than the last draws only the early duplicate ACKs.',
  level: 'must',
  clauses: ['dupack-withholding/3.2.1/withhold', 'dupack-withholding/3.2.2/threshold'],
  needs: ['fates'],
  start: () => ({
    fates: noFates(),
    firstReplyAtUs: null,
    rttUs: 0,
    lastArrivalAtUs: null,
    leastGapUs: Number.MAX_SAFE_INTEGER,
    knownStride: 0,
    gapAtUs: 0,
    countedAtUs: 0,
    arrivals: 0,
    replies: 0,
    mayRelease: false,
  }),
  event(state, event, context) {
    if (context.ledger.struck.some((network) => network !== 'reorder')) return;
    if (event.type === 'fate') takeArrival(state, event, context);
    else if (event.type === 'reply') checkReply(state, event, context);
    else if (event.type === 'ack')
      state.rttUs ||= 2 * (event.timeUs - (state.firstReplyAtUs ?? event.timeUs));
  },
});
