import type { Detection } from '../../../spec/laws.js';
import { seqBefore } from '../../../spec/sequence.js';
import type { DetectorEvidence, Episode, Signal } from '../ledger/account.js';
import { sackedEdge } from '../ledger/evidence.js';
import { hasOnly, type Ledger } from '../ledger/ledger.js';
import type { Sent, Step } from '../ledger/step.js';
import type { Terms } from '../property.js';

// When the ACKs meet the conditions on which a detector's source lets it call a retransmission needless.

const NONE: readonly number[] = [];

/** Whether the sender has one of these detectors, or may have. */
export function mayDetect({ laws, latitude }: Terms, ...ways: readonly Detection[]): boolean {
  return latitude.anyDetector || laws.detection.some((way) => ways.includes(way));
}

/** Whether Eifel decides on the ACK that covers all that was resent (sctp-eifel/4/3), and not on the first. */
export function awaitsCover({ laws }: Terms): boolean {
  return laws.transport === 'sctp' && laws.awaitsCoverAck;
}

/** Spelt out, since a spread is many times slower and this runs for most ACKs. */
function copyOf(was: DetectorEvidence): { -readonly [Key in keyof DetectorEvidence]: DetectorEvidence[Key] } {
  return {
    una: was.una,
    flight: was.flight,
    cwnd: was.cwnd,
    ssthresh: was.ssthresh,
    wasNeeded: was.wasNeeded,
    originalTsval: was.originalTsval,
    resentTsval: was.resentTsval,
    kind: was.kind,
    resentEnd: was.resentEnd,
    resentMax: was.resentMax,
    newAcks: was.newAcks,
    test: was.test,
    testEdge: was.testEdge,
    bundled: was.bundled,
    unreported: was.unreported,
    hasEcho: was.hasEcho,
    wereAcksLost: was.wereAcksLost,
    isProved: was.isProved,
  };
}

/** A segment that times out again keeps its evidence (rfc3522/3.2/2), and is tested anew. */
export function newEvidence(
  { episode, phase }: Readonly<Ledger>,
  { isEcho }: Pick<Step, 'isEcho'>,
  kind: DetectorEvidence['kind'],
  signal: Signal,
): DetectorEvidence {
  const earlier = phase === 'open' || episode?.isUndone ? undefined : episode?.latest;
  if (kind === 'timeout' && earlier?.kind === 'timeout' && earlier.una === signal.una)
    return Object.assign(copyOf(earlier), { test: 'waiting' });
  const mayTest = kind === 'timeout' && !(phase === 'timeout' && earlier?.test === 'off');
  return {
    una: signal.una,
    flight: signal.flight,
    cwnd: signal.cwnd,
    ssthresh: signal.ssthresh,
    wasNeeded: signal.wasNeeded,
    originalTsval: signal.originalTsval,
    resentTsval: signal.resentTsval,
    kind,
    resentEnd: 0,
    resentMax: 0,
    newAcks: 0,
    test: mayTest ? 'waiting' : 'off',
    testEdge: 0,
    bundled: earlier?.bundled ?? NONE,
    unreported: 0,
    hasEcho: isEcho || (earlier?.hasEcho ?? false),
    wereAcksLost: false,
    isProved: earlier?.isProved ?? false,
  };
}

export function withEvidence(episode: Episode, latest: DetectorEvidence): Episode {
  const { fast, timeout, isUndone } = episode;
  return latest === episode.latest ? episode : { fast, timeout, latest, isUndone };
}

export function noteResent(ledger: Ledger, { beginsEpisode, signalSend }: Step, sent: Sent): void {
  const { left, right, event } = sent;
  const { episode } = ledger;
  if (episode === null) return;
  const latest = copyOf(episode.latest);
  latest.unreported++;
  latest.resentMax = Math.max(latest.resentMax, right);
  if (beginsEpisode && sent !== signalSend && event === signalSend?.event && sent.wasNeeded)
    latest.bundled = [...latest.bundled, left];
  else if (latest.bundled.length > 0) latest.bundled = latest.bundled.filter((each) => each !== left);
  if (latest.resentEnd === 0) {
    latest.resentEnd = right;
    latest.resentTsval = event.tsval;
  } else if (left >= latest.resentEnd && latest.newAcks > 0 && !ledger.paces) latest.test = 'off';
  ledger.episode = withEvidence(episode, latest);
}

/** rfc5682/2.1 and 3.1. Returns the next step, or `spurious`. */
function testTimeout(
  was: DetectorEvidence,
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  { laws }: Terms,
): DetectorEvidence['test'] | 'spurious' {
  if (was.test === 'off') return 'off';
  const isBasic = laws.detection.includes('progress');
  const readsSacks = laws.detection.includes('sack-progress');
  const isBySack = ledger.sack && (!isBasic || readsSacks);
  const isAdvance = step.ackedBytes > 0;
  if (was.test === 'waiting') {
    if (!isAdvance)
      return step.isDuplicate && !isBySack && !readsSacks && hasOnly(ledger, 'loss') ? 'off' : 'waiting';
    if (ledger.una < was.resentEnd) return isBySack || !isBasic ? 'waiting' : 'off';
    return ledger.una < ledger.recoveryLimit ? 'testing' : 'off';
  }
  const hasSacks = isBySack && (step.ack?.sack.length ?? 0) > 0;
  if (!isAdvance && !hasSacks) return step.isDuplicate ? 'off' : 'testing';
  const isBeyond = sackedEdge(ledger) > was.testEdge;
  return isBeyond && (!isAdvance || (!isBasic && readsSacks)) ? 'off' : 'spurious';
}

/** Whether this ACK's echo, or its lack of one, says that an original has arrived. */
function echoesOriginal(
  was: DetectorEvidence,
  { una }: Readonly<Ledger>,
  step: Readonly<Step>,
  terms: Terms,
): boolean {
  const { laws } = terms;
  const { tsecr, options } = step.ack ?? {};
  const isFirst = step.ackedBytes > 0 && (awaitsCover(terms) ? una >= was.resentMax : was.newAcks === 0);
  if (isFirst && mayDetect(terms, 'flag') && !terms.latitude.isForeign && !options?.xmitEcho) return true;
  if (tsecr === undefined || was.resentTsval === undefined) return false;
  if (isFirst && laws.detection.includes('original-echo') && tsecr === was.originalTsval) return true;
  const isHeard = isFirst
    ? mayDetect(terms, 'echo', 'any-echo', 'border')
    : laws.detection.includes('any-echo') || laws.detection.includes('border');
  return isHeard && seqBefore(tsecr, was.resentTsval);
}

/** rfc3522/3.2/5 and rfc3708/3/A.1: the first ACK after a timeout covers everything, as when all ACKs were lost. */
function showsLostAcks(
  was: DetectorEvidence,
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  terms: Terms,
): boolean {
  const { before, dsack } = step;
  if (was.kind !== 'timeout' || was.newAcks > 0 || step.ackedBytes === 0 || ledger.una < before.max)
    return false;
  if (mayDetect(terms, 'progress', 'sack-progress', 'border', 'flag', 'any-echo')) return false;
  const isTelling =
    dsack === null
      ? !before.hasSeenDsack && !mayDetect(terms, 'dsack')
      : dsack[0] === before.una && before.sackedBytes === 0;
  return isTelling && hasOnly(ledger, 'ack-loss');
}

/** Follows the latest signal over one ACK. */
export function evidenceAfter(
  episode: Episode,
  ledger: Readonly<Ledger>,
  step: Readonly<Step>,
  terms: Terms,
): DetectorEvidence {
  const was = episode.latest;
  const { dsack } = step;
  if (
    episode.isUndone ||
    (was.newAcks > 2 &&
      was.test === 'off' &&
      dsack === null &&
      ledger.phase === 'open' &&
      step.before.una >= was.resentMax)
  )
    return was;
  let reports = 0;
  for (const [left, right] of step.dsacks)
    if (right > (episode.fast ?? episode.timeout ?? was).una && left < was.resentMax)
      reports += Math.ceil((right - left) / ledger.largestSegment);
  const unreported = Math.max(0, was.unreported - reports);
  const test = testTimeout(was, ledger, step, terms);
  // rfc5682/3.1/3a: a window update need not end the test, whatever SACK blocks it carries.
  const mayIgnore = was.test === 'testing' && step.ackedBytes === 0 && !step.isDuplicate;
  const latest = copyOf(was);
  latest.newAcks = Math.min(3, was.newAcks + Number(step.ackedBytes > 0));
  latest.test = mayIgnore ? 'testing' : test === 'spurious' ? 'off' : test;
  if (was.test === 'waiting') latest.testEdge = Math.max(step.before.max, ledger.recoveryLimit);
  latest.unreported = unreported;
  latest.hasEcho ||= step.isEcho && ledger.phase !== 'open';
  latest.wereAcksLost ||= showsLostAcks(was, ledger, step, terms);
  latest.isProved ||=
    (test === 'spurious' && mayDetect(terms, 'progress', 'sack-progress')) ||
    (reports > 0 && unreported === 0 && mayDetect(terms, 'dsack', 'any-echo')) ||
    echoesOriginal(was, ledger, step, terms);
  return latest;
}
