import type { Laws } from '../../../spec/laws.js';
import { seqAfter, seqBefore } from '../../../spec/sequence.js';
import { borderTs } from '../../../spec/ts2.js';
import { UNLIMITED_BYTES } from '../../../spec/units.js';
import { sackedEdge } from './evidence.js';
import type { Ledger, Step } from './ledger.js';
import { answersReport } from './notices.js';
import { echoesOriginal, findsTestUnderWay, resendsFirst, revalidatedCwnd, signalUnderTest } from './undo.js';

/**
 * Whether this first ACK of new data tells the profile's detector that the recovery was needless. Where a window
 * follows an estimate or lies at its floor, an undo can show in little else.
 */
export function saysSpurious(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { episode } = ledger;
  const { ack } = step;
  const first = episode?.fast ?? episode?.timeout;
  if (ack === null || step.ackedBytes === 0 || first?.una !== step.before.una || episode?.isUndone)
    return false;
  if (first.isMarked) return ack.options?.xmitEcho !== true && ledger.una <= first.una + first.flight;
  if (ack.tsecr === undefined || first.resentTsval === undefined || step.dsack !== null) return false;
  if (laws.detection.includes('original-echo')) return ack.tsecr === first.originalTsval;
  if (laws.detection.includes('echo')) return seqBefore(ack.tsecr, first.resentTsval);
  // The small forms of SLID promise no detection, but their border lies near that of the rest.
  const isSlid = laws.detection.includes('border') || (laws.detection.length === 0 && laws.undo.length > 0);
  return isSlid && ack.options?.ts2 === true && !episode?.isPastBorder;
}

/** Whether this ACK has new SACKs, and for old data alone, at a sender that reads them so (rfc5682/3.1/3b). */
export function showsSackProgress(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  return (
    laws.detection.includes('sack-progress') &&
    step.sackedBytes > 0 &&
    sackedEdge(ledger) <= ledger.recoveryPoint
  );
}

/** Whether it does so as the second ACK after a timeout. */
export function passesSackTest(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  return findsTestUnderWay(step, laws) && showsSackProgress(ledger, step, laws);
}

/** Any of TS2's echoes can decide that a loss was genuine, even on a duplicate. */
export function noteBorder({ episode }: Ledger, { ack }: Readonly<Step>): void {
  if (episode === null || ack?.tsecr === undefined) return;
  const { originalTsval, resentTsval } = episode.fast ?? episode.timeout ?? {};
  const hasBorder = originalTsval !== undefined && resentTsval !== undefined;
  if (!hasBorder || seqAfter(ack.tsecr, borderTs(originalTsval, resentTsval))) episode.isPastBorder = true;
}

/** Whether the ACK says so, and the sender then leaves the first segment alone, but for a report of damage to it. */
function heedsVerdict(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  return (
    saysSpurious(ledger, step, laws) &&
    !step.sends.some((sent) => resendsFirst(ledger, sent) && !answersReport(sent, step, laws))
  );
}

/** A verdict ends the recovery, even where it gives nothing back (eifel-draft/3/resume). */
export function isResumed(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { fast, timeout } = ledger.episode ?? {};
  // By time, a further reduction within a recovery brings no verdict of its own.
  if (fast && laws.evidence.includes('time')) return false;
  // A law of its own can have taken nothing. Eifel judges only a segment's first retransmission.
  const mayBeFree =
    laws.decrease === null && laws.accounting === 'pipe' && fast?.isRepeat === false && !timeout;
  // A cwnd below the floor of ssthresh loses nothing to a reduction.
  const isAsBefore = ledger.cwnd === fast?.cwnd && ledger.ssthresh === fast.ssthresh;
  const isMarked = (fast ?? timeout)?.isMarked === true;
  // rfc4015/3.1/9-ece
  const isWithheld = laws.undo.length > 0 && step.ack?.options?.ece === true;
  return (mayBeFree || isAsBefore || isMarked || isWithheld) && heedsVerdict(ledger, step, laws);
}

/** Where ssthresh follows an estimate, or cwnd comes down by degrees, an undo may show only in the very values that it leaves. */
export function isExactUndo(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const canHide = laws.ssthreshDrifts || laws.reducesGradually;
  if (step.ack === null || laws.undo.length === 0 || !canHide) return false;
  const { cwnd, ssthresh, mss } = ledger;
  const { before } = step;
  const undone = signalUnderTest(ledger, step, laws);
  if (undone === null || ledger.episode?.isUndone) return false;
  const isOldCwnd = undone === ledger.episode?.fast && cwnd === undone.cwnd;
  // Where the recovery kept cwnd, only ssthresh comes back. An estimate can bring that value too, as the recovery ends.
  const isSsthreshBack = isOldCwnd && ssthresh === undone.ssthresh && ssthresh > before.ssthresh;
  if (isSsthreshBack && (ledger.una < ledger.recoveryPoint || ssthresh === UNLIMITED_BYTES)) return true;
  const hasOldCwnd = isSsthreshBack || (isOldCwnd && cwnd > before.ssthresh);
  // Bulk Repeat gets its old cwnd back with no undo, but only as its recovery ends.
  const isTelling = !laws.evidence.includes('bulk') || ledger.una < ledger.recoveryPoint;
  if (hasOldCwnd && isTelling && heedsVerdict(ledger, step, laws)) return true;
  if (!laws.ssthreshDrifts) return false;
  if (laws.undo.includes('provisional')) {
    const half = Math.max(Math.floor(undone.cwnd / 2), 2 * mss);
    const isOld = cwnd === undone.cwnd && ssthresh === undone.ssthresh;
    const isHalf = cwnd === Math.min(half, undone.cwnd) && ssthresh === half;
    // On an ECN-Echo the window grows as usual, which can bring those very values too.
    const usualBytes = step.ack.options?.ece ? mss : 0;
    const hasMoved = cwnd > before.cwnd + usualBytes || ssthresh !== before.ssthresh;
    return (isOld || isHalf) && hasMoved && saysSpurious(ledger, step, laws);
  }
  if (ssthresh <= before.ssthresh) return false;
  if (laws.undo.includes('double'))
    return ssthresh === undone.ssthresh && (step.dsack !== null || echoesOriginal(ledger, step));
  return (
    ledger.phase === 'timeout' &&
    cwnd === revalidatedCwnd(ledger, step, laws) &&
    ssthresh === Math.max(undone.flight, undone.ssthresh)
  );
}
