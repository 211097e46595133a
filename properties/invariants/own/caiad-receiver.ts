import { corruptedSeqOf, saysNoCongestion } from '../../../spec/notices.js';
import { bytesWithin, rangeAt } from '../../../spec/ranges.js';
import type { FateEvent, ReplyEvent } from '../../../spec/trace.js';
import { offsetOf, wireSeq } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { type Fates, highestArrived, noFates, noteFate, noteReply } from './arrivals.js';

interface State {
  fates: Fates;
  /** The latest congestion loss of each segment that has not arrived since, and the latest send that did arrive. */
  lost: { readonly id: number; readonly left: number }[];
  arrivedId: number;
  /** Something is missing until the ACKs pass this: all that has arrived, whole or damaged. */
  heardEdge: number;
  /** The same when the receiver last threw data away. */
  discardedEdge: number;
  /** What had been sent at the last trouble other than damage; null once no gap was left beyond that. */
  troubleEdge: number | null;
  /** Something came out of order since the ACKs last passed `heardEdge`. */
  isCycleSpoilt: boolean;
}

/** The first byte below the highest arrival that came neither whole nor damaged. */
function firstUnheard({ fates, heardEdge }: State, from: number): number | undefined {
  let offset = from;
  while (offset < heardEdge) {
    const heard = rangeAt(fates.delivered, offset) ?? rangeAt(fates.corrupted, offset);
    if (heard === undefined) return offset;
    offset = heard[1];
  }
  return undefined;
}

function checkOption(state: State, upTo: number, context: PropertyContext): void {
  const { ledger } = context;
  const unheard = upTo < state.discardedEdge ? upTo : firstUnheard(state, upTo);
  const overtaken = state.lost.find(({ id }) => id < state.arrivedId);
  const said = 'The receiver said No-Congestion, though';
  context.exercised();
  // A late window probe can take the ACKs a byte into a damaged segment.
  const hasGap = upTo < state.heardEdge || rangeAt(state.fates.corrupted, upTo) !== undefined;
  if (!hasGap) context.violation('no-gap', 'caiad/3.1/cycle', `${said} nothing was missing.`);
  else if (unheard !== undefined)
    context.violation(
      'hides-loss',
      'caiad/3.1/no-congestion',
      `${said} data from ${wireSeq(ledger, unheard)} was lost.`,
    );
  else if (state.isCycleSpoilt)
    context.violation('same-cycle', 'caiad/3.1/cycle', `${said} a segment came out of order in this cycle.`);
  else if (overtaken !== undefined && rangeAt(state.fates.corrupted, overtaken.left) !== undefined) {
    const message = `${said} the retransmission at ${wireSeq(ledger, overtaken.left)} was lost.`;
    context.violation('hides-lost-retransmission', 'caiad/3.1/retransmission-pointer', message);
  }
}

function checkReply(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const { ledger } = context;
  const upTo = offsetOf(ledger, reply.ack);
  const named = corruptedSeqOf(reply);
  noteReply(state.fates, reply, ledger);
  const namedEdge = named === undefined ? 0 : offsetOf(ledger, named) + 1;
  if (upTo >= state.heardEdge) state.isCycleSpoilt = false;
  state.heardEdge = Math.max(state.heardEdge, highestArrived(state.fates), namedEdge);
  if (saysNoCongestion(reply)) checkOption(state, upTo, context);
  else if (state.troubleEdge === null && upTo < state.heardEdge) {
    const message = `Nothing has been lost or late in this cycle, yet the ACK of ${reply.ack} lacks No-Congestion.`;
    context.violation('false-alarm', 'caiad/3.1/no-congestion', message);
  }
  state.isCycleSpoilt ||= upTo < state.discardedEdge || firstUnheard(state, upTo) !== undefined;
  if (upTo >= Math.max(state.heardEdge, state.troubleEdge ?? 0)) state.troubleEdge = null;
}

function takeFate(state: State, event: FateEvent, { ledger }: PropertyContext): void {
  const left = offsetOf(ledger, event.seq);
  const isNews = bytesWithin(state.fates.delivered, left, left + event.length) === 0;
  noteFate(state.fates, event, ledger);
  if (event.fate === 'lost-to-error') state.troubleEdge = ledger.max;
  if (event.fate === 'lost-to-congestion' && isNews) state.lost.push({ id: event.id, left });
  if (event.fate !== 'delivered') return;
  state.arrivedId = Math.max(state.arrivedId, event.id);
  if (state.lost.length > 0) state.lost = state.lost.filter((each) => each.left !== left);
}

export const noCongestionIsTrue = defineProperty<State>({
  id: 'no-congestion-is-true',
  says: 'The receiver says No-Congestion just while something is missing, and all of it arrived damaged.',
  level: 'must',
  clauses: [
    'caiad/3.1/cycle',
    'caiad/3.1/no-congestion',
    'caiad/3.1/new-pointer',
    'caiad/3.1/retransmission-pointer',
    'caiad/3.1/header',
  ],
  needs: ['fates'],
  start: () => ({
    fates: noFates(),
    lost: [],
    arrivedId: 0,
    heardEdge: 0,
    discardedEdge: 0,
    troubleEdge: null,
    isCycleSpoilt: false,
  }),
  step(state, step, { ledger }) {
    if (step.signal !== null || step.tailProbe !== null || ledger.probeEnd > ledger.max)
      state.troubleEdge = Math.max(ledger.max, ledger.probeEnd);
  },
  event(state, event, context) {
    if (event.type === 'reply') checkReply(state, event, context);
    else if (event.type === 'fate') takeFate(state, event, context);
    else if (event.type === 'fault' && event.network !== 'corrupt') {
      state.troubleEdge = Math.max(context.ledger.max, context.ledger.probeEnd);
      if (event.network === 'renege') state.discardedEdge = state.heardEdge;
    }
  },
});
