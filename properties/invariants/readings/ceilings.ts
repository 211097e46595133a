import { initialWindowBytes, type Laws } from '../../../spec/laws.js';
import { patienceUs, roundingBytes } from '../latitude.js';
import type { Episode } from '../ledger/account.js';
import { waitingBytes } from '../ledger/evidence.js';
import type { Ledger } from '../ledger/ledger.js';
import { isGoodNews } from '../ledger/notices.js';
import { flightOf, type Step, sentBytes } from '../ledger/step.js';
import type { Terms } from '../property.js';
import { priceOf, slowStartBytes, worthBytes } from './growth.js';
import { roomBytes } from './room.js';
import { joinsRecovery } from './stated.js';

// How each act moves the most that cwnd and ssthresh can lawfully be. A window that is shown takes their place
// after each step; a hidden one stays somewhere below them.

const UNBOUNDED = Number.POSITIVE_INFINITY;

export function begin(ledger: Ledger, step: Step, { laws }: Terms): void {
  if (step.kind === 'open') ledger.mostCwnd = initialWindowBytes(laws, ledger.mss);
  if (step.isEstimate) ledger.mostSsthresh = ledger.knows.window ? ledger.ssthresh : UNBOUNDED;
}

/** rfc5682/2.1/2b: the end of the new segments that may test a timeout, or 0. */
export function testEnd({ phase, episode, mss }: Readonly<Ledger>, laws: Laws): number {
  const isTesting =
    phase === 'timeout' && laws.timeoutProbeSegments > 0 && episode?.latest.test === 'testing';
  return isTesting ? episode.latest.testEdge + laws.timeoutProbeSegments * mss : 0;
}

function grownHidden(cwnd: number, worth: number, ledger: Ledger, { timeUs }: Step, laws: Laws): number {
  const { mss } = ledger;
  if (cwnd === UNBOUNDED) return cwnd;
  // Growing by whole segments gets ahead of the smooth curve, as if cwnd were a segment smaller.
  const inAvoidance = cwnd + worth / priceOf(Math.max(cwnd - mss, mss), ledger, timeUs, laws);
  return Math.max(inAvoidance, Math.min(cwnd, ledger.mostSsthresh) + slowStartBytes(worth, mss, laws));
}

function growShown(worth: number, ledger: Ledger, step: Step, { laws, latitude }: Terms): void {
  const { mostCwnd: cwnd, mss } = ledger;
  const price = priceOf(cwnd, ledger, step.timeUs, laws);
  if (cwnd <= Math.max(ledger.mostSsthresh, step.before.ssthresh)) {
    // A count of bytes can be running already when congestion avoidance begins, even from a larger window.
    ledger.countedBytes = Math.max(cwnd + 2 * mss, latitude.isForeign ? ledger.countedBytes : 0);
    const mayAvoid = cwnd >= Math.min(ledger.mostSsthresh, step.before.ssthresh);
    const inAvoidance = mayAvoid ? Math.max(worth, cwnd) / price : 0;
    ledger.mostCwnd += Math.max(slowStartBytes(worth, mss, laws), inAvoidance);
    return;
  }
  // Rounding up gives one byte more.
  const countedBytes = ledger.countedBytes + worth + price;
  ledger.mostCwnd += countedBytes / price;
  ledger.countedBytes = Math.ceil(Math.max(0, countedBytes - Math.max(0, ledger.cwnd - cwnd) * price));
}

/** An ACK outside fast recovery. */
function grow(ledger: Ledger, step: Step, terms: Terms): void {
  const { laws } = terms;
  const worth = worthBytes(ledger, step, terms);
  if (worth > 0 && ledger.knows.window) growShown(worth, ledger, step, terms);
  else if (worth > 0) {
    ledger.mostCwnd = grownHidden(ledger.mostCwnd, worth, ledger, step, laws);
    ledger.usedBytes = grownHidden(ledger.usedBytes, worth, ledger, step, laws);
    if (ledger.phase === 'open') ledger.basis = 'growth';
  }
  // PRR can take cwnd under ssthresh while it reduces for an echo, and ends by bringing it back.
  if (ledger.knows.window && laws.reducesGradually && step.before.una <= ledger.ecePoint)
    ledger.mostCwnd = Math.max(ledger.mostCwnd, Math.min(ledger.ssthresh, ledger.mostSsthresh) + ledger.mss);
  // A hidden window can come down gradually for an echo, until the ACKs pass the data that it was for.
  if (!ledger.knows.window && step.before.una <= ledger.ecePoint && ledger.una > ledger.ecePoint) {
    const reduced = grownHidden(ledger.mostSsthresh, ledger.mostCwnd, ledger, step, laws);
    if (reduced < ledger.mostCwnd) Object.assign(ledger, { mostCwnd: reduced, basis: 'echo' });
  }
  // rfc5682/2.1/3a, and the growth that the same ACK can bring.
  const wasTesting = ledger.phase === 'timeout' && step.before.episode?.latest.test === 'testing';
  if (wasTesting && laws.timeoutProbeSegments > 0)
    ledger.mostCwnd = Math.max(ledger.mostCwnd, (isGoodNews(step, laws) ? 4 : 3) * ledger.mss);
}

/** Whether duplicates may add to cwnd. Someone else's may, even where it sends by the scoreboard. */
const inflates = ({ laws, latitude }: Terms): boolean =>
  !laws.reducesGradually && (laws.accounting === 'inflation' || latitude.isForeign);

/** An ACK that leaves the sender in fast recovery. */
function inflate(ledger: Ledger, step: Step, terms: Terms): void {
  const { mss } = ledger;
  // A count of bytes can run on through the recovery.
  ledger.countedBytes += step.ackedBytes;
  if (!inflates(terms)) return;
  if (step.ackedBytes === 0) {
    if (step.mayBeDuplicate || step.sackedBytes > 0) ledger.mostCwnd += mss; // rfc5681/3.2/4
  } else if (terms.laws.accounting === 'inflation') {
    // rfc6582/3.2/3-partial. Deflating to ssthresh instead is as old as NewReno.
    const deflated = ledger.mostCwnd - Math.max(0, step.ackedBytes - mss);
    ledger.mostCwnd = Math.max(deflated, terms.latitude.isForeign ? ledger.mostSsthresh : 0, 2 * mss);
  }
}

/** rfc5681/4.3/after-repair. Some senders count the same ACK for growth. */
export function deflate(ledger: Ledger, step: Step, { latitude }: Terms): void {
  ledger.countedBytes = Math.max(ledger.countedBytes, step.before.max - step.before.una + 2 * ledger.mss);
  // A recovery that ran on after its undo has nothing to complete.
  const keptBytes = ledger.reducedEdge < 0 ? Math.min(ledger.mostCwnd, step.before.cwnd || UNBOUNDED) : 0;
  ledger.mostCwnd = Math.max(ledger.mostSsthresh, keptBytes);
  if (ledger.knows.window) ledger.mostCwnd += roundingBytes(ledger, latitude);
  ledger.basis = 'deflation';
}

export function acknowledge(ledger: Ledger, step: Step, isOver: boolean, terms: Terms): void {
  if (ledger.phase !== 'fast') grow(ledger, step, terms);
  else if (isOver) deflate(ledger, step, terms);
  else inflate(ledger, step, terms);
}

/** rfc5681/3.1/eq4, and rfc9438/4.6/from-cwnd for a cwnd that is in use. */
function reducedBytes(ledger: Ledger, flight: number, fromCwnd: boolean, { decrease }: Laws): number {
  const base = fromCwnd ? Math.max(flight, Math.min(ledger.mostCwnd, ledger.usedBytes)) : flight;
  return decrease === null ? UNBOUNDED : Math.max(Math.ceil(base * decrease), 2 * ledger.mss);
}

/** A reduction with no recovery. That for an ECN-Echo may be slight, unless the sender takes it for a loss. */
export function reduce(ledger: Ledger, step: Step, { laws, latitude }: Terms): void {
  const { mss, mostCwnd } = ledger;
  const flight = step.before.max - step.before.una;
  const isEcho = step.bareSignal === 'ece';
  const mostSsthresh =
    isEcho && !laws.echoIsLoss
      ? Math.max(flight, mostCwnd, 2 * mss)
      : reducedBytes(ledger, flight, true, laws);
  ledger.mostSsthresh = laws.decrease === null ? UNBOUNDED : mostSsthresh;
  ledger.countedBytes += flight;
  ledger.basis = 'reduction';
  if (isEcho || ledger.phase !== 'open') return;
  const ssthresh = ledger.knows.window ? Math.min(ledger.ssthresh, ledger.mostSsthresh) : ledger.mostSsthresh;
  ledger.mostCwnd = ssthresh + roundingBytes(ledger, latitude);
}

function recoveryCwnd(ledger: Ledger, step: Step, terms: Terms): number {
  const { mss } = ledger;
  const ssthresh = ledger.knows.window ? ledger.ssthresh : ledger.mostSsthresh;
  if (terms.latitude.anyRecovery) return UNBOUNDED;
  // What is in the network can exceed the old cwnd, after limited transmit or an earlier reduction.
  if (terms.laws.reducesGradually)
    return Math.max(ledger.mostCwnd, ledger.recoveryLimit - step.before.una, ssthresh) + 2 * mss;
  if (!inflates(terms)) return ssthresh;
  return ssthresh + Math.max(terms.laws.dupThresh, ledger.mostDupAcks, ledger.sackDupAcks) * mss;
}

/** A fast retransmit or a timeout. `goesOn` says that an undo could take back an earlier one with it. */
export function cut(ledger: Ledger, step: Step, goesOn: boolean, terms: Terms): void {
  const { laws, latitude } = terms;
  const isFast = step.signal === 'fast';
  const flight = ledger.recoveryLimit - ledger.una;
  ledger.priorCwnd = Math.max(ledger.mostCwnd, goesOn || step.isUndo ? ledger.priorCwnd : 0);
  // The same ACK can have brought an estimate, which the cut hides.
  const ssthresh = laws.ssthreshDrifts ? UNBOUNDED : ledger.mostSsthresh;
  ledger.priorSsthresh = Math.max(ssthresh, goesOn ? ledger.priorSsthresh : 0);
  ledger.priorFlight = Math.max(flight, goesOn ? ledger.priorFlight : 0);

  // A flight that has had its reduction may keep it: rfc5681/3.1/hold-ssthresh, rfc3168/6.1.2/once.
  // A hidden window can have had this cut unseen, earlier in the recovery that ends here.
  const mayBeLate = !ledger.knows.window && step.before.phase === 'fast' && laws.evidence.includes('time');
  const isHeld = isFast ? ledger.una <= ledger.ecePoint || mayBeLate : ledger.phase !== 'open';
  const limitedBytes = isFast && !ledger.paces ? ledger.limitedBytes : 0;
  const fromCwnd = laws.decreasesFromCwnd || (isFast && ledger.phase === 'fast');
  const base = joinsRecovery(step, laws) ? Math.max(flight, ledger.priorCwnd) : flight - limitedBytes;
  const unusedBytes = isFast ? laws.decreaseOfUnusedWindow * ledger.mostCwnd || 0 : 0; // rfc7661/4.4.1/reduce
  const exact = Math.max(reducedBytes(ledger, base, fromCwnd, laws), unusedBytes);
  // RFC 5681 sets a ceiling. RFC 9438 sets a value, which a sender that counts packets may round up.
  const mayRoundUp = latitude.isForeign && laws.cubicC !== null && !(ledger.ssthresh % ledger.mss > 0);
  const reduced = mayRoundUp ? Math.ceil(exact / ledger.mss) * ledger.mss : exact;
  ledger.mostSsthresh = Math.max(reduced, isHeld ? ledger.mostSsthresh : 0);
  ledger.mostCwnd = isFast ? recoveryCwnd(ledger, step, terms) : laws.lossWindowSegments * ledger.mss;
  // A timer that was due as an ACK came may have run first.
  if (!isFast && step.ackedBytes > 0) {
    ledger.mostSsthresh = Math.max(
      ledger.mostSsthresh,
      reducedBytes(ledger, flight + step.ackedBytes, false, laws),
    );
    ledger.mostCwnd += slowStartBytes(worthBytes(ledger, step, terms), ledger.mss, laws);
  }
  ledger.usedBytes = UNBOUNDED;
  ledger.basis = isFast ? 'recovery' : 'timeout';
  if (step.timeUs - ledger.recoveringAtUs > patienceUs(ledger, latitude)) ledger.earnedResendBytes = 0;
}

/** Whether the window is above what it could be with no undo, or is hidden. */
export function showsUndo({ knows, cwnd, ssthresh, mostCwnd, mostSsthresh }: Ledger, step: Step): boolean {
  const isBack = step.before.phase === 'fast' && cwnd > Math.max(step.before.cwnd, ssthresh);
  return !knows.window || cwnd > mostCwnd || ssthresh > mostSsthresh || isBack;
}

/** The most that an undo gives back, by the most generous of the sender's responses. */
export function restore(ledger: Ledger, step: Step, { fast, timeout }: Episode, terms: Terms): void {
  const { laws } = terms;
  const { mss, priorCwnd, priorSsthresh, priorFlight } = ledger;
  const revalidates = timeout !== null && laws.undo.includes('revalidate');
  let cwnd = ledger.mostCwnd;
  let ssthresh = Math.max(ledger.mostSsthresh, priorSsthresh);
  if (revalidates) {
    // rfc4015/3.1/9. One ACK can start F-RTO's test and bring a DSACK's verdict.
    const flight = Math.max(
      flightOf(ledger, step),
      testEnd(ledger, laws) - ledger.una,
      ledger.paces ? priorFlight : 0,
    );
    const initialBytes = initialWindowBytes(laws, mss);
    const isLate = step.ackedBytes === 0 && terms.latitude.isForeign;
    cwnd = Math.max(cwnd, flight + Math.min(isLate ? initialBytes : ledger.lastAckedBytes, initialBytes));
    ssthresh = Math.max(ssthresh, priorFlight);
  }
  if (fast !== null || !revalidates || laws.undo.includes('provisional')) {
    const growth = slowStartBytes(worthBytes(ledger, step, terms), mss, laws);
    cwnd = Math.max(cwnd, terms.latitude.isForeign ? Math.max(priorCwnd, priorFlight) + growth : priorCwnd);
    // With ssthresh back up, the same ACK can count for slow start.
    const { before } = step;
    const keptBytes = before.phase === 'fast' ? Math.min(before.cwnd, before.ssthresh) : before.cwnd;
    cwnd = Math.max(cwnd, keptBytes + growth || 0);
    ssthresh = Math.max(ssthresh, priorCwnd, terms.latitude.isForeign ? priorFlight : 0);
  }
  if (laws.undo.includes('double'))
    cwnd = Math.max(cwnd, 2 * ledger.mostSsthresh, 2 * step.before.ssthresh || 0);
  ledger.mostCwnd = cwnd;
  ledger.mostSsthresh = ssthresh;
  ledger.countedBytes = Math.max(ledger.countedBytes, step.before.cwnd + 2 * mss || 0);
  ledger.usedBytes = UNBOUNDED;
  ledger.basis = 'undo';
}

/** Whether the sender leaves data waiting that the receiver has room for, and not to keep a burst small. */
function holdsBack(ledger: Ledger, step: Step, { laws, latitude }: Terms): boolean {
  const { mss } = ledger;
  const isPlain =
    ledger.phase === 'open' && (step.ackedBytes > 0 || step.kind === 'write') && ledger.sackedBytes === 0;
  const isCapped = sentBytes(step) > 2 * mss && sentBytes(step) <= initialWindowBytes(laws, mss);
  const isPrompt = !ledger.paces && latitude.clockErrorUs === 0;
  return isPlain && isPrompt && !isCapped && waitingBytes(ledger, ledger.max) >= 2 * mss;
}

/** Remembers what the sender could have sent, since one that paces may send it later. */
function earn(ledger: Ledger, step: Step, terms: Terms): void {
  // Only inflation gives a close ceiling in fast recovery.
  const isLoose = ledger.phase === 'fast' && (terms.laws.accounting === 'pipe' || terms.latitude.anyRecovery);
  const room = Math.min(
    roomBytes(ledger, step, ledger.max, terms),
    isLoose ? ledger.mostSsthresh : UNBOUNDED,
  );
  const edge = Math.max(ledger.max + room, testEnd(ledger, terms.laws));
  const dataEnd = ledger.knows.writes ? ledger.written : UNBOUNDED;
  ledger.earnedEdge = Math.max(ledger.earnedEdge, Math.min(edge, dataEnd, ledger.edge));
  for (const { kind, left, right, isForced } of step.sends)
    if (kind === 'retransmission' && !isForced) ledger.earnedResendBytes -= right - left;
  const resendRoom = ledger.phase === 'timeout' ? roomBytes(ledger, step, ledger.goBackEdge, terms) : room;
  ledger.earnedResendBytes = Math.max(ledger.earnedResendBytes, ledger.phase === 'open' ? 0 : resendRoom, 0);
}

/** Once the rules have seen the step. */
export function settle(ledger: Ledger, step: Step, terms: Terms): void {
  if (ledger.knows.window) {
    ledger.mostSsthresh = ledger.ssthresh;
    if (ledger.phase !== 'fast') {
      ledger.mostCwnd = ledger.cwnd;
      ledger.basis = 'growth';
    } else {
      ledger.mostCwnd = Math.max(ledger.mostCwnd, ledger.cwnd);
      ledger.basis = 'recovery';
    }
  } else if (holdsBack(ledger, step, terms)) ledger.usedBytes = ledger.max - ledger.una + 2 * ledger.mss;
  if (terms.latitude.isForeign) earn(ledger, step, terms);
}
