import { addRange, type Ranges, rangeAt } from '../../../spec/ranges.js';
import type { DataChunk } from '../../../spec/sctp.js';
import { seqAdd, seqBefore } from '../../../spec/sequence.js';
import type { ReplyEvent } from '../../../spec/trace.js';
import { defineSctpProperty, type SctpContext } from './property.js';

interface State {
  readonly delivered: Ranges;
  /** By stream: the SSN whose turn it is. */
  readonly nextSsns: number[];
  /** Chunks that have arrived and are not yet delivered, by TSN. */
  readonly waiting: Map<number, DataChunk>;
}

function checkTurn(
  { delivered, nextSsns }: State,
  { tsn, stream, ssn, isUnordered }: DataChunk,
  context: SctpContext,
): void {
  const turn = nextSsns[stream] ?? 0;
  context.exercised();
  if (addRange(delivered, tsn, seqAdd(tsn, 1)) === 0)
    context.violation('twice', 'rfc9260/6.6/ordered', `TSN ${tsn} was delivered twice.`);
  if (isUnordered) return;
  if (ssn !== turn)
    context.violation(
      'out-of-turn',
      'rfc9260/6.6/ordered',
      `Stream ${stream} was given message ${ssn} in place of ${turn}.`,
    );
  nextSsns[stream] = (ssn + 1) & 0xffff;
}

/** A chunk that a SACK reports has been accepted, so it must not wait once its turn has come. */
function checkNoneKept({ waiting, nextSsns }: State, { ack, sack }: ReplyEvent, context: SctpContext): void {
  for (const { tsn, stream, ssn, isUnordered } of waiting.values()) {
    if (!isUnordered && ssn !== (nextSsns[stream] ?? 0)) continue;
    if (!seqBefore(tsn, ack) && rangeAt(sack, tsn) === undefined) continue;
    const clause = isUnordered ? 'rfc9260/6.6/unordered' : 'rfc9260/6.6/ordered';
    context.violation('kept', clause, `TSN ${tsn} waits for nothing in its stream, and was not delivered.`);
  }
}

export const streamsInOrder = defineSctpProperty<State>({
  id: 'streams-in-order',
  says: "Each SCTP message is delivered once, in its stream's order unless it is unordered, and waits for no other stream.",
  level: 'must',
  clauses: ['rfc9260/6.6/ordered', 'rfc9260/6.6/unordered', 'rfc9260/6.5/ssn'],
  needs: ['fates'],
  start: () => ({ delivered: [], nextSsns: [], waiting: new Map() }),
  event(state, event, context) {
    if (event.type === 'deliver') {
      checkTurn(state, event.chunk, context);
      state.waiting.delete(event.chunk.tsn);
    } else if (event.type === 'reply' && state.waiting.size > 0) checkNoneKept(state, event, context);
    else if (event.type === 'fate' && event.fate === 'delivered') {
      for (const chunk of context.association.arrived?.chunks ?? [])
        if (rangeAt(state.delivered, chunk.tsn) === undefined) state.waiting.set(chunk.tsn, chunk);
    }
  },
});
