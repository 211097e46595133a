import { seqBefore } from '../../../spec/sequence.js';
import { HALF_CIRCLE_US } from '../../../spec/ts2.js';
import type { Signal, Step } from './ledger.js';

/** Whether TS2's clock has gone so far since a segment first left that this ACK's echo compares as older still. */
export function echoHasWrapped({ originalTsval }: Signal, { ack, timeUs }: Readonly<Step>): boolean {
  if (timeUs < HALF_CIRCLE_US || !ack?.options?.ts2 || originalTsval === undefined) return false;
  return seqBefore(ack.tsecr ?? originalTsval, originalTsval);
}
