import type { Act } from '../../../spec/trace.js';
import type { DetectorEvidence, Episode, Signal } from '../ledger/account.js';
import { sackedEdge, showsLostCopy } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { answersReport } from '../ledger/notices.js';
import { isFirstLost } from '../ledger/pieces.js';
import { isPolled, probeOf, type Sent, type Step } from '../ledger/step.js';
import type { PropertyContext } from '../property.js';
import { deflate, testEnd } from './ceilings.js';
import { evidenceAfter, newEvidence, noteResent, withEvidence } from './detectors.js';

type Terms = Pick<PropertyContext, 'laws' | 'latitude' | 'transport'>;

// What each act does to the account. Whether it was lawful is for the rules to say.

/** Follows a probe to its outcome (rfc8985/7.4.2). */
export function probeOutcomeOf(
  { tailProbe, una }: Readonly<Ledger>,
  step: Readonly<Step>,
): Step['probeOutcome'] {
  const { ack } = step;
  if (tailProbe === null || ack === null || una < tailProbe.right) return null;
  if (!tailProbe.isRetransmission || step.dsack?.[1] === tailProbe.right) return 'needless';
  if (una > tailProbe.right) return 'repaired';
  const isBareDuplicate = step.ackedBytes === 0 && ack.sack.length === 0 && ack.length === 0;
  return isBareDuplicate && step.repeatsLastAck ? 'needless' : null;
}

function beginReading(ledger: Ledger, step: Step, acts: readonly Act[]): void {
  const { before } = step;
  before.phase = ledger.phase;
  before.episode = ledger.episode;
  before.tailProbe = ledger.tailProbe;
  before.recoveryPoint = ledger.recoveryPoint;
  before.reducedEdge = ledger.reducedEdge;
  before.ecePoint = ledger.ecePoint;
  before.signalAtUs = ledger.signalAtUs;
  before.resentEdge = ledger.resentEdge;
  before.newSegments = ledger.newSegments;
  before.limitedBytes = ledger.limitedBytes;
  step.signal = null;
  step.signalSend = null;
  step.beginsEpisode = false;
  step.tailProbe = null;
  step.probeOutcome = probeOutcomeOf(ledger, step);
  step.bareSignal = null;
  step.isEstimate = acts.includes('estimate');
  step.isUndo = acts.includes('undo') || acts.includes('resume');
  step.givesBack = false;
  step.undone = null;
  if (step.probeOutcome !== null) ledger.tailProbe = null;
  if (step.ackedBytes > 0) ledger.limitedBytes = 0;
}

/** Lets the first segment be resent once, now or soon. */
function force(ledger: Ledger, { timeUs }: Step): void {
  ledger.forced = { left: ledger.una, right: ledger.una + ledger.mss, sinceAtUs: timeUs };
}

function leaveRecovery(ledger: Ledger, step: Step): void {
  ledger.phase = 'open';
  ledger.unsettledEdge = Math.max(step.before.max, ledger.recoveryLimit);
}

function takeAck(ledger: Ledger, step: Step, acts: readonly Act[], terms: Terms): void {
  const { episode } = ledger;
  if (episode !== null) ledger.episode = withEvidence(episode, evidenceAfter(episode, ledger, step, terms));
  const isOver = ledger.phase !== 'open' && acts.includes('recovered');
  terms.transport.ceilings.acknowledge(ledger, step, isOver, terms);
  if (isOver) leaveRecovery(ledger, step);
  else if (ledger.phase === 'fast' && step.ackedBytes > 0) force(ledger, step);
}

/** A verdict on the first new ACK is about whatever began the recovery (rfc3522/3.2/6). */
function signalUnderTest(
  { fast, timeout }: Episode,
  { before }: Step,
  { laws, transport }: Terms,
): Signal | null {
  const isOnFast =
    transport.joinsSignals ||
    laws.undo.includes('double') ||
    (fast?.una === before.una && laws.undo.includes('restore'));
  return isOnFast ? (fast ?? timeout) : (timeout ?? fast);
}

function undo(ledger: Ledger, step: Step, acts: readonly Act[], terms: Terms): void {
  const { episode } = ledger;
  const { ceilings } = terms.transport;
  const resumes = acts.includes('resume');
  if (resumes && ledger.phase === 'fast' && terms.laws.accounting === 'inflation')
    deflate(ledger, step, terms);
  // A further reduction hides what was given back. One that takes the place of a timeout's gives nothing.
  const isCutAgain = acts.includes('fast-recovery') || acts.includes('timeout');
  const joins = terms.laws.joinsFastRecovery && ledger.phase === 'timeout';
  step.givesBack = isCutAgain ? !joins : ceilings.showsUndo(ledger, step);
  step.undone = episode === null || episode.isUndone ? null : signalUnderTest(episode, step, terms);
  if (episode !== null && step.undone !== null) {
    step.evidence = episode.latest;
    ceilings.restore(ledger, step, episode, terms);
    if (step.givesBack || isCutAgain) ledger.episode = { ...episode, isUndone: true };
  }
  ledger.reducedEdge = -1;
  if (!resumes) return;
  leaveRecovery(ledger, step);
  ledger.goBackLimit = 0;
}

function reduce(ledger: Ledger, step: Step, terms: Terms): void {
  const { isEcho } = step;
  const mayHaveRepaired =
    step.before.tailProbe?.isRetransmission && ledger.una >= step.before.tailProbe.right;
  step.bareSignal = isEcho
    ? 'ece'
    : mayHaveRepaired
      ? 'probe-repair'
      : showsLostCopy(ledger, step)
        ? 'lost-copy'
        : 'none';
  if (isEcho) ledger.ecePoint = step.before.max;
  else ledger.tailProbe = null;
  terms.transport.ceilings.reduce(ledger, step, terms);
}

function episodeWith(ledger: Ledger, latest: DetectorEvidence, { laws, transport }: Terms): Episode {
  const { episode } = ledger;
  // A loss that is found by time can be a further signal of the same recovery.
  const goesOn =
    ledger.phase !== 'open' &&
    (latest.kind === 'timeout' || laws.evidence.includes('time') || transport.joinsSignals);
  const earlier = goesOn && !episode?.isUndone ? episode : null;
  return {
    fast: earlier?.fast ?? (latest.kind === 'fast' && earlier === null ? latest : null),
    timeout: earlier?.timeout ?? (latest.kind === 'timeout' ? latest : null),
    latest,
    isUndone: false,
  };
}

function signal(ledger: Ledger, step: Step, kind: 'fast' | 'timeout', terms: Terms): void {
  const { before, sends } = step;
  const resent = sends.find(
    (sent) => sent.kind === 'retransmission' && !answersReport(sent, step, terms.laws),
  );
  const isSameEpisode = ledger.phase !== 'open' || ledger.una < ledger.recoveryPoint;
  const latest = newEvidence(ledger, step, kind, {
    una: ledger.una,
    flight: terms.transport.flightOf(ledger, step),
    cwnd: before.cwnd,
    ssthresh: before.ssthresh,
    wasNeeded: resent?.wasNeeded ?? isFirstLost(ledger, step),
    originalTsval: ledger.pieces[ledger.head]?.firstTsval,
    resentTsval: resent?.event.tsval,
  });
  step.signal = kind;
  step.signalSend = resent ?? null;
  step.beginsEpisode = ledger.phase === 'open';
  ledger.recoveryLimit = Math.max(
    isPolled(step) ? ledger.max : before.max,
    ledger.paces ? ledger.earnedEdge : 0,
  );
  terms.transport.ceilings.cut(ledger, step, isSameEpisode && ledger.episode?.isUndone === false, terms);
  ledger.episode = episodeWith(ledger, latest, terms);
  ledger.phase = kind;
  ledger.recoveryPoint = before.max;
  ledger.reducedEdge = before.max;
  ledger.signalAtUs = step.timeUs;
  ledger.signalSendId = ((resent ?? sends[0])?.event.id ?? ledger.lastSendId + 1) - 1;
  ledger.tailProbe = null;
  ledger.resentBytes = 0;
  ledger.resentEdge = ledger.una;
  ledger.newSegments = 0;
  ledger.rescuedEdge = 0;
  force(ledger, step);
  if (kind === 'fast') return;
  ledger.goBackEdge = ledger.una;
  ledger.goBackLimit = ledger.recoveryLimit;
  ledger.limitedBytes = 0;
}

function spendsForce(ledger: Ledger, step: Step, { left, right }: Sent): boolean {
  const { forced, una } = ledger;
  if (forced === null || left >= forced.right || right <= forced.left) return false;
  const isLater = forced.sinceAtUs < step.timeUs;
  // A segment that starts earlier was queued for an earlier ACK, and this one's is still to come.
  if (ledger.paces && left < forced.left && left < una) return true;
  // What is left of it is for a segment that is cut in two, at once.
  if (forced.left > una && (isLater || right > forced.right)) return false;
  ledger.forced = right < forced.right ? { left: right, right: forced.right, sinceAtUs: step.timeUs } : null;
  return true;
}

function noteRetransmission(ledger: Ledger, step: Step, sent: Sent, { laws }: Terms): void {
  // By time, the segment that a recovery begins with can be any.
  const isOpening = ledger.phase === 'fast' && ledger.resentBytes === 0 && laws.evidence.includes('time');
  sent.isForced = spendsForce(ledger, step, sent) || isOpening;
  const isInOrder = sent.right > ledger.goBackEdge && sent.left < ledger.goBackLimit;
  sent.isGoBack = isInOrder && sent !== step.signalSend;
  if (isInOrder && !(sent.isForced && ledger.phase === 'fast')) ledger.goBackEdge = sent.right;
  const mayRescue =
    !sent.isForced || (ledger.sack && laws.evidence.includes('sack') && sent !== step.signalSend);
  const isRescue = ledger.phase === 'fast' && mayRescue && sent.left >= sackedEdge(ledger);
  if (!isRescue || sent.isGoBack) ledger.resentEdge = Math.max(ledger.resentEdge, sent.right);
  else if (sent.wasOvertaken) ledger.rescuedEdge = sent.right;
  ledger.resentBytes += sent.right - sent.left;
  noteResent(ledger, step, sent);
}

function noteSends(ledger: Ledger, step: Step, terms: Terms): void {
  const { laws } = terms;
  for (const sent of step.sends) {
    sent.isForced = false;
    sent.isGoBack = false;
    if (sent === step.tailProbe || answersReport(sent, step, laws)) continue;
    if (sent.kind === 'retransmission') noteRetransmission(ledger, step, sent, terms);
    if (sent.kind !== 'new') continue;
    if (ledger.phase === 'timeout' && sent.right <= testEnd(ledger, laws))
      ledger.goBackLimit = Math.max(ledger.goBackLimit, sent.right);
    // RFC 8985 has no limited transmit: what SACKs make room for may be counted as part of the flight.
    const isLimited = step.isDuplicate && !(terms.latitude.isForeign && laws.evidence.includes('time'));
    if (ledger.phase !== 'open') ledger.newSegments++;
    else if (isLimited && sent.left - ledger.una >= ledger.cwnd)
      ledger.limitedBytes += sent.right - sent.left;
  }
}

/** Takes the step for these acts, and moves the account on. */
export function takeActs(ledger: Ledger, step: Step, acts: readonly Act[], terms: Terms): void {
  beginReading(ledger, step, acts);
  terms.transport.ceilings.begin(ledger, step, terms);
  if (step.ack !== null) takeAck(ledger, step, acts, terms);
  if (acts.length > 0) {
    if (step.isUndo) undo(ledger, step, acts, terms);
    if (acts.includes('reduction')) reduce(ledger, step, terms);
    if (acts.includes('fast-recovery')) signal(ledger, step, 'fast', terms);
    if (acts.includes('timeout')) signal(ledger, step, 'timeout', terms);
    const sent = probeOf(step);
    if (acts.includes('probe') && sent !== undefined) {
      step.tailProbe = sent;
      ledger.tailProbe = { right: sent.right, isRetransmission: sent.kind === 'retransmission' };
    }
  }
  if (step.sends.length > 0) noteSends(ledger, step, terms);
}

/** Once the rules have seen the step: forgets what `una` has passed, so that accounts that now agree are alike. */
export function settle(ledger: Ledger, step: Step, terms: Terms): void {
  const { una } = ledger;
  terms.transport.ceilings.settle(ledger, step, terms);
  if (ledger.phase !== 'open') {
    ledger.recoveringAtUs = step.timeUs;
    ledger.troubleEdge = ledger.max;
  }
  if (ledger.reducedEdge < una) ledger.reducedEdge = -1;
  if (ledger.rescuedEdge <= una) ledger.rescuedEdge = 0;
  if (ledger.forced !== null && ledger.forced.right <= una) ledger.forced = null;
  if (ledger.goBackLimit > una) return;
  ledger.goBackEdge = 0;
  ledger.goBackLimit = 0;
}
