import type { FateEvent, ReplyEvent, TraceEvent } from '../../../../spec/trace.js';
import { formatDuration } from '../../../../spec/units.js';
import { offsetOf, wireSeq } from '../../ledger/pieces.js';
import { type Court, defineProperty } from '../../property.js';
import { type Fates, firstMissing, highestArrived, noFates, noteFate } from '../arrivals.js';

const EARLY_DUPLICATES = 2;
const HISTORY = 100;

/** A hole in what has arrived, with the stride of each arrival that left it open. */
interface Gap {
  readonly left: number;
  readonly openedAtUs: number;
  readonly strides: number[];
  isReleased: boolean;
  giveUpAtUs: number | null;
}

interface State {
  readonly fates: Fates;
  gap: Gap | null;
  strides: number[];
  lastArrivalAtUs: number | null;
  meanGapUs: number;
  /** The replies that the thesis calls for, and that have not been seen. */
  readonly due: { readonly upTo: number; readonly dueAtUs: number }[];
  /** The receiver's settings, once the trace has shown them. */
  window: number;
  delaysAcks: boolean | null;
  awaitsPlainAck: boolean;
  firstReplyAtUs: number | null;
  rttUs: number;
  /** The trace no longer settles what is due. */
  isLost: boolean;
}

function expectReplies({ due }: State, acks: readonly number[], nowUs: number, spanUs = 0): void {
  const startUs = due.at(-1)?.dueAtUs ?? nowUs;
  due.push(
    ...acks.map((upTo, index) => ({ upTo, dueAtUs: startUs + Math.floor((index * spanUs) / acks.length) })),
  );
}

function release(state: State, gap: Gap, nowUs: number): void {
  const withheld = gap.strides.slice(EARLY_DUPLICATES).map(() => gap.left);
  expectReplies(state, withheld, nowUs, nowUs - gap.openedAtUs);
  gap.isReleased = true;
  gap.giveUpAtUs = null;
}

function widen(state: State, gap: Gap, nowUs: number, mss: number): void {
  const arrivals = gap.strides.push(Math.ceil((highestArrived(state.fates) - gap.left) / mss));
  const threshold = Math.max(0, ...state.strides);
  if (gap.isReleased || arrivals <= EARLY_DUPLICATES) expectReplies(state, [gap.left], nowUs);
  else if (arrivals > threshold) release(state, gap, nowUs);
  else gap.giveUpAtUs = nowUs + Math.ceil(threshold * state.meanGapUs);
}

function fill(state: State, gap: Gap, nowUs: number, mss: number): void {
  const upTo = firstMissing(state.fates);
  const spanUs = nowUs - gap.openedAtUs;
  if (spanUs <= state.rttUs) state.strides = [...state.strides, ...gap.strides].slice(-HISTORY);
  state.isLost ||= !gap.isReleased && state.delaysAcks === null;
  const segments = Math.ceil((upTo - gap.left) / mss);
  const owed = Math.ceil((gap.strides.length + 1) / (state.delaysAcks ? 2 : 1));
  const count = gap.isReleased ? 1 : Math.min(owed, segments);
  const ackAt = (_: unknown, index: number): number =>
    Math.min(upTo, gap.left + Math.ceil(((index + 1) * segments) / count) * mss);
  expectReplies(state, Array.from({ length: count }, ackAt), nowUs, spanUs);
}

function takeArrival(state: State, event: FateEvent, { ledger }: Court): void {
  const { timeUs } = event;
  const sinceUs = timeUs - (state.lastArrivalAtUs ?? timeUs);
  state.meanGapUs += state.meanGapUs === 0 ? sinceUs : (sinceUs - state.meanGapUs) / 8;
  state.lastArrivalAtUs = timeUs;
  const before = firstMissing(state.fates);
  noteFate(state.fates, event, ledger);
  const left = firstMissing(state.fates);
  const opened: Gap | null =
    highestArrived(state.fates) > left
      ? { left, openedAtUs: timeUs, strides: [], isReleased: false, giveUpAtUs: null }
      : null;
  if (state.gap !== null && left > before) {
    fill(state, state.gap, timeUs, ledger.mss);
    state.gap = opened;
  } else if (state.gap?.isReleased === false && offsetOf(ledger, event.seq) + event.length <= left) {
    expectReplies(state, [left], timeUs);
  } else if (opened !== null) {
    state.gap ??= opened;
    widen(state, state.gap, timeUs, ledger.mss);
  } else if (state.due.length > 0) {
    state.isLost ||= left > before && state.delaysAcks !== false;
    expectReplies(state, [left], timeUs);
  } else state.awaitsPlainAck = state.delaysAcks === null && event.length === left - before;
}

function takeReply(state: State, reply: ReplyEvent, court: Court): void {
  const { gap, due } = state;
  state.firstReplyAtUs ??= reply.timeUs;
  if (due.length === 0 && gap?.giveUpAtUs === reply.timeUs) release(state, gap, reply.timeUs);
  const owed = due.shift();
  if (owed === undefined) {
    if (gap === null || gap.isReleased) return;
    const message = `The ACK of ${reply.ack} left while duplicates were being withheld.`;
    court.violation('not-withheld', 'dupack-withholding/3.2.1/withhold', message);
    return;
  }
  court.exercised();
  if (owed.upTo === offsetOf(court.ledger, reply.ack) && owed.dueAtUs === reply.timeUs) return;
  const message = `An ACK of ${wireSeq(court.ledger, owed.upTo)} is due at ${formatDuration(owed.dueAtUs)}, but one of ${reply.ack} left at ${formatDuration(reply.timeUs)}.`;
  court.violation('off-pace', 'dupack-withholding/3.2.3/pace', message);
}

/** What the trace shows of the receiver's window, its delayed ACKs, and the round trip of its handshake. */
function learnSettings(state: State, event: TraceEvent, { ledger }: Court): void {
  // A fault of the reply itself is told before it.
  if (state.awaitsPlainAck && event.type !== 'fault') {
    const isAtOnce = event.type === 'reply' && event.length === 0 && event.timeUs === state.lastArrivalAtUs;
    state.delaysAcks = !isAtOnce;
    state.awaitsPlainAck = false;
  }
  if (event.type === 'open') state.window = event.window;
  // A copy that the network made has no fate.
  state.isLost ||=
    ledger.struck.includes('duplicate') || (event.type === 'reply' && event.window !== state.window);
  if (state.rttUs !== Number.MAX_SAFE_INTEGER) return;
  state.isLost ||= ledger.struck.some(
    (name) => name === 'spike' || name === 'ack-loss' || name === 'ack-reorder',
  );
  if (event.type === 'ack') state.rttUs = 2 * (event.timeUs - (state.firstReplyAtUs ?? 0));
}

function passTime(state: State, event: TraceEvent, court: Court): void {
  const { gap } = state;
  const nowUs = event.type === 'end' && event.complete ? Number.POSITIVE_INFINITY : event.timeUs;
  if (gap !== null && gap.giveUpAtUs !== null && gap.giveUpAtUs < nowUs) release(state, gap, gap.giveUpAtUs);
  const [owed] = state.due;
  if (owed === undefined || owed.dueAtUs >= nowUs) return;
  const message = `An ACK of ${wireSeq(court.ledger, owed.upTo)} was due at ${formatDuration(owed.dueAtUs)}, and has not left.`;
  court.violation('overdue', 'dupack-withholding/3.2.3/pace', message);
}

export const withheldAcksOnTime = defineProperty<State>({
  id: 'withheld-acks-on-time',
  says: 'Around a gap, the receiver sends just the ACKs that its threshold and its timer call for, each at its place in the pace.',
  level: 'must',
  clauses: [
    'dupack-withholding/3.2.1/withhold',
    'dupack-withholding/3.2.2/threshold',
    'dupack-withholding/3.2.2/crossed',
    'dupack-withholding/3.2.2/timeout',
    'dupack-withholding/3.2.2/retransmission',
    'dupack-withholding/3.2.3/first-two',
    'dupack-withholding/3.2.3/sequential',
    'dupack-withholding/3.2.3/pace',
    'dupack-withholding/4.3/own-data',
  ],
  needs: ['fates'],
  isModelOnly: true,
  start: () => ({
    fates: noFates(),
    gap: null,
    strides: [],
    lastArrivalAtUs: null,
    meanGapUs: 0,
    due: [],
    window: 0,
    delaysAcks: null,
    awaitsPlainAck: false,
    firstReplyAtUs: null,
    rttUs: Number.MAX_SAFE_INTEGER,
    isLost: false,
  }),
  event(state, event, court) {
    if (!state.isLost) learnSettings(state, event, court);
    if (state.isLost) return;
    passTime(state, event, court);
    if (event.type === 'reply') takeReply(state, event, court);
    else if (event.type === 'fate' && event.fate === 'delivered') takeArrival(state, event, court);
    else if (event.type === 'fault' && event.network === 'renege' && state.gap !== null) {
      if (!state.gap.isReleased) release(state, state.gap, event.timeUs);
      state.fates.delivered = state.gap.left > 0 ? [[0, state.gap.left]] : [];
      state.gap = null;
    }
  },
});
