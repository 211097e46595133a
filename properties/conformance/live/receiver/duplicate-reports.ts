import { dsackOf } from '../../../../spec/packet.js';
import { addRange, type Range, type Ranges, rangeAt } from '../../../../spec/ranges.js';
import type { FateEvent, ReplyEvent } from '../../../../spec/trace.js';
import { offsetOf } from '../../../invariants/ledger/pieces.js';
import { defineProperty, type PropertyContext } from '../../../invariants/property.js';

interface State {
  readonly arrived: Ranges;
  /** The first duplicate run of each segment that has come since the last ACK. An ACK that is late can tell of any. */
  unreported: Range[];
}

function takeArrival(state: State, { seq, length }: FateEvent, { ledger }: PropertyContext): void {
  const left = offsetOf(ledger, seq);
  const right = left + length;
  const old = state.arrived.find(([from, to]) => from < right && to > left);
  if (old !== undefined) state.unreported.push([Math.max(left, old[0]), Math.min(right, old[1])]);
  addRange(state.arrived, left, right);
}

function checkReply(state: State, reply: ReplyEvent, context: PropertyContext): void {
  const { unreported, arrived } = state;
  const offsets = (block: Range): Range => [
    offsetOf(context.ledger, block[0]),
    offsetOf(context.ledger, block[1]),
  ];
  const block = dsackOf(reply);
  state.unreported = [];
  if (block === undefined) return;
  context.exercised();
  const [left, right] = offsets(block);
  const what = `The DSACK block ${block.join('-')}`;
  if (unreported.length === 0)
    context.violation('no-duplicate', 'rfc2883/4/1', `${what} follows no segment with duplicate bytes.`);
  else if (!unreported.some(([from, to]) => from === left && to === right))
    context.violation(
      'wrong-edges',
      'rfc2883/4/3',
      `${what} is not the first run of duplicate bytes in the segment.`,
    );
  const second = reply.sack[1];
  const held = left > offsetOf(context.ledger, reply.ack) ? rangeAt(arrived, left) : undefined;
  if (held !== undefined && (second === undefined || offsets(second).join() !== held.join()))
    context.violation(
      'second-block',
      'rfc2883/4/4',
      `${what} is not followed by the whole run that holds it.`,
    );
}

/** DSACK is optional, so none is demanded. But every undo by DSACK takes a block for the truth. */
export const duplicateReports = defineProperty<State>({
  id: 'duplicate-reports',
  says: 'A DSACK block reports the duplicate bytes of the latest segment, once.',
  level: 'must',
  clauses: ['rfc2883/4/1', 'rfc2883/4/2', 'rfc2883/4/3', 'rfc2883/4/4', 'rfc2883/4.2/first-run'],
  needs: ['fates'],
  start: () => ({ arrived: [], unreported: [] }),
  event(state, event, context) {
    if (event.type === 'reply') checkReply(state, event, context);
    else if (event.type === 'fate') takeArrival(state, event, context);
  },
});
