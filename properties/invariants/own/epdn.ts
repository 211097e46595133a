import { isDropNegative } from '../../../spec/notices.js';
import { addRange, type Range, type Ranges, rangeAt } from '../../../spec/ranges.js';
import type { Fate, FateEvent, ReplyEvent } from '../../../spec/trace.js';
import { offsetOf } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { type Fates, highestArrived, noFates, noteFate, noteReply } from './arrivals.js';

interface State {
  fates: Fates;
  /** What notices may cover: for each run of drops with no packet between them, from its lowest to its highest. */
  spanned: Ranges;
  run: Range;
  lastDropId: number;
}

function noteDrop(state: State, { id, seq, length }: FateEvent, { ledger }: PropertyContext): void {
  const left = offsetOf(ledger, seq);
  const [low, high] = id === state.lastDropId + 1 ? state.run : [left, left];
  state.run = [Math.min(low, left), Math.max(high, left + length)];
  state.lastDropId = id;
  addRange(state.spanned, ...state.run);
}

function checkBit(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const missing = offsetOf(context.ledger, reply.ack);
  noteReply(state.fates, reply, context.ledger);
  const met = (fate: Fate): boolean => rangeAt(state.fates[fate], missing) !== undefined;
  const wasDropped = met('lost-to-congestion') || met('lost-to-error');
  const isGap = missing < highestArrived(state.fates);
  const segment = `The segment at ${reply.ack}`;
  if (isGap) context.exercised();
  if (!isDropNegative(reply)) {
    if (!isGap || met('delivered') || wasDropped) return;
    const kind = rangeAt(state.spanned, missing) === undefined ? 'bit-missing' : 'notice-too-wide';
    context.violation(
      kind,
      'rn-tcp/4.1/no-notice',
      `${segment} was not dropped by any gateway, yet the ACK does not say so.`,
    );
  } else if (!isGap || met('delivered'))
    context.violation(
      'not-late',
      'rn-tcp/4.1/arrival',
      `${segment} was called reordered, though nothing has overtaken it.`,
    );
  else if (wasDropped)
    context.violation('drop-unnoticed', 'rn-tcp/3.3/insert', `${segment} was dropped, yet called reordered.`);
  else if (met('corrupted'))
    context.violation(
      'error-unnoticed',
      'rn-tcp/2/checksum',
      `${segment} was damaged, yet called reordered.`,
    );
}

export const noticeCoversDrops = defineProperty<State>({
  id: 'notice-covers-drops',
  says: 'An ACK calls its first missing segment reordered if, and only if, that segment was not dropped.',
  level: 'must',
  clauses: [
    'rn-tcp/2/checksum',
    'rn-tcp/3.2/record',
    'rn-tcp/3.3/insert',
    'rn-tcp/3.3/carrier-dropped',
    'rn-tcp/4.1/notice',
    'rn-tcp/4.1/no-notice',
    'rn-tcp/4.1/arrival',
    'rn-tcp/4.1/drop-negative',
  ],
  needs: ['fates'],
  start: () => ({ fates: noFates(), spanned: [], run: [0, 0], lastDropId: -1 }),
  event(state, event, context) {
    if (event.type === 'reply') checkBit(state, event, context);
    if (event.type !== 'fate') return;
    noteFate(state.fates, event, context.ledger);
    if (event.fate === 'lost-to-congestion' || event.fate === 'lost-to-error')
      noteDrop(state, event, context);
  },
});

export const plainPathSetsNoBit = defineProperty({
  id: 'plain-path-sets-no-bit',
  says: 'Behind a gateway without EPDN, no ACK calls a segment reordered.',
  level: 'must',
  clauses: ['rn-tcp/3.4/ttl', 'rn-tcp/3.4/ttl-check'],
  needs: [],
  start: () => ({}),
  step(_, { ack }, context) {
    if (ack === null || ack.sack.length === 0) return;
    context.exercised();
    if (isDropNegative(ack))
      context.violation(
        'bit-set',
        'rn-tcp/3.4/ttl-check',
        `The segment at ${ack.ack} was called reordered, which no one can know.`,
      );
  },
});
