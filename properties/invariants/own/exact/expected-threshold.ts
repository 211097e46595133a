import { addRange, covers, dropBefore, type Ranges, rangeAt } from '../../../../spec/ranges.js';
import { seqBefore } from '../../../../spec/sequence.js';
import { sackedEdge } from '../../ledger/evidence.js';
import type { Ledger, Step } from '../../ledger/ledger.js';
import { segmentsOut } from '../../ledger/pieces.js';

/** The duplicate threshold, as the reorderings in a trace make it (linux-reordering/4.1/threshold). Plain data. */
export interface ExpectedThreshold {
  segments: number;
  /** The scoreboard before this step, and the bytes whose report tells nothing. */
  sacked: Ranges;
  readonly ambiguous: Ranges;
  resentTsval: number | undefined;
}

export const USUAL_THRESHOLD = 3;
const MAX_THRESHOLD = 300;

export function newExpectedThreshold(): ExpectedThreshold {
  return { segments: USUAL_THRESHOLD, sacked: [], ambiguous: [], resentTsval: undefined };
}

/** The first byte that this ACK shows to have come late. */
function lateByte(
  { sacked, ambiguous, resentTsval }: ExpectedThreshold,
  step: Readonly<Step>,
  ledger: Readonly<Ledger>,
): number | null {
  const { before, dsack, ack } = step;
  const isOldEcho =
    resentTsval !== undefined && ack?.tsecr !== undefined && seqBefore(ack.tsecr, resentTsval);
  if (step.acksRetransmission && isOldEcho) return before.una;
  const fack = sacked.at(-1)?.[1] ?? 0;
  for (const [left, right] of [[before.una, ledger.una] as const, ...ledger.sacked]) {
    for (let at = left; at < Math.min(right, fack); ) {
      const known = rangeAt(sacked, at) ?? rangeAt(ambiguous, at);
      if (known === undefined) return at;
      at = known[1];
    }
  }
  return dsack !== null && covers(sacked, ...dsack) && covers(ambiguous, ...dsack) ? dsack[0] : null;
}

/** Moves the threshold on by one step, to the value by which that step's ACK is judged. */
export function followThreshold(
  threshold: ExpectedThreshold,
  step: Readonly<Step>,
  ledger: Readonly<Ledger>,
): void {
  const late = step.ack === null ? null : lateByte(threshold, step, ledger);
  const fack = Math.max(sackedEdge(ledger), threshold.sacked.at(-1)?.[1] ?? 0);
  const isExcess = !ledger.sack && step.isDuplicate && ledger.dupAcks >= segmentsOut(ledger, step);
  const distance = late === null ? 0 : Math.ceil((fack - late) / ledger.mss);
  threshold.segments = Math.min(
    Math.max(threshold.segments, isExcess ? segmentsOut(ledger, step) : distance),
    MAX_THRESHOLD,
  );
  if (step.signal === 'timeout') {
    for (const range of threshold.sacked) addRange(threshold.ambiguous, ...range);
    Object.assign(threshold, { segments: USUAL_THRESHOLD, resentTsval: undefined });
  } else if (step.signal === 'fast') threshold.resentTsval = step.signalSend?.event.tsval;
  for (const { kind, left, right } of step.sends)
    if (kind === 'retransmission') addRange(threshold.ambiguous, left, right);
  dropBefore(threshold.ambiguous, ledger.una);
  threshold.sacked = [...ledger.sacked];
}
