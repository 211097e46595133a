import type { Citation } from '../../../spec/clauses/index.js';
import { bytesThat } from '../../../spec/units.js';
import type { Basis } from '../ledger/account.js';
import { hasOnly } from '../ledger/ledger.js';
import { answersReport } from '../ledger/notices.js';
import { segmentName } from '../ledger/pieces.js';
import { flightOf, isPolled, type Sent, type Step, sentBytes } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { testEnd } from '../readings/ceilings.js';
import { type Load, limitedTransmitBytes } from '../readings/room.js';

interface State {
  /** Retransmitted in this recovery, less what the ACKs since can have stood for. */
  resentBytes: number;
  /** Whether a partial ACK's bulk retransmission is among them. */
  holdsBulk: boolean;
  /** Packets that have left the network, and that no ACK has stood for yet. */
  unheard: number;
  /** Those of them that duplicates outside recovery have stood for. */
  idleDuplicates: number;
  lastWindow: number;
  /** What a gradual reduction may still send in its first round trip; null outside that. */
  roundBytes: number | null;
}

/** What bounds a hidden window, by what last set its ceiling. */
const BASES: Readonly<Record<Basis, readonly [Citation, string]>> = {
  initial: ['rfc5681/3.1/initial-window', 'the largest initial window allows'],
  growth: ['rfc5681/2/window', 'slow start and congestion avoidance allow'],
  timeout: ['rfc5681/3.1/loss-window', 'the timeout and the ACKs since allow'],
  recovery: ['rfc5681/4.3/half-rate', 'the reduction and the ACKs since allow'],
  deflation: ['rfc5681/4.3/after-repair', 'the reduced window allows'],
  reduction: ['rfc5681/4.3/first-loss', 'the reduction for the loss that a probe repaired allows'],
  echo: ['rfc3168/5/as-a-drop', 'the reduction for an ECN-Echo allows'],
  undo: ['rfc5681/2/window', 'the undo allows'],
};

function checkShown(step: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, mostCwnd, ssthresh, basis } = context.ledger;
  if (!(cwnd > mostCwnd)) return;
  if (basis === 'deflation') {
    const message = `Fast recovery is over, but cwnd is ${cwnd}, above ssthresh ${ssthresh}.`;
    context.violation('not-deflated', 'rfc5681/4.3/after-repair', message);
  } else if (basis === 'recovery') {
    const isPartial = step.ackedBytes > 0 && step.signal === null;
    const inflating = isPartial ? 'rfc6582/3.2/3-partial' : 'rfc5681/3.2/4';
    const message = `In this fast recovery cwnd may be ${Math.floor(mostCwnd)} by now, but it is ${cwnd}.`;
    context.violation(
      'over-inflated',
      context.laws.accounting === 'pipe' ? 'rfc6675/5/4.2' : inflating,
      message,
    );
  }
}

function complain(
  sent: Sent,
  { bytes, mostBytes, isPipe, kind = 'over-cwnd' }: Load,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, laws, latitude } = context;
  const isOwn = ledger.knows.window && !(latitude.isForeign && ledger.phase === 'fast');
  const [basis, rule] = isOwn ? (['rfc5681/2/window', 'its cwnd allows'] as const) : BASES[ledger.basis];
  const message = `With ${segmentName(ledger, sent.left, 'the')}, ${bytesThat('are', bytes)} in flight, where ${rule} ${Math.floor(mostBytes)}.`;
  const isNew = sent.kind === 'new';
  if (isPipe && (ledger.phase === 'fast' || !latitude.isForeign))
    context.violation(
      'over-pipe',
      laws.evidence.includes('time') ? 'rfc8985/9.3/cwnd' : 'rfc6675/5/C',
      message,
      sent,
    );
  else if (isNew && testEnd(ledger, laws) > 0)
    context.violation('over-cwnd', 'rfc5682/2.1/2b', message, sent);
  else if (isNew && isOwn && limitedTransmitBytes(ledger, step, context) > 0)
    context.violation('over-cwnd', 'rfc3042/2/two-segments', message, sent);
  else context.violation(kind, basis, message, sent);
}

/** Whether a send is one of the named allowances, or was allowed when a sender that paces decided on it. */
function isAllowed(
  sent: Sent,
  resentBytes: number,
  step: Readonly<Step>,
  { ledger, laws }: PropertyContext,
): boolean {
  if (sent.kind === 'new' && isPolled(step))
    return sent.right - step.before.una <= ledger.priorCwnd + 3 * ledger.mss;
  if (sent.kind === 'new')
    return sent.right <= testEnd(ledger, laws) || (ledger.paces && sent.right <= ledger.earnedEdge);
  if (sent.kind !== 'retransmission' || sent.isForced || answersReport(sent, step, laws)) return true;
  return ledger.paces && resentBytes <= ledger.earnedResendBytes;
}

function checkSends(step: Readonly<Step>, context: PropertyContext): void {
  let resentBytes = 0;
  let last: Sent | undefined;
  for (const sent of step.sends) {
    if (sent.kind === 'retransmission' && !sent.isForced) resentBytes += sent.right - sent.left;
    if (
      sent !== step.tailProbe &&
      !isAllowed(sent, resentBytes, step, context) &&
      sent.right > (last?.right ?? 0)
    )
      last = sent;
  }
  if (last === undefined) return;
  const load = context.transport.loadOf(context.ledger, step, last.right, context);
  if (!(load.bytes > load.mostBytes)) return;
  // The first segment that went too far is the one to look at.
  let { bytes } = load;
  for (const sent of step.sends.toReversed()) {
    const lastBytes: number = last.right - last.left;
    if (sent.right !== last.left || bytes - lastBytes <= load.mostBytes) continue;
    bytes -= lastBytes;
    last = sent;
  }
  complain(last, { ...load, bytes }, step, context);
}

/** Sequence numbers and the scoreboard count a byte once, however many copies of it are on their way. */
function checkCopies(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, laws } = context;
  const leftBytes = step.ack === null ? 0 : Math.max(step.ackedBytes + step.sackedBytes, ledger.mss);
  state.resentBytes = step.signal === null ? Math.max(0, state.resentBytes - leftBytes) : 0;
  state.holdsBulk =
    (state.holdsBulk && state.resentBytes > 0) ||
    (laws.evidence.includes('bulk') && step.ackedBytes > 0 && step.sends.length > 0);
  const mostBytes = Math.max(ledger.mostCwnd, ledger.mostSsthresh, ledger.earnedResendBytes);
  for (const sent of step.sends) {
    const isSwap = sent.wasOvertaken && sent.earlierCopies > 1 && laws.evidence.includes('time');
    if (sent.kind !== 'retransmission' || sent.isForced || isSwap || answersReport(sent, step, laws))
      continue;
    state.resentBytes += sent.right - sent.left;
    if (state.resentBytes <= mostBytes || state.resentBytes <= ledger.cwnd) continue;
    const message = `With ${segmentName(ledger, sent.left, 'the')}, retransmissions alone hold ${state.resentBytes} bytes in the network, where the window is at most ${Math.floor(mostBytes)}.`;
    context.violation(
      'overfilled',
      'rfc5681/4.3/half-rate',
      message,
      sent,
      state.holdsBulk ? 'bulk' : undefined,
    );
  }
}

/** The fast retransmit goes whatever the window, and a share is rounded up. */
const ROUND_SLACK_SEGMENTS = 2;

/** However slowly cwnd comes down, the first round trip of a recovery sends no more than the reduced window. */
function checkFirstRound(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  const ssthresh = ledger.knows.window ? ledger.ssthresh : ledger.mostSsthresh;
  if (step.signal === 'fast' && step.beginsEpisode)
    state.roundBytes = Math.max(ssthresh, flightOf(ledger, step) / 2) + ROUND_SLACK_SEGMENTS * ledger.mss;
  else if (
    step.signal !== null ||
    step.isUndo ||
    step.ackedBytes > 0 ||
    ledger.overtakerAtUs >= ledger.signalAtUs
  )
    state.roundBytes = null;
  const isSure =
    ledger.sack &&
    !ledger.paces &&
    step.timeUs - ledger.signalAtUs < ledger.leastRttUs &&
    hasOnly(ledger, 'loss', 'corrupt');
  if (state.roundBytes === null || !isSure) {
    state.roundBytes = null;
    return;
  }
  state.roundBytes -= sentBytes(step);
  if (state.roundBytes >= 0) return;
  const message = `In the first round trip of this recovery more has been sent than the reduced window of ${Math.floor(ssthresh)}.`;
  const cause =
    step.kind === 'timer' && context.laws.evidence.includes('time') ? 'reordering-timer' : undefined;
  context.violation('not-reduced', 'rfc5681/4.3/half-rate', message, step.sends.at(-1), cause);
}

function checkEarned(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger } = context;
  state.unheard += step.arrivals;
  // A window update, or the peer's own data, can bring news though no packet caused it.
  const isPlain = step.ack?.length === 0 && step.ack.window <= state.lastWindow;
  state.lastWindow = ledger.lastWindow;
  if (!step.isDuplicate && !(step.ackedBytes > 0 && isPlain)) return;
  const isInflation =
    step.isDuplicate && !step.isUndo && step.signal === null && step.before.phase === 'fast';
  // Duplicates that led to nothing may have been the network's own, and then stood for no packet.
  if (step.ackedBytes > 0 && step.before.phase === 'open') state.unheard += state.idleDuplicates;
  if (step.ackedBytes > 0) state.idleDuplicates = 0;
  if (state.unheard > 0) {
    state.unheard--;
    if (step.isDuplicate && ledger.phase === 'open') state.idleDuplicates++;
  } else if (isInflation && ledger.cwnd > step.before.cwnd && ledger.max > step.before.max) {
    const message = 'No packet has left the network for this duplicate ACK, yet it let a new one in.';
    context.violation('inflation-unearned', 'rfc5681/3.2/4', message);
  }
}

export const cwndConservation = defineProperty<State>({
  id: 'cwnd-conservation',
  says: 'Data in the network stays within cwnd plus the named allowances; in fast recovery no more goes in than has left; inflation is taken back.',
  level: 'must',
  clauses: [
    'rfc5681/2/window',
    'rfc5681/3.2/3',
    'rfc5681/3.2/4',
    'rfc5681/3.2/6',
    'rfc5681/4.3/after-repair',
    'rfc5681/4.3/half-rate',
    'rfc6582/3.2/3-partial',
    'rfc6582/3.2/3-full',
    'rfc6675/5/4.2',
    'rfc6675/5/C',
    'rfc6675/4/set-pipe',
    'rfc8985/9.3/cwnd',
    'rfc3042/2/two-segments',
    'rfc3042/2/new-sack',
    'rfc5682/2.1/2b',
  ],
  needs: [],
  start: () => ({
    resentBytes: 0,
    holdsBulk: false,
    unheard: 0,
    idleDuplicates: 0,
    lastWindow: 0,
    roundBytes: null,
  }),
  step(state, step, context) {
    const { ledger, laws, latitude } = context;
    checkShown(step, context);
    // Only a cwnd that is the very one that the sender goes by tells what a duplicate let in.
    if (
      !latitude.isForeign &&
      ledger.knows.fates &&
      laws.accounting === 'inflation' &&
      !laws.reducesGradually
    )
      checkEarned(state, step, context);
    if (laws.reducesGradually && laws.decrease !== null) checkFirstRound(state, step, context);
    if (ledger.phase === 'open') state.resentBytes = 0;
    else checkCopies(state, step, context);
    if (step.sends.length === 0) return;
    context.exercised();
    checkSends(step, context);
  },
});
