import type { ClauseId } from '../../../spec/clauses/index.js';
import { covers } from '../../../spec/ranges.js';
import { MISSES_FOR_LOSS } from '../../../spec/sctp.js';
import type { Act } from '../../../spec/trace.js';
import { sackedEdge } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Sent, Step } from '../ledger/step.js';
import type { Breach } from '../transport.js';
import {
  type Association,
  arm,
  type Chunk,
  chunkAt,
  countInFlight,
  isEarliest,
  outstanding,
  pathOf,
  setMark,
} from './association.js';
import { loadOf } from './ceilings.js';

// Which chunks RFC 9260 takes for lost, and so which acts a step amounts to. SCTP's packets leave one reading.

/** Counts the SACK's miss indications, and returns the chunks that they now show lost (rfc9260/7.2.4/htna). */
function countMisses(association: Association, ledger: Ledger, step: Step, isRecovering: boolean): Chunk[] {
  const { htna, reneged } = association;
  const edge = sackedEdge(ledger);
  const below = isRecovering && step.ackedBytes > 0 ? edge : htna;
  const lost: Chunk[] = [];
  for (const chunk of new Set([...outstanding(association, ledger, edge), ...reneged])) {
    chunk.reports++;
    if (chunk.mark !== null || !(chunk.left < below || reneged.includes(chunk))) continue;
    if (++chunk.misses >= MISSES_FOR_LOSS && !chunk.isFastRetransmitted) lost.push(chunk);
  }
  return lost;
}

/** An undo puts what was marked back in flight (sctp-eifel/5/resume). */
function unmarkAll(association: Association, ledger: Ledger, { before, timeUs }: Step): void {
  for (const chunk of outstanding(association, ledger, before.max)) {
    if (chunk.mark === null) continue;
    const path = pathOf(association, chunk);
    if (path.armedAtUs === null) arm(path, timeUs);
    if (chunk.mark === 'fast') chunk.isFastRetransmitted = false;
    setMark(association, chunk, null);
  }
  for (const path of association.paths) path.isOnePacket = false;
}

function expire(association: Association, ledger: Ledger, step: Step, first: Chunk): void {
  const path = pathOf(association, first);
  const { isProbing } = association;
  path.step.expiredSinceUs = path.armedAtUs ?? 0;
  path.step.isReduced = !isProbing;
  path.armedAtUs = null;
  path.isOnePacket ||= !isProbing;
  step.isTimerDue = true;
  for (const chunk of outstanding(association, ledger, step.before.max))
    if (chunk.path === path.index) setMark(association, chunk, isProbing ? 'probe' : 'timeout');
}

/** The chunks that this step sends again, and that no SACK reports. */
function resentOf(association: Association, { una, sacked }: Ledger, { sends, before }: Step): Chunk[] {
  return sends
    .filter(({ left, right }) => left >= una && left < before.max && !covers(sacked, left, right))
    .map(({ left }) => chunkAt(association, left));
}

/** Marks what the step takes for lost, and returns its acts. Those of our own host are `stated`. */
export function readActs(
  association: Association,
  ledger: Ledger,
  step: Step,
  stated?: readonly Act[],
): Act[] {
  const acts = [...(stated ?? [])];
  const resumes = acts.includes('resume');
  if (ledger.phase !== 'open' && step.ackedBytes > 0 && ledger.una >= ledger.recoveryPoint)
    acts.push('recovered');
  const isRecovering = ledger.phase === 'fast' && !resumes && !acts.includes('recovered');
  if (resumes) unmarkAll(association, ledger, step);
  for (const path of association.paths) {
    path.step.flight = path.flight;
    if (path.step.isTouched && path.flight === 0) path.armedAtUs = null; // R2
  }
  const hasGaps = step.ack !== null && (ledger.sackedBytes > 0 || association.reneged.length > 0);
  const lost = hasGaps ? countMisses(association, ledger, step, isRecovering) : [];
  const resent = resentOf(association, ledger, step);
  if (stated === undefined) {
    // Another sender may count misses more freely than HTNA does, and a capture shows no timers.
    const isMissed = (chunk: Chunk): boolean =>
      chunk.mark === null && chunk.reports >= MISSES_FOR_LOSS && !chunk.isFastRetransmitted;
    const missed = step.kind === 'timer' ? [] : resent.filter(isMissed);
    lost.push(...missed.filter((chunk) => !lost.includes(chunk)));
    const mayExpire =
      step.kind === 'timer' || (step.kind === 'quiet' && !ledger.knows.timers && resent[0]?.mark === null);
    if (missed.length > 0 && !isRecovering) {
      acts.push('fast-recovery');
      // The SACK that showed the others lost can have been a step of its own.
      lost.push(...outstanding(association, ledger, sackedEdge(ledger)).filter(isMissed));
    } else if (missed.length === 0 && resent.length > 0 && mayExpire && !association.isProbing)
      acts.push('timeout');
  }
  const isFast = acts.includes('fast-recovery');
  for (const chunk of isFast && lost.length === 0 ? resent.slice(0, 1) : [])
    pathOf(association, chunk).step.isReduced = true;
  for (const chunk of isFast || isRecovering ? lost : []) {
    pathOf(association, chunk).step.isReduced ||= isFast;
    setMark(association, chunk, 'fast');
    chunk.isFastRetransmitted = true;
  }
  const isProbeAgain = association.isProbing && step.kind !== 'ack' && resent.length > 0;
  if (acts.includes('timeout') || isProbeAgain) {
    const first = resent[0] ?? outstanding(association, ledger, step.before.max)[0];
    if (first !== undefined) expire(association, ledger, step, first);
  }
  return acts;
}

function moveCopy(association: Association, ledger: Ledger, sent: Sent): void {
  const chunk = chunkAt(association, sent.left);
  association.resent.set(sent, { ...chunk });
  if (covers(ledger.sacked, sent.left, sent.right)) return;
  setMark(association, chunk, 'fast');
  pathOf(association, chunk).marked--;
  Object.assign(chunk, { path: sent.event.path ?? 0, mark: null, wasAcked: false, reports: 0, misses: 0 });
}

/** Puts the step's packets in flight, one by one, and sets the ledger's edge to as far as the peer had room. */
export function readSends(association: Association, ledger: Ledger, step: Step): void {
  const { before, timeUs } = step;
  const { paths } = association;
  const hasExpired = paths.some((path) => path.step.expiredSinceUs !== null);
  // A capture sees each SACK before the sender does, so there the most that was ever offered counts.
  const edgeFrom = (max: number): number => {
    association.edge = Math.max(association.edge, max + association.rwnd);
    return ledger.knows.timers ? max + association.rwnd : association.edge;
  };
  let fitted = before.max;
  for (const [index, departure] of association.departures.entries()) {
    const { event, sends } = departure;
    const path = pathOf(association, event);
    const live = sends.filter(({ kind }) => kind !== 'stale');
    const resent = live.filter(({ left }) => left < before.max);
    for (const sent of resent) moveCopy(association, ledger, sent);
    const isForced = index === 0 && resent.length > 0 && (step.signal !== null || hasExpired);
    if (!isForced) path.step.load = loadOf(association, ledger, path, event.length);
    for (const sent of live) {
      sent.isForced = isForced;
      if (sent.left === fitted && sent.right <= edgeFrom(sent.left)) fitted = sent.right;
      if (!covers(ledger.sacked, sent.left, sent.right))
        countInFlight(association, chunkAt(association, sent.left), 1);
    }
    const first = resent[0] && chunkAt(association, resent[0].left);
    if (path.armedAtUs === null || (first !== undefined && isEarliest(association, ledger, first)))
      arm(path, timeUs); // R1
    departure.waiting = paths.reduce((sum, { marked }) => sum + marked, 0);
  }
  const edge = edgeFrom(ledger.max);
  ledger.edge = fitted === ledger.max && edge >= fitted + ledger.mss ? edge : fitted;
}

export function lackOfCause(
  { resent }: Association,
  { sacked }: Readonly<Ledger>,
  sent: Sent,
): Breach | null {
  const { data, mark, reports, misses } = resent.get(sent) as Chunk;
  const what = `TSN ${data.tsn} was`;
  if (covers(sacked, sent.left, sent.right))
    return ['reported', 'rfc9260/7.2.4/third-miss', `${what} resent though a gap block reports it.`];
  if (mark === null && reports >= MISSES_FOR_LOSS && (resent.get(sent) as Chunk).isFastRetransmitted)
    return ['twice', 'rfc9260/7.2.4/5', `${what} fast retransmitted a second time.`];
  if (mark === null && reports < MISSES_FOR_LOSS)
    return ['no-cause', 'rfc9260/7.2.4/1', `${what} resent after ${reports} of 3 misses, and no timeout.`];
  const isByMisses = mark === null || mark === 'fast';
  if (isByMisses && misses < MISSES_FOR_LOSS)
    return ['htna', 'rfc9260/7.2.4/htna', `${what} resent after ${misses} of 3 misses that count by HTNA.`];
  return null;
}

/** Outside Fast Recovery, a third miss calls for its chunk whatever the window. */
export function clauseCalling(association: Association, ledger: Readonly<Ledger>): ClauseId | null {
  const [first] = outstanding(association, ledger, Math.min(ledger.max, ledger.una + 1));
  const isLost = first !== undefined && first.misses >= MISSES_FOR_LOSS;
  const isIgnored =
    isLost && (first.mark === 'fast' ? pathOf(association, first).flight === 0 : !first.isFastRetransmitted);
  return isIgnored ? 'rfc9260/7.2.4/3' : null;
}
