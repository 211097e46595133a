import { dsackOf } from '../../../spec/packet.js';
import { addRange, covers, type Ranges } from '../../../spec/ranges.js';
import type { ReplyEvent } from '../../../spec/trace.js';
import { formatCount } from '../../../spec/units.js';
import { offsetOf } from '../ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface State {
  arrived: Ranges;
  edge: number;
}

function checkReply(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const { ledger } = context;
  const upTo = offsetOf(ledger, reply.ack);
  context.exercised();
  if (upTo > 0 && !covers(state.arrived, 0, upTo)) {
    context.violation(
      'unreceived',
      'rfc9293/3.8/deliver',
      `The receiver acknowledged up to ${reply.ack}, which had not all arrived.`,
    );
  }
  if (upTo + reply.window < state.edge) {
    context.violation(
      'shrunk',
      'rfc9293/3.8.6/no-shrink',
      `The window's right edge moved ${formatCount(state.edge - upTo - reply.window, 'byte')} to the left.`,
    );
  }
  state.edge = Math.max(state.edge, upTo + reply.window);
  if (reply.sack.length === 0) return;
  if (!ledger.sack)
    context.violation(
      'unpermitted',
      'rfc2018/4/permitted',
      'The receiver sent SACK blocks, which were not permitted.',
    );
  const invented = reply.sack.find(
    ([left, right]) => !covers(state.arrived, offsetOf(ledger, left), offsetOf(ledger, right)),
  );
  if (invented === undefined) return;
  const clause = invented === dsackOf(reply) ? 'rfc2883/4/3' : 'rfc2018/3/blocks';
  context.violation(
    'unreceived',
    clause,
    `The block ${invented.join('-')} holds bytes that had not arrived.`,
  );
}

export const honestReceiver = defineProperty<State>({
  id: 'honest-receiver',
  says: 'The receiver acknowledges and SACKs only what has arrived, and never shrinks its window.',
  level: 'must',
  clauses: ['rfc9293/3.8.6/no-shrink', 'rfc2018/3/blocks', 'rfc2018/4/permitted', 'rfc2883/4/3'],
  needs: ['fates'],
  start: () => ({ arrived: [], edge: 0 }),
  event(state, event, context) {
    if (context.ledger.struck.includes('lying-receiver')) return;
    if (event.type === 'reply') checkReply(state, event, context);
    else if (event.type === 'fate' && event.fate === 'delivered') {
      const left = offsetOf(context.ledger, event.seq);
      addRange(state.arrived, left, left + event.length);
    }
  },
});
