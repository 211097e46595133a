import type { Laws } from '../../../spec/laws.js';
import { seqBefore } from '../../../spec/sequence.js';
import { HALF_CIRCLE_US } from '../../../spec/ts2.js';
import type { Signal, Step } from './ledger.js';

/** Whether TS2's clock has gone so far since a segment first left that this ACK's echo compares as older still. */
function echoHasWrapped({ originalTsval }: Signal, { ack, timeUs }: Readonly<Step>): boolean {
  if (timeUs < HALF_CIRCLE_US || !ack?.options?.ts2 || originalTsval === undefined) return false;
  return seqBefore(ack.tsecr ?? originalTsval, originalTsval);
}

/** What led a detector to a false undo, where that is a way of failing of its own. */
export function misledBy(
  undone: Signal,
  step: Readonly<Step>,
  laws: Laws,
): 'wrapped-echo' | 'counted-dsacks' | undefined {
  if (echoHasWrapped(undone, step)) return 'wrapped-echo';
  return laws.undo.includes('double') && step.dsack !== null ? 'counted-dsacks' : undefined;
}
