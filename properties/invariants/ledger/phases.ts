import type { Laws } from '../../../spec/laws.js';
import { covers } from '../../../spec/ranges.js';
import { hasSackedOriginal, isReorderingTimer, isSignalByTime, noteEcho } from './by-time.js';
import { hasLossEvidence, pipeBytes, sackedEdge } from './evidence.js';
import type { Episode, Ledger, Sent, Signal, Step } from './ledger.js';
import { answersReport, discountDuplicate } from './notices.js';
import { overtakeAll } from './pieces.js';
import { noteProbeTimer, showsProbeRepair, tailProbeOf } from './tail-probe.js';
import {
  echoesOriginal,
  endsTimeoutTest,
  interruptsCwr,
  isLateTimeoutUndo,
  isUndo,
  ordinaryGrowthBytes,
  resendsFirst,
  signalUnderTest,
  wasCalledOff,
  windowBeforeFastRetransmit,
} from './undo.js';
import {
  isExactUndo,
  isResumed,
  noteBorder,
  passesSackTest,
  saysSpurious,
  showsSackProgress,
} from './verdict.js';

// What a sender is doing is read from what it sends and from its window, never from flags of its own.

function isGoBack(ledger: Ledger, sent: Sent): boolean {
  return Math.max(sent.left, ledger.una) >= ledger.resentEdge && sent.left < ledger.goBackLimit;
}

function isTimeout(ledger: Ledger, step: Step, first: Sent, laws: Laws): boolean {
  if (step.kind !== 'timer' || !resendsFirst(ledger, first)) return false;
  if (!laws.evidence.includes('time')) return true;
  if (!ledger.knows.window) return !isReorderingTimer(ledger, step, first, laws);
  // PRR can leave cwnd at one segment too, if nothing else is in flight.
  const isPaced =
    laws.reducesGradually &&
    pipeBytes(ledger, laws) <= ledger.cwnd &&
    isReorderingTimer(ledger, step, first, laws);
  return ledger.cwnd <= laws.lossWindowSegments * ledger.mss && !isPaced;
}

/** Whether cwnd has jumped to where a fast recovery starts, which going back never makes it do. */
function jumpedToFastWindow(ledger: Ledger, step: Step, laws: Laws): boolean {
  const { cwnd, ssthresh, mss } = ledger;
  const growth = cwnd - step.before.cwnd;
  const failsTest = endsTimeoutTest(ledger, step, laws) && !showsSackProgress(ledger, step, laws);
  const isJump = (growth < 0 || growth > Math.min(step.ackedBytes, mss)) && !failsTest;
  return isJump && cwnd === ssthresh + (laws.accounting === 'inflation' ? ledger.dupAcks * mss : 0);
}

/** Going back skips what is SACKed, and moves cwnd by ordinary growth alone. */
function isUnlikeSlowStart(ledger: Ledger, step: Step, first: Sent, laws: Laws): boolean {
  const growth = ledger.cwnd - step.before.cwnd;
  return (
    growth < 0 ||
    growth > ordinaryGrowthBytes(ledger, step, laws) ||
    covers(ledger.sacked, first.left, first.right)
  );
}

/** After an undo and the next reduction, the window can be just what it was before both. */
function followsHiddenUndo(ledger: Ledger, step: Step, first: Sent, laws: Laws): boolean {
  const { decrease, ssthreshDrifts } = laws;
  const flight = step.before.max - ledger.una;
  const mayBeSame =
    decrease === null ||
    ssthreshDrifts ||
    ledger.ssthresh === Math.max(Math.floor(flight * decrease), 2 * ledger.mss);
  if (laws.undo.length === 0 || laws.accounting !== 'pipe' || !mayBeSame) return false;
  const roseOnDsack =
    step.dsack !== null &&
    laws.detection.includes('dsack') &&
    ledger.phase === 'fast' &&
    ledger.cwnd > step.before.cwnd;
  if (roseOnDsack || saysSpurious(ledger, step, laws) || passesSackTest(ledger, step, laws))
    return ledger.cwnd === ledger.ssthresh;
  // Only the start of a recovery resends what is SACKed.
  return ledger.phase === 'fast' && covers(ledger.sacked, ledger.una, first.right);
}

function isFastRetransmit(ledger: Ledger, step: Step, first: Sent, laws: Laws): boolean {
  if (laws.evidence.includes('time')) return isSignalByTime(ledger, step, laws);
  const isJustified = resendsFirst(ledger, first) && hasLossEvidence(ledger, laws);
  const movedSsthresh =
    ledger.knows.window && !laws.ssthreshDrifts && ledger.ssthresh !== step.before.ssthresh;
  // During a recovery by the scoreboard, not even an ssthresh that drifts falls without a signal.
  const fell = laws.accounting === 'pipe' && ledger.ssthresh < step.before.ssthresh;
  const doubles = laws.undo.includes('double');
  // Linux 2.4 reduces once in a recovery, so what moves ssthresh there is its undo.
  // The ACK that ends one can start the next, at the same ssthresh.
  if (ledger.phase === 'fast' && doubles) return isJustified && ledger.una >= ledger.recoveryPoint;
  if (isJustified && ledger.phase !== 'open' && followsHiddenUndo(ledger, step, first, laws)) return true;
  if (ledger.phase === 'fast') return isJustified && (movedSsthresh || fell);
  if (!isGoBack(ledger, first) || (isJustified && laws.liftsRecoverCheck && step.isDuplicate)) return true;
  if (ledger.phase === 'timeout' && isLateTimeoutUndo(ledger, step, laws)) return false;
  const isDsackVerdict = step.dsack !== null && isUnlikeSlowStart(ledger, step, first, laws);
  // A reduction for an ECN-Echo is never undone.
  const isEchoVerdict = echoesOriginal(ledger, step) && step.before.una >= ledger.ecePoint;
  if (isJustified && doubles && (isDsackVerdict || isEchoVerdict)) return true;
  return isJustified && (ledger.phase === 'open' || movedSsthresh || jumpedToFastWindow(ledger, step, laws));
}

function answersEce(ledger: Ledger, { ack, before }: Step, laws: Laws): boolean {
  const isFree = ledger.phase === 'open' || ledger.una >= ledger.recoveryPoint;
  if (!laws.reducesOnEce || !isFree || ack?.options?.ece !== true) return false;
  // Half the flight can be just what ssthresh was, so an echo that no earlier reduction covers needs no sign.
  const isNews = ledger.phase === 'fast' || (ledger.phase === 'open' && ledger.una > ledger.ecePoint);
  return isNews || ledger.ssthresh !== before.ssthresh;
}

/** An echo is compared with the first retransmission of a recovery, if that was of the oldest segment (rfc3522/3.2/once). */
function tsvalUnderTest(
  ledger: Ledger,
  kind: 'fast' | 'timeout',
  sent: Sent,
  laws: Laws,
): number | undefined {
  if (kind === 'timeout' || !laws.evidence.includes('time')) return sent.event.tsval;
  if (ledger.phase === 'open' || ledger.una >= ledger.recoveryPoint)
    return resendsFirst(ledger, sent) && sent.earlierCopies === 1 ? sent.event.tsval : undefined;
  const first = ledger.episode?.fast ?? ledger.episode?.timeout;
  return first?.una === ledger.una ? first.resentTsval : undefined;
}

/** An ECN-Echo shows that the congestion is real, which leaves nothing to undo (linux-2-4/4.2/save). */
function barUndo({ episode }: Ledger, { ack }: Step, laws: Laws): void {
  if (laws.reducesOnEce && episode !== null && ack?.options?.ece) episode.isUndone = true;
}

function noteSignal(ledger: Ledger, step: Step, kind: 'fast' | 'timeout', sent: Sent, laws: Laws): void {
  const { before } = step;
  const flight = before.max - ledger.una;
  const signal: Signal = {
    una: ledger.una,
    flight,
    ...(kind === 'fast'
      ? windowBeforeFastRetransmit(ledger, step, laws)
      : { cwnd: before.cwnd, ssthresh: before.ssthresh }),
    wasNeeded: sent.wasNeeded,
    originalTsval: ledger.pieces[ledger.head]?.firstTsval,
    resentTsval: tsvalUnderTest(ledger, kind, sent, laws),
    isRepeat: sent.earlierCopies > 1,
    isMarked: resendsFirst(ledger, sent) && sent.event.options?.xmit === true,
  };
  // PRR can leave cwnd at one segment, and the reordering timer then looks just like a timeout.
  const isAfresh = ledger.una >= ledger.recoveryPoint;
  if (isAfresh) ledger.isInDoubt = false;
  if (kind === 'fast' && step.kind === 'timer' && ledger.cwnd <= laws.lossWindowSegments * ledger.mss)
    ledger.isInDoubt ||= resendsFirst(ledger, sent) && !(isAfresh && hasSackedOriginal(ledger));
  const isNew = ledger.episode === null || ledger.phase === 'open' || kind === 'fast';
  const episode = isNew ? { fast: null, timeout: null, isUndone: false } : (ledger.episode as Episode);
  // A timeout that was turned into a fast recovery is over, so at the next a response saves the flight anew.
  if (ledger.phase === 'fast' && episode.fast === null && episode.timeout !== null)
    episode.timeout = { ...episode.timeout, flight };
  episode[kind] ??= signal;
  step.signal = kind;
  step.signalSend = sent;
  ledger.episode = episode;
  barUndo(ledger, step, laws);
  if (interruptsCwr(ledger, step)) episode.isUndone = true;
  ledger.phase = kind;
  ledger.recoveryPoint = before.max;
  ledger.signalSendId = sent.event.id - 1;
  ledger.signalAtUs = step.timeUs;
  ledger.tailProbe = null;
  ledger.newSegments = 0;
  // Reno can fast retransmit while it is still going back, and then does both.
  const mayDoBoth = !laws.recoversWholeFlight || laws.liftsRecoverCheck;
  if (kind === 'fast' && mayDoBoth && ledger.goBackLimit > ledger.una) return;
  ledger.resentEdge = ledger.una;
  ledger.goBackLimit = kind === 'fast' ? 0 : before.max;
  if (kind === 'fast') return;
  overtakeAll(ledger, step.timeUs, step.sends.at(-1)?.right ?? sent.right);
  ledger.duplicatedSegments = 0;
  ledger.sacked = [];
  ledger.sackDupAcks = 0;
}

function noteSends(ledger: Ledger, step: Step, laws: Laws): void {
  for (const sent of step.sends) {
    if (sent === step.tailProbe) continue;
    if (answersReport(sent, step, laws)) {
      if (ledger.phase === 'timeout' && ledger.episode !== null) ledger.episode.hasAnsweredReport = true;
      continue;
    }
    if (sent.kind === 'retransmission') {
      sent.isGoBack = sent !== step.signalSend && isGoBack(ledger, sent);
      const isRescue =
        ledger.phase === 'fast' &&
        !sent.isGoBack &&
        !laws.evidence.includes('forward-ack') &&
        (sent.left > ledger.una || (laws.evidence.includes('sack') && sent !== step.signalSend)) &&
        sent.left >= sackedEdge(ledger);
      if (!isRescue) ledger.resentEdge = Math.max(ledger.resentEdge, sent.right);
      if (sent.isGoBack && ledger.phase === 'open' && ledger.una < ledger.recoveryPoint)
        ledger.phase = 'timeout';
    } else if (sent.kind === 'new') {
      const testsTimeout = ledger.phase === 'timeout' && ledger.newSegments < laws.timeoutProbeSegments;
      if (testsTimeout) ledger.goBackLimit = sent.right;
      if (ledger.phase !== 'open') ledger.newSegments++;
      else if (sent.right - ledger.una > ledger.cwnd) ledger.limitedBytes += sent.right - sent.left;
    }
  }
}

function isOver(ledger: Ledger, step: Step, laws: Laws): boolean {
  const endsEarly = ledger.phase === 'fast' && !laws.recoversWholeFlight;
  return (
    (endsEarly ? step.ackedBytes > 0 : ledger.una >= ledger.recoveryPoint) ||
    wasCalledOff(ledger, step, laws) ||
    isResumed(ledger, step, laws)
  );
}

function joinsFastRecovery(ledger: Ledger, step: Step, laws: Laws): boolean {
  if (!laws.joinsFastRecovery || ledger.phase !== 'timeout' || ledger.episode?.timeout?.una !== ledger.una)
    return false;
  return step.isDuplicate && ledger.dupAcks === laws.dupThresh && ledger.cwnd > step.before.cwnd;
}

/** Whether this step has turned the recovery from a timeout into a fast one (wcdma/6.1/6). */
export function joinsRecovery(step: Readonly<Step>, ledger: Readonly<Ledger>): boolean {
  return step.before.phase === 'timeout' && ledger.phase === 'fast' && step.signal === null;
}

/** Works out what a finished step amounts to, and moves the ledger's phase on. */
export function interpretStep(ledger: Ledger, step: Step, laws: Laws): void {
  discountDuplicate(ledger, step, laws);
  barUndo(ledger, step, laws);
  if (step.ack?.options?.ts2) noteBorder(ledger, step);
  if (laws.evidence.includes('echoes')) noteEcho(ledger, step);
  const first = step.sends.find((sent) => sent.kind === 'retransmission' && !answersReport(sent, step, laws));
  const isRepair = showsProbeRepair(ledger, step);
  const probe = tailProbeOf(ledger, step, laws);
  if (laws.evidence.includes('probe')) noteProbeTimer(ledger, step, laws);
  if (probe !== null) {
    step.tailProbe = probe;
    ledger.phase = 'open';
    ledger.tailProbe = { right: probe.right, isRetransmission: probe.kind === 'retransmission' };
  } else if (first !== undefined && isTimeout(ledger, step, first, laws))
    noteSignal(ledger, step, 'timeout', first, laws);
  else if (first !== undefined && isFastRetransmit(ledger, step, first, laws))
    noteSignal(ledger, step, 'fast', first, laws);
  else if (isRepair) step.bareSignal = 'probe-repair';
  else if (answersEce(ledger, step, laws)) {
    step.bareSignal = 'ece';
    ledger.ecePoint = step.before.max;
    ledger.phase = 'open';
  } else if (joinsFastRecovery(ledger, step, laws)) {
    ledger.phase = 'fast';
    ledger.recoveryPoint = step.before.max;
    ledger.goBackLimit = 0;
  } else if (isUndo(ledger, step, laws) || isExactUndo(ledger, step, laws)) {
    step.isUndo = true;
    step.undone = signalUnderTest(ledger, step, laws);
    // A late verdict restores the window, but does not stop a sender that is still going back.
    const runsOn =
      laws.undo.includes('double') && ledger.phase === 'fast' && ledger.una < ledger.recoveryPoint;
    if (first === undefined && !runsOn) {
      ledger.phase = 'open';
      if (step.dsack === null) ledger.goBackLimit = 0;
    }
  } else if (ledger.phase !== 'open' && isOver(ledger, step, laws)) ledger.phase = 'open';
  if (step.sends.length > 0) noteSends(ledger, step, laws);
}
