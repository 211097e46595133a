import { addRange, type Ranges } from '../../../spec/ranges.js';
import type { Fate, FateEvent, ReplyEvent } from '../../../spec/trace.js';
import type { Ledger } from '../ledger/ledger.js';
import { offsetOf } from '../ledger/pieces.js';

/** The bytes of which some copy has met each fate, as offsets. */
export type Fates = Record<Fate, Ranges>;

export function noFates(): Fates {
  return {
    delivered: [],
    corrupted: [],
    'lost-to-congestion': [],
    'lost-to-error': [],
    expired: [],
    refused: [],
  };
}

export function noteFate(fates: Fates, { seq, length, fate }: FateEvent, ledger: Readonly<Ledger>): void {
  const left = offsetOf(ledger, seq);
  // A window probe can arrive and be refused. If it is taken, its ACK says so.
  if (left + length <= ledger.edge || fate === 'corrupted') addRange(fates[fate], left, left + length);
}

export function noteReply(fates: Fates, { ack }: ReplyEvent, ledger: Readonly<Ledger>): void {
  addRange(fates.delivered, 0, offsetOf(ledger, ack));
}

/** The byte after the highest that has arrived. */
export function highestArrived({ delivered }: Readonly<Fates>): number {
  return delivered.at(-1)?.[1] ?? 0;
}

/** The first byte that has not arrived. */
export function firstMissing({ delivered: [first] }: Readonly<Fates>): number {
  return first?.[0] === 0 ? first[1] : 0;
}
