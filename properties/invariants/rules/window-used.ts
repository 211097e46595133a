import { bytesThat, formatDuration } from '../../../spec/units.js';
import { mayHaveIdled, mayWait, patienceUs } from '../latitude.js';
import { waitingBytes } from '../ledger/evidence.js';
import { hasOnly } from '../ledger/ledger.js';
import type { Step } from '../ledger/step.js';
import { defineProperty, type PropertyContext } from '../property.js';
import { type AckClock, checkRecoverySends, checkSlowStart } from './ack-clock.js';

// The floors of a window. They hold over a stretch in which data waits and nothing hints at congestion.

interface State extends AckClock {
  /** `max` as the stretch began; null outside one. */
  fromEdge: number | null;
  /** The least that cwnd can be if it has grown as it should, and the most that it has been seen to be. */
  grownBytes: number;
  seenBytes: number;
  /** The largest flight in any stretch. A sender's buffer may hold no more. */
  mostFlight: number;
  /** Since when the sender has left room unused. */
  unusedFromAtUs: number | null;
}

/** HyStart++ grows by a quarter of what is acknowledged, and a sender may count ACKs of two segments as one. */
const LEAST_SLOW_START_SHARE = 1 / 8;
const SLACK_SEGMENTS = 2;

function isCalm(step: Readonly<Step>, { ledger }: PropertyContext): boolean {
  const { before } = step;
  const hasHints =
    ledger.mostDupAcks > 0 || ledger.sackedBytes > 0 || before.sackedBytes > 0 || step.dsack !== null;
  const hasActed =
    step.isUndo || step.bareSignal !== null || before.tailProbe !== null || step.tailProbe !== null;
  const isOpen = before.phase === 'open' && ledger.phase === 'open' && before.una >= ledger.unsettledEdge;
  const hasIdled = mayHaveIdled(ledger, step) && (step.ack !== null || step.sends.length > 0);
  return (
    isOpen &&
    !hasIdled &&
    !hasHints &&
    !hasActed &&
    step.ack?.options?.ece !== true &&
    ledger.una > ledger.ecePoint
  );
}

function bufferBytes({ mostFlight }: State, { ledger, latitude }: PropertyContext): number {
  return Math.max(mostFlight, latitude.bufferSegments * ledger.largestSegment);
}

function grow(
  state: State,
  leastSegmentsPerRtt: number,
  step: Readonly<Step>,
  context: PropertyContext,
): void {
  const { ledger, laws } = context;
  const { largestSegment: smss } = ledger;
  const { before } = step;
  const ackedBytes = Math.min(step.ackedBytes, smss);
  const isSlowStart = before.cwnd + smss < Math.min(before.ssthresh, ledger.ssthresh);
  // A cubic window gets ahead of this floor, and may then stand still until the floor has caught up.
  if (laws.cubicC === null || isSlowStart) state.grownBytes = Math.max(state.grownBytes, state.seenBytes);
  const share = (leastSegmentsPerRtt * smss) / Math.max(state.seenBytes, smss);
  state.grownBytes += ackedBytes * (isSlowStart ? Math.max(share, LEAST_SLOW_START_SHARE) : share);
  state.grownBytes = Math.min(state.grownBytes, Math.max(bufferBytes(state, context), state.seenBytes));
}

function checkShown(state: State, step: Readonly<Step>, context: PropertyContext): void {
  const { cwnd, largestSegment, una } = context.ledger;
  const { before } = step;
  // The window's last pause in use can still cost it, until a round trip has passed.
  if (
    cwnd < before.cwnd &&
    (before.una > (state.fromEdge as number) || state.fromEdge === 0) &&
    una < before.max
  ) {
    const message = `cwnd fell from ${before.cwnd} to ${cwnd}, while in full use and with no sign of congestion.`;
    context.violation('fell', 'rfc5681/3.1/no-fall', message);
  }
  if (cwnd < before.cwnd) state.fromEdge = null;
  else if (cwnd + SLACK_SEGMENTS * largestSegment < state.grownBytes) {
    const message = `In full use and with no sign of congestion, even a slow cwnd would be ${Math.floor(state.grownBytes)} by now, but it is ${cwnd}.`;
    context.violation(
      'stagnant',
      before.cwnd < before.ssthresh ? 'rfc5681/3.1/eq2' : 'rfc5681/3.1/byte-counting',
      message,
    );
  }
}

function complain(when: string, step: Readonly<Step>, context: PropertyContext): void {
  const { knows, una } = context.ledger;
  const window = knows.window
    ? `cwnd is ${step.before.cwnd}`
    : 'its window has been larger, or should be by now';
  const message = `${when}, with no sign of congestion; only ${bytesThat('are', step.before.max - una)} in flight, though ${window}.`;
  context.violation('unused', 'rfc9293/3.8.6.2.1/send', message);
}

function checkUse(state: State, leastCwnd: number, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, latitude } = context;
  const { largestSegment: smss } = ledger;
  const paces = mayWait(ledger, context.laws);
  const slackBytes = Math.max(latitude.isForeign ? SLACK_SEGMENTS * smss : 0, ledger.mss);
  const hasRoom = ledger.max - ledger.una + slackBytes <= Math.min(leastCwnd, bufferBytes(state, context));
  // A sender that paces is never up to its window, but is not silent for long.
  if (!hasRoom || (paces && step.sends.length > 0)) state.unusedFromAtUs = null;
  else state.unusedFromAtUs ??= step.timeUs;
  const isPrompt = !paces && latitude.clockErrorUs === 0;
  if (hasRoom && isPrompt && step.ackedSegments > 0 && step.sends.length === 0)
    complain('This ACK sent none of the data that waits', step, context);
}

function checkPatience({ unusedFromAtUs }: State, step: Readonly<Step>, context: PropertyContext): void {
  const { ledger, latitude } = context;
  // An echo that is late makes a sample of any length, and so a pace of any slowness.
  if (mayWait(ledger, context.laws) && ledger.timestamps && !hasOnly(ledger, 'loss', 'corrupt')) return;
  const unusedUs = step.timeUs - (unusedFromAtUs ?? step.timeUs);
  // A model of the path sets a pace that has nothing to do with the window.
  if (context.laws.modelDecrease === null && unusedUs > patienceUs(ledger, latitude) + latitude.coarsenessUs)
    complain(`Data has waited for ${formatDuration(unusedUs)}`, step, context);
}

export const windowUsed = defineProperty<State>({
  id: 'window-used',
  says: 'A window that has data waiting and meets no sign of congestion is used, grows, and never falls.',
  level: 'should',
  clauses: [
    'rfc5681/3.1/no-fall',
    'rfc5681/3.1/eq2',
    'rfc5681/3.1/byte-counting',
    'rfc9293/3.8.6.2.1/send',
    'rfc5681/3.2/5',
    'rfc6675/5/C',
  ],
  needs: ['writes'],
  start: () => ({
    fromEdge: null,
    grownBytes: 0,
    seenBytes: 0,
    mostFlight: 0,
    unusedFromAtUs: null,
    silentAcks: 0,
    idleAcks: 0,
  }),
  step(state, step, context) {
    const { ledger, laws } = context;
    const { leastAvoidanceSegmentsPerRtt: leastGrowth } = laws;
    const { knows, cwnd, mss } = ledger;
    const flight = ledger.max - ledger.una;
    checkPatience(state, step, context);
    if (knows.window && step.ack !== null) {
      checkRecoverySends(state, bufferBytes(state, context), step, context);
      checkSlowStart(state, bufferBytes(state, context), step, context);
    } else if (step.sends.length > 0) state.silentAcks = 0;
    const isStretch = isCalm(step, context);
    if (isStretch && state.fromEdge !== null && step.ackedBytes > 0 && leastGrowth !== null) {
      const wasFull = !knows.window || step.before.max - step.before.una + mss > step.before.cwnd;
      if (wasFull && (knows.window || !ledger.paces)) grow(state, leastGrowth, step, context);
      if (knows.window && (wasFull || mayWait(ledger, laws))) checkShown(state, step, context);
    }
    if (!isStretch || waitingBytes(ledger, ledger.max) < mss) {
      state.fromEdge = null;
      state.unusedFromAtUs = null;
      state.grownBytes = 0;
      state.seenBytes = 0;
      return;
    }
    context.exercised();
    const sentNew = ledger.max > step.before.max;
    if (state.fromEdge === null) {
      state.fromEdge = step.before.max;
      state.grownBytes = knows.window ? cwnd : 0;
    }
    if (sentNew) state.mostFlight = Math.max(state.mostFlight, flight);
    if (knows.window) state.seenBytes = cwnd;
    else if (sentNew && ledger.una >= state.fromEdge && !ledger.paces)
      state.seenBytes = Math.max(state.seenBytes, flight);
    if (state.grownBytes === 0) state.grownBytes = state.seenBytes;
    const hiddenBytes = leastGrowth === null ? 0 : Math.max(state.grownBytes, state.seenBytes);
    checkUse(state, knows.window ? cwnd : hiddenBytes, step, context);
  },
});
