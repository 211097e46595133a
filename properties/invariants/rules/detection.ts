import type { ClauseId } from '../../../spec/clauses/index.js';
import type { Detection } from '../../../spec/laws.js';
import { addRange, covers, type Ranges } from '../../../spec/ranges.js';
import { seqAfter, seqBefore } from '../../../spec/sequence.js';
import { borderTs } from '../../../spec/ts2.js';
import type { Signal } from '../ledger/account.js';
import type { Sent, Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';
import { awaitsCover } from '../readings/detectors.js';

/** The ways of detecting whose sources promise when they work. */
export type Promised = Exclude<Detection, 'any-echo'>;

/** A recovery that may turn out needless. Plain data. */
export interface Watch {
  /** The detections whose preconditions still stand. */
  candidates: Promised[];
  readonly kind: 'fast' | 'timeout';
  readonly signal: Signal;
  readonly resentEnd: number;
  /** ACKs of new data, and timeouts, since the signal. */
  advances: number;
  timeouts: number;
  readonly resent: Ranges;
  readonly reported: Ranges;
}

/** Whether a detection is due at this step, may be later, or has lost its preconditions. */
export type Outlook = 'due' | 'later' | 'never';

type Precondition = (watch: Watch, step: Readonly<Step>, context: PropertyContext) => Outlook;

/** rfc3522/3.2/3 and sctp-eifel/4/3 */
function decides({ resent }: Watch, step: Readonly<Step>, context: PropertyContext): boolean {
  return step.ackedBytes > 0 && (!awaitsCover(context) || context.ledger.una >= (resent.at(-1)?.[1] ?? 0));
}

/** rfc3522/3.2/5: the ACK must not be one that the loss of all ACKs could explain as well. */
const byEcho =
  (isTelling: (signal: Signal, tsecr: number) => boolean): Precondition =>
  (watch, step, context) => {
    if (!decides(watch, step, context)) return 'later';
    const tsecr = step.ack?.tsecr;
    const isClear = step.dsack === null && (step.before.hasSeenDsack || context.ledger.una < step.before.max);
    return tsecr !== undefined && isTelling(watch.signal, tsecr) && isClear ? 'due' : 'never';
  };

/** sctp-eifel/4/4-bit: no ACK up to the deciding one echoes the retransmission's flag. */
const byFlag: Precondition = (watch, step, context) => {
  if (step.ack?.options?.xmitEcho) return 'never';
  return decides(watch, step, context) ? 'due' : 'later';
};

/** rfc5682/2.1/2b-no-data: two ACKs must advance, with new data to send between them. */
const byProgress =
  (bearsDuplicates: boolean): Precondition =>
  (watch, step, { ledger }) => {
    if (step.signal === 'timeout') return watch.advances === 0 ? 'later' : 'never';
    if (step.mayBeDuplicate || step.sackedBytes > 0)
      return bearsDuplicates && watch.advances === 0 && step.ackedBytes === 0 ? 'later' : 'never';
    if (step.ackedBytes === 0) return 'later';
    // A sender that paces may not have got its new segments out in time.
    const hasTested = !ledger.paces || step.before.newSegments > 0;
    if (watch.advances > 0)
      return ledger.una <= ledger.recoveryPoint && hasTested && step.deliveredBytes > 0 ? 'due' : 'never';
    const nextBytes = Math.min(ledger.mss, ledger.written - step.before.max);
    const canSendNew = nextBytes > 0 && step.before.max + nextBytes <= ledger.una + ledger.lastWindow;
    return canSendNew && ledger.una >= watch.resentEnd && ledger.una < ledger.recoveryPoint
      ? 'later'
      : 'never';
  };

/** ts2/9.1/spurious: the data must be reported before an echo from past the border. */
const byBorder: Precondition = ({ signal: { originalTsval, resentTsval } }, { ack, ackedBytes }) => {
  if (originalTsval === undefined || resentTsval === undefined) return 'never';
  if (ack?.tsecr !== undefined && seqAfter(ack.tsecr, borderTs(originalTsval, resentTsval))) return 'never';
  return ackedBytes > 0 ? 'due' : 'later';
};

/** rfc3708/3/A.1 to A.3: each segment must have been resent once, and have its report. */
const byDsack: Precondition = ({ resent, reported }, { dsacks, sends, before }) => {
  for (const dsack of dsacks) {
    if (dsack[0] === before.una && before.sackedBytes === 0) return 'never';
    addRange(reported, ...dsack);
  }
  if (dsacks.length > 0 && resent.every((range) => covers(reported, ...range))) return 'due';
  // No DSACK can cover the whole of a segment that carries new data too.
  const isAmbiguous = ({ earlierCopies, right }: Sent): boolean =>
    earlierCopies > 1 || (earlierCopies > 0 && right > before.max);
  return sends.some(isAmbiguous) ? 'never' : 'later';
};

/** When each way of detecting can be expected to work, and the clause that then applies. */
export const DETECTIONS: Readonly<
  Record<Promised, { readonly outlook: Precondition; readonly clause: ClauseId }>
> = {
  echo: {
    outlook: byEcho(({ resentTsval }, tsecr) => resentTsval !== undefined && seqBefore(tsecr, resentTsval)),
    clause: 'rfc3522/3.2/6',
  },
  'original-echo': {
    outlook: byEcho(({ originalTsval }, tsecr) => tsecr === originalTsval),
    clause: 'rfc3522/3.4/4',
  },
  progress: { outlook: byProgress(false), clause: 'rfc5682/2.1/3b' },
  'sack-progress': { outlook: byProgress(true), clause: 'rfc5682/3.1/3b' },
  flag: { outlook: byFlag, clause: 'eifel-draft/2.1.3/detect' },
  border: { outlook: byBorder, clause: 'ts2/9.1/spurious' },
  dsack: { outlook: byDsack, clause: 'rfc3708/3/B.1' },
};
