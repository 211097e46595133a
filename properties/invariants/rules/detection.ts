import type { ClauseId } from '../../../spec/clauses/index.js';
import type { Detection } from '../../../spec/laws.js';
import { addRange, covers, type Ranges } from '../../../spec/ranges.js';
import { seqAfter, seqBefore } from '../../../spec/sequence.js';
import { borderTs } from '../../../spec/ts2.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';

/** The ways of detecting whose sources promise when they work. */
export type Promised = Exclude<Detection, 'flag' | 'any-echo'>;

/** A needless timeout that is being followed. Plain data. */
export interface Watch {
  /** The detections whose preconditions still stand. */
  candidates: Promised[];
  readonly resentEnd: number;
  readonly originalTsval: number | undefined;
  readonly resentTsval: number | undefined;
  /** ACKs of new data since the timeout. */
  advances: number;
  readonly resent: Ranges;
  readonly reported: Ranges;
}

/** Whether a detection is due at this step, may be later, or has lost its preconditions. */
export type Outlook = 'due' | 'later' | 'never';

type Precondition = (
  watch: Watch,
  step: Readonly<Step>,
  ledger: Readonly<Ledger>,
  hasSeenDsack: boolean,
) => Outlook;

/** rfc3522/3.2/5: the ACK must not be one that the loss of all ACKs could explain as well. */
const byEcho =
  (isTelling: (watch: Watch, tsecr: number) => boolean): Precondition =>
  (watch, step, ledger, hasSeenDsack) => {
    if (step.ackedBytes === 0) return 'later';
    const tsecr = step.ack?.tsecr;
    const isClear = step.dsack === null && (hasSeenDsack || ledger.una < step.before.max);
    return tsecr !== undefined && isTelling(watch, tsecr) && isClear ? 'due' : 'never';
  };

/** rfc5682/2.1/2b-no-data: two ACKs must advance, with new data to send between them. */
const byProgress =
  (bearsDuplicates: boolean): Precondition =>
  (watch, step, ledger) => {
    if (step.signal === 'timeout') return watch.advances === 0 ? 'later' : 'never';
    if (step.mayBeDuplicate || step.sackedBytes > 0)
      return bearsDuplicates && watch.advances === 0 ? 'later' : 'never';
    if (step.ackedBytes === 0) return 'later';
    // A sender that paces may not have got its new segments out in time.
    const hasTested = !ledger.paces || step.before.newSegments > 0;
    if (watch.advances > 0) return ledger.una <= ledger.recoveryPoint && hasTested ? 'due' : 'never';
    const nextBytes = Math.min(ledger.mss, ledger.written - step.before.max);
    const canSendNew = nextBytes > 0 && step.before.max + nextBytes <= ledger.una + ledger.lastWindow;
    return canSendNew && ledger.una >= watch.resentEnd && ledger.una < ledger.recoveryPoint
      ? 'later'
      : 'never';
  };

/** ts2/9.1/spurious: the data must be reported before an echo from past the border. */
const byBorder: Precondition = ({ originalTsval, resentTsval }, { ack, ackedBytes }) => {
  if (originalTsval === undefined || resentTsval === undefined) return 'never';
  if (ack?.tsecr !== undefined && seqAfter(ack.tsecr, borderTs(originalTsval, resentTsval))) return 'never';
  return ackedBytes > 0 ? 'due' : 'later';
};

/** rfc3708/3/A.1 to A.3: each segment must have been resent once, and have its report. */
const byDsack: Precondition = (watch, step) => {
  if (step.dsack !== null) {
    if (step.dsack[0] === step.before.una) return 'never';
    addRange(watch.reported, ...step.dsack);
    if (watch.resent.every((range) => covers(watch.reported, ...range))) return 'due';
  }
  for (const { kind, left, right, earlierCopies } of step.sends) {
    if (kind !== 'retransmission') continue;
    // No DSACK can cover the whole of a segment that carries new data too.
    if (earlierCopies > 1 || right > step.before.max) return 'never';
    addRange(watch.resent, left, right);
  }
  return 'later';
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
  border: { outlook: byBorder, clause: 'ts2/9.1/spurious' },
  dsack: { outlook: byDsack, clause: 'rfc3708/3/B.1' },
};
