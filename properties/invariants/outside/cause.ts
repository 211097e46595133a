import { addRange, bytesWithin, covers } from '../../../spec/ranges.js';
import { formatCount } from '../../../spec/units.js';
import { sackedEdge } from '../ledger/evidence.js';
import type { Sent } from '../ledger/ledger.js';
import { breach, type Reading } from './reading.js';
import type { Scene } from './scene.js';
import { noteResent } from './verdict.js';

const NO_CAUSE = 'retransmit-has-cause/no-cause';

function spendsCredit(reading: Reading, { left, right }: Sent, scene: Scene): boolean {
  const { credit } = reading;
  if (credit === null || left >= credit.right || right <= credit.left) return false;
  if (scene.step.kind !== 'ack' && scene.timeUs - credit.atUs > scene.patienceUs) return false;
  // A segment that starts earlier was queued for an earlier ACK, and this one's is still to come.
  if (scene.defers && left < credit.left && left < scene.ledger.una) return true;
  // What is left of it is for a segment that is cut in two, at once.
  if (credit.left > scene.ledger.una && (credit.atUs < scene.timeUs || right > credit.right)) return false;
  reading.credit = right < credit.right ? { ...credit, left: right, atUs: scene.timeUs } : null;
  return true;
}

/** Whether it holds a byte that this recovery has not resent. */
function isFresh({ resent }: Reading, { left, right }: Sent): boolean {
  return bytesWithin(resent, left, right) < right - left;
}

/** rfc6675/4/next-seg-1 to 4, and a retransmission that later data has overtaken. */
function isHole(reading: Reading, sent: Sent, scene: Scene): boolean {
  const { ledger } = scene;
  const isSure = !scene.struck.includes('renege') && !scene.struck.includes('ack-reorder');
  if (covers(ledger.sacked, sent.left, sent.right)) return !isSure;
  if (sent.left < sackedEdge(ledger) && (isFresh(reading, sent) || sent.wasOvertaken)) return true;
  if (reading.hasRescued) return false;
  reading.hasRescued = true;
  return true;
}

function hasCause(reading: Reading, sent: Sent, scene: Scene): boolean {
  const { rules, ledger, step } = scene;
  const isPrompt = step.kind !== 'timer' || scene.timeUs - scene.stirredAtUs <= scene.patienceUs;
  const isFree = rules.recovery === 'time' || rules.recovery === 'any';
  if (rules.hasOwnReasons && isPrompt) return true;
  if (isFree && ledger.sack && sent.wasOvertaken && reading.phase !== 'open') return true;
  if (!isPrompt && reading.act !== 'timeout') return false;
  if (sent.right > reading.goBackEdge && sent.left < reading.goBackLimit) return true;
  // What a sender has queued goes out whatever it has learnt since.
  const isQueued = scene.defers && scene.timeUs - reading.recoveringAtUs <= scene.patienceUs;
  if (isQueued && (sent.earlierCopies === 1 || sent.left > ledger.una || isFresh(reading, sent))) return true;
  if (rules.recovery === 'any')
    return reading.phase === 'fast' && (step.kind !== 'timer' || sent.left > ledger.una);
  return reading.phase !== 'open' && rules.recovery === 'sack' && isHole(reading, sent, scene);
}

function complain(reading: Reading, sent: Sent, scene: Scene): void {
  const { ledger, rules } = scene;
  const what = `The segment at ${scene.seq(sent.left)} was resent`;
  if (reading.spared !== null && sent.left < reading.spared.edge) {
    const message = `${what}, though the ACKs had shown that the timeout was needless.`;
    breach(reading, scene, 'spurious-detected/go-back-n', reading.spared.clause, message);
  } else if (rules.recovery === 'time') {
    const message = `${what}, though nothing that was sent after it had been reported.`;
    breach(reading, scene, NO_CAUSE, 'rfc8985/6.2/5', message);
  } else if (reading.phase === 'fast' && rules.recovery === 'sack') {
    const message = `${what}, though it is no hole that this recovery has yet to fill.`;
    breach(reading, scene, NO_CAUSE, 'rfc6675/4/next-seg-5', message);
  } else if (scene.step.kind === 'timer') {
    const message = `${what} on a timer, but the first unacknowledged one is at ${scene.seq(ledger.una)}.`;
    breach(reading, scene, NO_CAUSE, 'rfc6298/5.4', message);
  } else if (reading.phase === 'open' && sent.left <= ledger.una) {
    const message = `${what} with no timeout, after ${formatCount(scene.duplicates, 'duplicate ACK')}; it takes 3.`;
    breach(reading, scene, NO_CAUSE, 'rfc5681/2/duplicate-ack', message);
  } else {
    const message = `${what} with no timeout and no new sign of its loss.`;
    breach(reading, scene, NO_CAUSE, 'rfc5681/3.2/3', message);
  }
}

/** Checks that a retransmission has a cause. True if it may go whatever the window. */
export function checkCause(reading: Reading, sent: Sent, scene: Scene): boolean {
  if (sent.kind === 'stale') {
    const message = `The segment at ${scene.seq(sent.left)} was resent, though it is acknowledged.`;
    if (sent.right - sent.left > 1 && !scene.defers)
      breach(reading, scene, 'retransmit-has-cause/acknowledged', 'rfc6298/5.4', message);
    return true;
  }
  const isByTime = scene.rules.recovery === 'time' && reading.phase === 'fast';
  // Behind a hidden window, any loss that is found by time may have begun another recovery.
  const mayReenter = isByTime && !scene.showsWindow;
  if (mayReenter) reading.recoverMost = Math.max(reading.recoverMost, scene.step.before.max);
  const isOpening = (isByTime && reading.resent.length === 0) || (mayReenter && sent === scene.sends[0]);
  const isFirst = spendsCredit(reading, sent, scene);
  if (!isFirst && !hasCause(reading, sent, scene)) complain(reading, sent, scene);
  if (sent.left < reading.goBackLimit && (!isFirst || reading.phase !== 'fast'))
    reading.goBackEdge = Math.max(reading.goBackEdge, sent.right);
  const resent = [...reading.resent];
  addRange(resent, sent.left, sent.right);
  reading.resent = resent;
  if (reading.reduction !== null) reading.reduction = noteResent(reading.reduction, sent, scene);
  return isFirst || isOpening;
}
