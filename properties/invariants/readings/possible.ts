import type { Laws } from '../../../spec/laws.js';
import type { Act } from '../../../spec/trace.js';
import { patienceUs, shortestRtoUs } from '../latitude.js';
import { hasLossEvidence, showsLostCopy } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { firstResendOf, flightOf, probeOf, type Sent, type Step } from '../ledger/step.js';
import type { Terms } from '../property.js';
import { evidenceAfter } from './detectors.js';
import { worthBytes } from './growth.js';
import { endsRecovery, mayEstimate } from './stated.js';

// What someone else's sender can have done at a step. Nothing here judges: a list is left out only where no sign
// of it shows, or where it could explain nothing that the others do not.

type Acts = readonly Act[];

const isResend = ({ kind }: Sent): boolean => kind === 'retransmission';

/** Whether the recovery goes on after this ACK, ends with it, or may do either. */
function endings(ledger: Readonly<Ledger>, step: Readonly<Step>, { laws, latitude }: Terms): Acts[] {
  const { phase, una, recoveryLimit } = ledger;
  if (phase !== 'fast' || step.ackedBytes === 0)
    return [endsRecovery(ledger, step, laws) ? ['recovered'] : []];
  // Some stacks stay until an ACK goes beyond the recovery point, which RFC 6582 rules out.
  const mayStay = latitude.anyRecovery
    ? una <= recoveryLimit
    : laws.recoversWholeFlight && una < recoveryLimit;
  const mayLeave = latitude.anyRecovery || endsRecovery(ledger, step, laws);
  return [...(mayLeave ? [['recovered'] as const] : []), ...(mayStay ? [[]] : [])];
}

function mayUndo(ledger: Readonly<Ledger>, step: Readonly<Step>, terms: Terms): boolean {
  const { episode, phase, cwnd, ssthresh } = ledger;
  const { before, dsack } = step;
  if (step.ack === null || episode === null || episode.isUndone) return false;
  if (ssthresh > before.ssthresh) return true;
  if (terms.laws.undo.length === 0) return false;
  const isNews = step.ackedBytes > 0 || dsack !== null || (phase === 'timeout' && step.sackedBytes > 0);
  if (!isNews || (phase === 'open' && episode.latest.newAcks >= 2 && dsack === null)) return false;
  const { isProved, wasNeeded, newAcks } = evidenceAfter(episode, ledger, step, terms);
  // A false undo in hiding is followed only as the cause of what comes later.
  if (!ledger.knows.window)
    return isProved || !wasNeeded || (!terms.latitude.anyDetector && (dsack !== null || phase === 'timeout'));
  const hasJumped =
    ssthresh < before.ssthresh ||
    cwnd < before.cwnd ||
    cwnd > before.cwnd + Math.min(worthBytes(ledger, step, terms), ledger.mss);
  // A response can call a recovery off, and give nothing back.
  return (isProved || !wasNeeded) && (hasJumped || (phase !== 'open' && (isProved || newAcks < 3)));
}

function undos(ledger: Readonly<Ledger>, ending: Acts): Acts[] {
  const { phase } = ledger;
  // After a late verdict the recovery can run on.
  const mayRunOn = (phase !== 'open' && ending.length === 0) || ledger.goBackLimit > ledger.una;
  return mayRunOn
    ? [
        [...ending, 'resume'],
        [...ending, 'undo'],
      ]
    : [[...ending, 'resume']];
}

/** Whether a loss shows that the recovery under way has not yet answered (rfc8985/9.3/lost-retransmission). */
function showsFurtherLoss(ledger: Readonly<Ledger>, step: Readonly<Step>, { decrease }: Laws): boolean {
  const { ssthresh, mss, recoveryPoint, signalAtUs } = ledger;
  const isNews = (sent: Sent): boolean =>
    isResend(sent) &&
    (sent.left >= recoveryPoint || (sent.earlierCopies > 1 && sent.lastSentAtUs >= signalAtUs));
  if (ledger.knows.window && ssthresh !== step.before.ssthresh) return true;
  // A cut to the floor, or from a flight that the receive window holds still, leaves ssthresh as it was.
  const mayHide =
    !(ssthresh > 2 * mss) ||
    decrease === null ||
    Math.abs(decrease * flightOf(ledger, step) - ssthresh) <= mss;
  return mayHide && (step.overtakesResend || step.sends.some(isNews));
}

function mayEnterFast(ledger: Readonly<Ledger>, step: Readonly<Step>, acts: Acts, terms: Terms): boolean {
  const { laws, latitude } = terms;
  const { before } = step;
  const isByTime = laws.evidence.includes('time');
  const phase = acts.includes('recovered') || acts.includes('resume') ? 'open' : ledger.phase;
  const isLate = step.kind !== 'ack' && step.timeUs - ledger.heardAtUs > patienceUs(ledger, latitude);
  if (!isByTime && (isLate || phase === 'fast')) return false;
  // A sender takes what waits in its queue for outstanding.
  if (flightOf(ledger, step) === 0) return ledger.paces && ledger.mostDupAcks >= laws.dupThresh;

  const isResent = isByTime ? step.sends.some(isResend) : firstResendOf(ledger, step) !== undefined;
  const hasMoved =
    ledger.knows.window && (ledger.ssthresh !== before.ssthresh || ledger.cwnd !== before.cwnd);
  const isNews = step.sackedBytes > 0 || step.mayBeDuplicate || step.acksRetransmission;
  const isFresh = isNews && (ledger.mostDupAcks <= 3 || (ledger.sack && ledger.sackDupAcks <= 3));
  const mayWait = (ledger.paces || laws.reducesGradually) && (isFresh || step.isTimerDue);
  if (!(isResent || hasMoved || mayWait || step.overtakesResend) || !hasLossEvidence(ledger, step, laws))
    return false;
  if (phase === 'open' || ledger.una >= ledger.recoveryPoint) return true;
  if (phase === 'timeout' && latitude.anyRecovery && ledger.mostDupAcks >= laws.dupThresh) return true;
  if (isByTime) return showsFurtherLoss(ledger, step, laws);
  // Going back explains the segment that comes next in order.
  const isRepeat = (firstResendOf(ledger, step)?.right ?? Number.POSITIVE_INFINITY) <= ledger.goBackEdge;
  return (
    !laws.recoversWholeFlight ||
    laws.liftsRecoverCheck ||
    isRepeat ||
    (ledger.knows.window && ledger.ssthresh !== before.ssthresh)
  );
}

/** Whether one of the sender's timers can have run at this step. */
function mayBeTimer({ knows }: Readonly<Ledger>, { isTimerDue }: Readonly<Step>): boolean {
  return isTimerDue || !knows.timers;
}

/** A timeout in the very instant of another input is taken for one only if an RTO can have passed. */
function hasWaited(ledger: Readonly<Ledger>, { kind, timeUs, sends, before }: Readonly<Step>): boolean {
  if (kind === 'timer' || kind === 'quiet' || sends[0]?.kind === 'stale') return true;
  const sentAtUs = ledger.pieces[ledger.head]?.firstSentAtUs ?? timeUs;
  const isRepeat = ledger.phase === 'timeout' && ledger.episode?.latest.una === before.una;
  return timeUs - (isRepeat ? ledger.signalAtUs : sentAtUs) >= shortestRtoUs(ledger) - ledger.leastRttUs;
}

function mayTimeOut(ledger: Readonly<Ledger>, step: Readonly<Step>, { latitude }: Terms): boolean {
  const { paces, knows } = ledger;
  const first = firstResendOf(ledger, step);
  if (step.before.max === step.before.una || !hasWaited(ledger, step)) return false;
  // A timeout that only queues its segment leaves no mark, and any later input can let that go.
  if (paces && !knows.window && first !== undefined && step.timeUs - first.firstSentAtUs >= latitude.rttUs)
    return true;
  if (!mayBeTimer(ledger, step)) return false;
  if (step.kind !== 'timer' && step.sends[0]?.kind === 'stale') return true;
  if (first !== undefined && (paces || step.kind !== 'timer' || first === step.sends[0])) return true;
  if (knows.window) return ledger.cwnd <= ledger.mss && (paces || ledger.cwnd < step.before.cwnd);
  return paces && step.timeUs - step.previousAtUs > patienceUs(ledger, latitude) / 2;
}

/** rfc8985/7.3: one segment at the very end, on a timer. */
function mayProbe(ledger: Readonly<Ledger>, step: Readonly<Step>, { laws, latitude }: Terms): boolean {
  const sent = probeOf(step);
  if (sent === undefined || !laws.evidence.includes('probe') || step.before.max === step.before.una)
    return false;
  const isAlone = step.sends.length === 1 || step.kind !== 'timer';
  const isAtEnd = sent.right >= step.before.max && sent.right - sent.left <= ledger.mss;
  const isPaced =
    ledger.paces &&
    !latitude.claimsProbes &&
    step.timeUs - step.previousAtUs < latitude.rttUs / 2 &&
    sent.kind === 'new';
  const isOpen = ledger.phase === 'open' || latitude.anyRecovery;
  const isSilent =
    step.kind === 'timer' ||
    step.kind === 'quiet' ||
    (step.kind === 'write' && (isResend(sent) || step.isTimerDue)) ||
    (step.ackedBytes === 0 && step.timeUs - step.before.sentAtUs > ledger.leastRttUs);
  return isAlone && isAtEnd && isOpen && !isPaced && isSilent && mayBeTimer(ledger, step);
}

/** Every list of acts that the step can stand for. */
export function possibleActs(ledger: Readonly<Ledger>, step: Readonly<Step>, terms: Terms): Acts[] {
  const { laws } = terms;
  const { tailProbe } = ledger;
  const isEstimate = mayEstimate(ledger, step, laws) && !(ledger.ssthresh === step.before.ssthresh);
  const mayReduce =
    step.isEcho ||
    (step.ack !== null && tailProbe?.isRetransmission && ledger.una >= tailProbe.right) ||
    (laws.evidence.includes('time') && ledger.ssthresh < step.before.ssthresh && showsLostCopy(ledger, step));
  const answersEcho = step.isEcho && ledger.phase === 'open' && ledger.ssthresh < step.before.ssthresh;
  const undoes = mayUndo(ledger, step, terms);
  const timesOut = mayTimeOut(ledger, step, terms);
  const probes = mayProbe(ledger, step, terms);
  const all: Acts[] = [];
  for (const ending of endings(ledger, step, terms)) {
    for (const heard of [ending, ...(undoes ? undos(ledger, ending) : [])]) {
      if (isEstimate) all.push([...heard, 'estimate']);
      else if (!answersEcho) all.push(heard);
      if (mayReduce) all.push([...heard, 'reduction']);
      if (mayEnterFast(ledger, step, heard, terms)) all.push([...heard, 'fast-recovery']);
      if (timesOut) all.push([...heard, 'timeout']);
      if (probes) all.push([...heard, 'probe']);
    }
  }
  if (laws.joinsFastRecovery && ledger.phase === 'timeout' && step.isDuplicate)
    all.push(['resume', 'fast-recovery']);
  return all;
}
