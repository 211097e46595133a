import { hasEvidence, unovertakenBytes } from './network.js';
import { checkOwed } from './owed.js';
import { breach, brokenMusts, EXPLAINS_STEPS, type Reading } from './reading.js';
import type { Scene } from './scene.js';
import { backOff } from './timer.js';
import { noteReduction } from './verdict.js';

// Each of these is something that the sender may have done at a step. They return null where it cannot have.

/** Lets the first segment be resent once, now or soon. */
export function grantFirst(reading: Reading, { ledger, mss, timeUs }: Scene): void {
  reading.credit = { left: ledger.una, right: ledger.una + mss, atUs: timeUs };
}

/** Lowers ssthresh's ceiling for a loss from a flight of that size. */
export function reduce(reading: Reading, { rules, mss }: Scene, flight: number, heldBytes = 0): void {
  const { decrease = Infinity, avoidance = 'free' } = rules.window ?? {};
  // rfc9438/4.6/reduce lets cwnd stand for the flight.
  const base = avoidance === 'cubic' ? Math.max(flight, reading.cwnd) : flight;
  reading.ssthresh = Math.max(Math.ceil(Math.max(base, 1) * decrease), 2 * mss, heldBytes);
}

/** What a sender that queues its output can take for sent. */
function mostSent({ earnedEdge }: Reading, { step, defers }: Scene): number {
  return defers ? Math.max(step.before.max, earnedEdge) : step.before.max;
}

function begin(before: Reading, scene: Scene, signal: 'fast' | 'timeout'): Reading {
  return {
    ...before,
    reduction: noteReduction(before, scene, signal),
    phase: signal,
    basis: signal,
    act: signal,
    signals: before.signals + 1,
    recover: scene.step.before.max,
    recoverMost: mostSent(before, scene),
    resent: [],
    hasRescued: false,
    spared: null,
    tailProbe: null,
  };
}

/** Whether the sender acts at this step, or may have and keeps the retransmission for later. */
function mayAct(scene: Scene): boolean {
  const { ledger, step, rules } = scene;
  const isFree = rules.recovery === 'time' || rules.recovery === 'any';
  if (isFree ? scene.sends.some(({ kind }) => kind === 'retransmission') : scene.firstResend) return true;
  if (scene.showsWindow && (ledger.ssthresh !== step.before.ssthresh || ledger.cwnd !== step.before.cwnd))
    return true;
  const isFresh = step.kind === 'ack' && (scene.duplicates <= 3 || (ledger.sack && ledger.sackDupAcks <= 3));
  return isFresh && (scene.defers || rules.reducesGradually);
}

/** rfc6582/3.2/2 and rfc6675/5.1/timeout. On the very point, a segment that is lost excuses it. */
function isBarred({ barrier }: Reading, scene: Scene): boolean {
  const { rules, ledger } = scene;
  if (!rules.checksRecover) return false;
  return (
    ledger.una < barrier || (ledger.una === barrier && rules.recovery === 'newreno' && !scene.isFirstLost)
  );
}

export function enterFast(before: Reading, scene: Scene): Reading | null {
  const { ledger, step, rules, mss } = scene;
  const isLate = step.kind !== 'ack' && scene.timeUs - scene.heardAtUs > scene.patienceUs;
  const isFree = rules.recovery === 'time' || rules.recovery === 'any';
  if ((!isFree && (isLate || before.phase === 'fast')) || !mayAct(scene) || !hasEvidence(scene)) return null;
  // Within a recovery, only a sender with a window to show can be seen to begin another.
  const isNews = ledger.ssthresh < step.before.ssthresh || ledger.una >= before.recover;
  if (isFree && before.phase === 'fast' && !isNews) return null;
  const reading = begin(before, scene, 'fast');
  if (isBarred(before, scene)) {
    const isRepeat = (scene.firstResend?.right ?? Infinity) <= before.goBackEdge;
    const hasJumped = ledger.ssthresh !== step.before.ssthresh && !Number.isNaN(ledger.ssthresh);
    if (!isRepeat && !hasJumped && before.goBackLimit > ledger.una) return null;
    if (step.kind !== 'ack' || (scene.firstResend === undefined && !hasJumped)) return null;
    const message = `The duplicates for ${scene.seq(ledger.una)} do not go beyond ${scene.seq(before.barrier)}, the end of what the last timeout left outstanding, yet they started a fast recovery.`;
    const clause = rules.recovery === 'sack' ? 'rfc6675/5.1/timeout' : 'rfc6582/3.2/2';
    breach(reading, scene, 'one-reduction-per-flight/same-flight', clause, message);
  }
  reduce(reading, scene, reading.recoverMost - ledger.una - (scene.defers ? 0 : before.limitedBytes));
  const ssthresh = scene.showsWindow ? Math.min(ledger.ssthresh, reading.ssthresh) : reading.ssthresh;
  reading.cwnd = ssthresh + Math.max(3, scene.duplicates, ledger.sackDupAcks) * mss;
  if (rules.reducesGradually) {
    reading.share = Math.min(1, ssthresh / Math.max(mss, unovertakenBytes(reading, scene)));
    reading.quotaBytes = step.ackedBytes + step.sackedBytes + 2 * mss;
  }
  grantFirst(reading, scene);
  return reading;
}

export function timeOut(before: Reading, scene: Scene): Reading | null {
  const { ledger, step, rules, mss, defers } = scene;
  // A timeout that only queues its segment leaves no mark, and any later input can let that go.
  const isOld = scene.timeUs - scene.firstSentAtUs >= scene.conditions.rttUs;
  const isBelated = defers && !scene.showsWindow && scene.firstResend !== undefined && isOld;
  if ((step.kind !== 'timer' && !isBelated) || scene.flight === 0) return null;
  const lossBytes = (rules.window?.lossSegments ?? Infinity) * mss;
  const isResent = scene.firstResend !== undefined && (defers || scene.firstResend === scene.sends[0]);
  const isSilent = scene.showsWindow
    ? ledger.cwnd <= mss && (defers || ledger.cwnd < step.before.cwnd)
    : defers && scene.timeUs - scene.stirredAtUs > scene.patienceUs / 2;
  if (!isSilent && !isResent) return null;
  const reading = begin(before, scene, 'timeout');
  checkOwed(before, reading, scene);
  if (
    before.backoff.una === ledger.una &&
    before.phase === 'timeout' &&
    rules.holdsSsthresh &&
    rules.window
  ) {
    const message = `This segment has timed out before, so ssthresh stays at ${step.before.ssthresh}, but it fell to ${ledger.ssthresh}.`;
    if (
      ledger.ssthresh < step.before.ssthresh &&
      !scene.sends.every(({ earlierCopies }) => earlierCopies < 2)
    )
      breach(reading, scene, 'one-reduction-per-flight/second-timeout', 'rfc5681/3.1/hold-ssthresh', message);
  }
  backOff(reading, scene, before.phase);
  // An early timeout can pass for a late fast retransmit, until the sender goes back.
  if (isResent && brokenMusts(reading) > 0 && before.stepsLeft === 0) reading.stepsLeft = EXPLAINS_STEPS;
  reduce(reading, scene, reading.recoverMost - ledger.una, before.phase === 'open' ? 0 : before.ssthresh);
  reading.cwnd = lossBytes;
  reading.barrier = reading.recover;
  reading.goBackEdge = ledger.una;
  reading.goBackLimit = reading.recoverMost;
  reading.owed = null;
  reading.limitedBytes = 0;
  grantFirst(reading, scene);
  return reading;
}

/** rfc8985/7.3: with SACK, one segment at the very end may go on a timer, at no cost. */
export function probeTail(before: Reading, scene: Scene): Reading | null {
  const { ledger, step, sends, rules } = scene;
  const [sent] = sends;
  if (sent === undefined || sends.length > 1 || step.kind !== 'timer' || !ledger.sack) return null;
  const isAtEnd = sent.right >= step.before.max && sent.right - sent.left <= scene.mss;
  const isOpen = before.phase === 'open' || rules.recovery === 'any';
  const isPaced =
    scene.defers && !rules.probesTail && scene.timeUs - scene.stirredAtUs < scene.conditions.rttUs / 2;
  if (!isAtEnd || !isOpen || isPaced || scene.flight === 0) return null;
  // Only a new ACK makes room for another.
  if (before.tailProbe !== null && scene.heardAtUs < before.recoveringAtUs) return null;
  const tailProbe = { right: sent.right, wasNeeded: sent.wasNeeded && sent.kind === 'retransmission' };
  return { ...before, act: 'probe', tailProbe, recoveringAtUs: scene.timeUs };
}
