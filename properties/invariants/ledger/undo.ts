import { type Laws, standardInitialWindowBytes } from '../../../spec/laws.js';
import { rangeAt } from '../../../spec/ranges.js';
import { seqBefore } from '../../../spec/sequence.js';
import type { Ledger, Sent, Signal, Step } from './ledger.js';
import { answersReport, isGoodNews } from './notices.js';

export function resendsFirst(ledger: Readonly<Ledger>, sent: Sent): boolean {
  return sent.kind === 'retransmission' && sent.left <= ledger.una;
}

/** The largest first window that the laws allow. */
export function initialWindowBytes({ initialWindowSegments }: Laws, mss: number): number {
  return initialWindowSegments === null ? standardInitialWindowBytes(mss) : initialWindowSegments * mss;
}

/** The cwnd of rfc4015/3.1/9, were this step to undo a timeout. */
export function revalidatedCwnd(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): number {
  const { before, dsack } = step;
  const cwnd =
    before.max - ledger.una + Math.min(ledger.lastAckedBytes, initialWindowBytes(laws, ledger.mss));
  if (dsack === null || before.phase !== 'timeout' || before.newSegments > 0) return cwnd;
  // One ACK can start F-RTO's test and bring a DSACK's verdict. The flight then holds the segments of that test.
  const tests = step.sends.filter(({ kind }) => kind === 'new').slice(0, laws.timeoutProbeSegments);
  const withTests = cwnd + (tests.at(-1)?.right ?? before.max) - before.max;
  return ledger.cwnd === withTests ? withTests : cwnd;
}

/** Whether a DSACK has just left the very window that undoes a timeout (rfc4015/3.1/9). */
export function isLateTimeoutUndo(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const timeout = ledger.episode?.isUndone === false ? ledger.episode.timeout : null;
  return (
    step.dsack !== null &&
    timeout !== null &&
    laws.detection.includes('dsack') &&
    ledger.cwnd === revalidatedCwnd(ledger, step, laws) &&
    ledger.ssthresh === Math.max(timeout.flight, timeout.ssthresh)
  );
}

/** Whether the sender leaves the first segment alone, though going back or a partial ACK calls for it. */
function skipsFirst(ledger: Readonly<Ledger>, step: Readonly<Step>): boolean {
  const isReneged = ledger.phase === 'timeout' && rangeAt(ledger.sacked, ledger.una) !== undefined;
  return (
    ledger.resentEdge <= ledger.una && !isReneged && !step.sends.some((sent) => resendsFirst(ledger, sent))
  );
}

/** Whether a duplicate finds the first segment resent since the timeout, on a report, so that going back starts after it. */
function wasResentOnReport(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (!step.isDuplicate || !laws.evidence.includes('notice')) return false;
  const first = ledger.pieces[ledger.head];
  return first !== undefined && first.copies > 1 && first.lastSentAtUs > ledger.signalAtUs;
}

/** Whether the step finds a timeout under test: new segments have left, and going back has not begun (rfc5682/2.1/2b). */
export function findsTestUnderWay({ before }: Readonly<Step>, laws: Laws): boolean {
  const { phase, newSegments, resentEdge, una } = before;
  return laws.timeoutProbeSegments > 0 && phase === 'timeout' && newSegments > 0 && resentEdge <= una;
}

/** Whether this step ends a test of the timeout with three segments (rfc5682/2.1/3a). */
export function endsTimeoutTest(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const wasTesting =
    laws.timeoutProbeSegments > 0 && step.before.phase === 'timeout' && step.before.newSegments > 0;
  return (
    wasTesting &&
    ledger.cwnd <= (isGoodNews(step, laws) ? 4 : 3) * ledger.mss &&
    (ledger.una >= ledger.recoveryPoint ||
      laws.evidence.includes('time') ||
      !skipsFirst(ledger, step) ||
      wasResentOnReport(ledger, step, laws))
  );
}

/** The signal whose reduction an undo at this step would take back. */
export function signalUnderTest(
  { episode }: Readonly<Ledger>,
  step: Readonly<Step>,
  laws: Laws,
): Signal | null {
  if (episode === null) return null;
  const { fast, timeout } = episode;
  if (laws.undo.includes('double')) return fast ?? timeout;
  // A verdict on the first new ACK is about whatever began the recovery (rfc3522/3.2/6).
  const isOnFast = fast !== null && fast.una === step.before.una && laws.undo.includes('restore');
  return isOnFast ? fast : (timeout ?? fast);
}

/** The most that this ACK adds to cwnd where nothing is undone. */
export function ordinaryGrowthBytes({ mss }: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): number {
  const { ackedBytes, before } = step;
  if (ackedBytes === 0) return isGoodNews(step, laws) ? mss : 0;
  if (before.cwnd < before.ssthresh) return Math.min(ackedBytes, mss);
  if (laws.avoidanceSegmentsPerRtt !== null) return Math.max(1, laws.avoidanceSegmentsPerRtt) * mss;
  return step.dsack === null ? Math.max(mss, ackedBytes) : mss;
}

/** linux-2-4/4.2/undo-recovery. In a recovery by rate halving, nothing else makes cwnd grow. */
function isDoubled(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { cwnd } = ledger;
  const { before, dsack } = step;
  const ordinaryGrowth = before.phase === 'fast' ? 0 : ordinaryGrowthBytes(ledger, step, laws);
  const mayBringVerdict = before.phase !== 'open' || dsack !== null;
  return mayBringVerdict && cwnd > before.cwnd + ordinaryGrowth && cwnd <= 2 * before.ssthresh;
}

/** linux-2-4/4.4/validate. The ACK may have grown cwnd by a segment first. */
function isValidation({ phase, cwnd, ssthresh, mss }: Readonly<Ledger>, step: Readonly<Step>): boolean {
  const { before } = step;
  // The decay can take less than the ACK added. ssthresh is then three quarters of a window above this one.
  const onlyGrows = step.ackedBytes > 0 && before.phase === 'open' && step.dsack === null;
  const hasFallen = cwnd <= before.cwnd || (onlyGrows && 0.75 * cwnd <= ssthresh);
  const isDecay = hasFallen && ssthresh <= 0.75 * (before.cwnd + mss) && cwnd > ssthresh / 2;
  return isDecay && phase === 'open';
}

/** SLID's verdict can come with a SACK, and be on any segment. Only the very values that it restores tell of it then. */
function isUndoOnReport(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { phase, episode, cwnd, ssthresh } = ledger;
  if (!step.ack?.options?.ts2 || step.ackedBytes + step.sackedBytes === 0 || phase !== 'fast') return false;
  const isOld = cwnd === episode?.fast?.cwnd && ssthresh === episode.fast.ssthresh;
  return isOld && laws.undo.includes('restore') && !laws.ssthreshDrifts && ssthresh < step.before.ssthresh;
}

export function isUndo(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  const { before, ackedBytes } = step;
  const { episode, cwnd, ssthresh, mss } = ledger;
  if (step.kind !== 'ack' || !ledger.knows.window) return false;
  if (laws.validatesWindow && isValidation(ledger, step)) return false;
  // What moves a window after a provisional undo can only be its taking back.
  const isProvisional = laws.undo.includes('provisional');
  if (isProvisional && episode?.isUndone) return false;
  const endsFast =
    ledger.phase === 'fast' &&
    ackedBytes > 0 &&
    (!laws.recoversWholeFlight || ledger.una >= ledger.recoveryPoint);
  if (!laws.ssthreshDrifts && !(laws.defersSsthresh && endsFast) && ssthresh > before.ssthresh) return true;
  if (laws.undo.length === 0 || episode === null || episode.isUndone) return false;
  // A law that does not start from the flight can have raised ssthresh, so that the undo lowers it.
  if (laws.decrease === null && !laws.ssthreshDrifts && ledger.phase !== 'fast' && ssthresh < before.ssthresh)
    return true;
  // So can window validation, before a late verdict.
  if (ssthresh < before.ssthresh && isLateTimeoutUndo(ledger, step, laws)) return true;
  if (isProvisional && !laws.ssthreshDrifts && ackedBytes > 0 && episode.timeout?.una === before.una)
    return ssthresh < before.ssthresh || cwnd > before.cwnd + ordinaryGrowthBytes(ledger, step, laws);
  if (laws.undo.includes('double')) return isDoubled(ledger, step, laws);
  if (isUndoOnReport(ledger, step, laws)) return true;
  const { fast } = episode;
  if (fast !== null && fast.una === before.una && ackedBytes > 0 && laws.undo.includes('restore')) {
    // The old ssthresh can be lower than the reduced one, or just the same.
    if (!laws.ssthreshDrifts && ssthresh < before.ssthresh) return true;
    const goesOn = step.sends.some((sent) => resendsFirst(ledger, sent) && !answersReport(sent, step, laws));
    // Bulk Repeat gets its old cwnd back with no undo, and a gradual reduction can pass through it.
    const isTelling = laws.reducesGradually ? echoesOriginal(ledger, step) : !laws.evidence.includes('bulk');
    const isRestored = cwnd > before.ssthresh || (ssthresh === fast.ssthresh && ssthresh < before.ssthresh);
    if (cwnd === fast.cwnd && isRestored && !goesOn && isTelling) return true;
  }
  // A law of its own can add more than a segment at once in congestion avoidance.
  if (
    laws.avoidanceSegmentsPerRtt === null &&
    before.cwnd >= before.ssthresh &&
    ackedBytes > mss &&
    step.dsack === null
  )
    return false;
  if (episode.timeout === null || ledger.phase === 'fast' || endsTimeoutTest(ledger, step, laws))
    return false;
  const growth = cwnd - before.cwnd;
  const mostGrowth = ackedBytes > 0 ? (laws.slowStartSegmentsPerAck ?? Number.POSITIVE_INFINITY) * mss : 0;
  if (growth > Math.max(mostGrowth, ordinaryGrowthBytes(ledger, step, laws))) return true;
  // With ssthresh at its floor all along, only cwnd's exact value tells an undo from ordinary growth.
  const isShortOfSlowStart = growth < Math.min(ackedBytes, mss) && cwnd < ssthresh;
  const isOdd =
    growth > 0 &&
    growth !== mss &&
    (growth > ackedBytes || before.cwnd > before.ssthresh || isShortOfSlowStart);
  const isRestored = laws.ssthreshDrifts || ssthresh >= episode.timeout.ssthresh;
  return isOdd && isRestored && !isGoodNews(step, laws) && cwnd === revalidatedCwnd(ledger, step, laws);
}

function isFirstNewAck({ episode }: Readonly<Ledger>, { before }: Readonly<Step>): boolean {
  return (episode?.fast ?? episode?.timeout)?.una === before.una;
}

/** Whether this ACK of new data echoes a timestamp from before the episode's first retransmission. */
export function echoesOriginal({ episode }: Readonly<Ledger>, { ack, ackedBytes }: Readonly<Step>): boolean {
  const resentTsval = (episode?.fast ?? episode?.timeout)?.resentTsval;
  return (
    ackedBytes > 0 &&
    episode?.isUndone === false &&
    resentTsval !== undefined &&
    ack?.tsecr !== undefined &&
    seqBefore(ack.tsecr, resentTsval)
  );
}

/** A response can end a recovery and give nothing back. That shows only in what the sender then leaves undone. */
export function wasCalledOff(ledger: Readonly<Ledger>, step: Readonly<Step>, laws: Laws): boolean {
  if (laws.undo.length === 0 || !ledger.knows.window) return false;
  if (laws.undo.includes('double')) return ledger.phase === 'timeout' && echoesOriginal(ledger, step);
  if (laws.evidence.includes('time') && laws.detection.includes('echo') && step.dsack === null) {
    if (isFirstNewAck(ledger, step) && echoesOriginal(ledger, step)) return true;
  }
  if (ledger.phase === 'fast') {
    // Under PRR cwnd rises too when a segment that counted as lost turns up.
    const judgesFirstAck = laws.undo.includes('provisional') || laws.detection.some((way) => way !== 'dsack');
    const mayBringVerdict =
      step.dsack !== null || (judgesFirstAck && step.ackedBytes > 0 && isFirstNewAck(ledger, step));
    if (laws.reducesGradually && !mayBringVerdict) return false;
    return laws.accounting === 'inflation'
      ? step.ackedBytes > 0 && skipsFirst(ledger, step)
      : ledger.cwnd > Math.max(step.before.cwnd, laws.reducesGradually ? ledger.ssthresh + ledger.mss : 0);
  }
  if (laws.evidence.includes('time')) return false;
  const bringsVerdict = step.ackedBytes > 0 || (step.isDuplicate && step.sackedBytes > 0);
  const startsTest =
    laws.timeoutProbeSegments > 0 &&
    ledger.newSegments === 0 &&
    step.sends.some(({ kind }) => kind === 'new');
  return bringsVerdict && !startsTest && skipsFirst(ledger, step);
}

/** One ACK can both undo a reduction and start a fast recovery, which hides the window in between. */
export function windowBeforeFastRetransmit(
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  laws: Laws,
): Pick<Signal, 'cwnd' | 'ssthresh'> {
  const { ssthresh } = step.before;
  // A gradual reduction is completed before the next begins (rfc9937/6.4/complete).
  const cwnd = ledger.phase === 'fast' && laws.reducesGradually ? ssthresh : step.before.cwnd;
  const mayBeLate = step.dsack !== null && (laws.detection.includes('dsack') || laws.undo.includes('double'));
  // SLID decides only on a report of data.
  const isMute = laws.detection.join() === 'border' && step.ackedBytes + step.sackedBytes === 0;
  const mayBringVerdict = laws.undo.length > 0 && !isMute && (ledger.phase !== 'open' || mayBeLate);
  const undone = mayBringVerdict ? signalUnderTest(ledger, step, laws) : null;
  if (undone === null) return { cwnd, ssthresh };
  if (laws.undo.includes('double'))
    return { cwnd: Math.max(cwnd, 2 * ssthresh), ssthresh: Math.max(undone.ssthresh, ssthresh) };
  if (laws.undo.includes('provisional'))
    return {
      cwnd: Math.max(cwnd, undone.cwnd),
      ssthresh: Math.max(undone.cwnd / 2, undone.ssthresh, ssthresh),
    };
  return {
    cwnd: Math.max(cwnd, undone === ledger.episode?.fast ? undone.cwnd : revalidatedCwnd(ledger, step, laws)),
    ssthresh: Math.max(undone.flight, undone.ssthresh),
  };
}

/** Whether this step's signal interrupts a reduction for an ECN-Echo, which leaves nothing to undo. */
export function interruptsCwr({ ecePoint, una }: Readonly<Ledger>, { before }: Readonly<Step>): boolean {
  return ecePoint > before.recoveryPoint && una <= ecePoint;
}
