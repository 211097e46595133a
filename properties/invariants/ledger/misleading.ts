import type { Laws } from '../../../spec/laws.js';
import { seqBefore } from '../../../spec/sequence.js';
import { HALF_CIRCLE_US } from '../../../spec/ts2.js';
import type { Ledger, Signal, Step } from './ledger.js';
import { findsTestUnderWay } from './undo.js';

/** Whether TS2's clock has gone so far since a segment first left that this ACK's echo compares as older still. */
function echoHasWrapped({ originalTsval }: Signal, { ack, timeUs }: Readonly<Step>): boolean {
  if (timeUs < HALF_CIRCLE_US || !ack?.options?.ts2 || originalTsval === undefined) return false;
  return seqBefore(ack.tsecr ?? originalTsval, originalTsval);
}

/** Whether the second ACK of F-RTO's test covers a copy, where a report of damage has had one sent since the timeout. */
function acksAnswer({ episode }: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  return findsTestUnderWay(step, laws) && step.acksRetransmission && episode?.hasAnsweredReport === true;
}

/** What led a detector to a false undo, where that is a way of failing of its own. */
export function misledBy(
  ledger: Readonly<Ledger>,
  undone: Signal,
  step: Readonly<Step>,
  laws: Laws,
): 'wrapped-echo' | 'answered-report' | 'counted-dsacks' | undefined {
  if (echoHasWrapped(undone, step)) return 'wrapped-echo';
  if (acksAnswer(ledger, step, laws)) return 'answered-report';
  return laws.undo.includes('double') && step.dsack !== null ? 'counted-dsacks' : undefined;
}
