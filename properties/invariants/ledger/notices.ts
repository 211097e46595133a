// What the options on an ACK change, for a sender whose evidence includes `notice`.
import type { Laws } from '../../../spec/laws.js';
import { corruptedSeqOf, isDropNegative, saysNoCongestion } from '../../../spec/notices.js';
import type { Ledger } from './ledger.js';
import type { Sent, Step } from './step.js';

function heedsOptions({ ack }: Readonly<Step>, laws: Laws): boolean {
  return ack?.options !== undefined && laws.evidence.includes('notice');
}

/** The first send of a step. Only the new segments that start a test of the timeout can go before (rfc5682/2.1/2b). */
function leadingSend({ sends, before, ackedBytes }: Readonly<Step>, laws: Laws): Sent | undefined {
  const mayStartTest = before.phase === 'timeout' && before.newSegments === 0 && ackedBytes > 0;
  const tests = mayStartTest ? laws.timeoutProbeSegments : 0;
  return sends.find(({ kind }, index) => kind !== 'new' || index >= tests);
}

/** Whether this is the answer to the ACK's report of a damaged segment, and so no part of a recovery. */
export function answersReport(sent: Sent, step: Readonly<Step>, laws: Laws): boolean {
  if (step.ack === null || !heedsOptions(step, laws) || sent !== leadingSend(step, laws)) return false;
  return sent.kind === 'retransmission' && corruptedSeqOf(step.ack) === sent.event.seq;
}

/** Whether this duplicate ACK stands for a segment's worth of growth, as one of new data would. */
export function isGoodNews(step: Readonly<Step>, laws: Laws): boolean {
  return step.ack !== null && step.isDuplicate && heedsOptions(step, laws) && saysNoCongestion(step.ack);
}

/** Takes back the count of a duplicate that speaks of damage, and not of loss. */
export function discountDuplicate(ledger: Ledger, step: Readonly<Step>, laws: Laws): void {
  if (step.ack === null || !step.isDuplicate || !heedsOptions(step, laws)) return;
  if (saysNoCongestion(step.ack)) ledger.dupAcks = 0;
  else if (corruptedSeqOf(step.ack) !== undefined) ledger.dupAcks--;
  else return;
  ledger.mostDupAcks = ledger.dupAcks;
}

/** The duplicates that limited transmit goes by. For a damaged segment, each third one starts the count again (caiad/3.3/case-2-corrupted). */
export function countedDuplicates({ dupAcks, pieces, head }: Readonly<Ledger>, laws: Laws): number {
  const wasReported = laws.evidence.includes('notice') && (pieces[head]?.copies ?? 0) > 1;
  return wasReported ? ((dupAcks - 1) % laws.dupThresh) + 1 : dupAcks;
}

/** Whether the first missing segment is said to be late, or has been resent on a report. */
export function isExcused(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (step.ack === null || !laws.evidence.includes('notice')) return false;
  return isDropNegative(step.ack) || (ledger.pieces[ledger.head]?.copies ?? 0) > 1;
}
