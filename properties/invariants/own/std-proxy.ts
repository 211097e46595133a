import { wireSeq } from '../ledger/pieces.js';
import type { Sent, Step } from '../ledger/step.js';
import { defineProperty } from '../property.js';

function wasKept({ event }: Sent, step: Readonly<Step>): boolean {
  return step.losses.some(({ id, fate }) => id === event.id && fate === 'expired');
}

export const proxyKeepsOnlyCopies = defineProperty({
  id: 'proxy-keeps-only-copies',
  says: "The proxy passes all new data and the timer's retransmissions, and does not leave a loss to the next timeout.",
  level: 'must',
  clauses: ['std-proxy/III.B/buffer', 'std-proxy/III.B/local', 'std-proxy/III.B/genuine'],
  needs: ['fates'],
  start: () => ({ needed: [] as { id: number; left: number }[] }),
  event(state, event) {
    if (event.type === 'fate' && event.fate === 'delivered' && state.needed.length > 0)
      state.needed = state.needed.filter(({ id }) => id !== event.id);
  },
  step(state, step, context) {
    const { ledger } = context;
    if (step.signal === 'timeout') {
      if (state.needed.some(({ left }) => left === ledger.una)) {
        const message = `The segment at ${wireSeq(ledger, ledger.una)} was lost, and the proxy kept its retransmission until the next timeout.`;
        context.violation('kept-needed', 'std-proxy/III.B/local', message);
      }
      state.needed = [];
    }
    for (const sent of step.sends.filter((each) => wasKept(each, step))) {
      context.exercised();
      if (sent.wasNeeded) state.needed.push({ id: sent.event.id, left: sent.left });
      if (sent.kind === 'retransmission') continue;
      const message = `The proxy kept back the segment at ${wireSeq(ledger, sent.left)}, which had not been sent before.`;
      context.violation('kept-new', 'std-proxy/III.B/buffer', message);
    }
  },
});

interface State {
  /** `watching` lasts until the first retransmission; only that timeout is judged. */
  stage: 'watching' | 'timedOut' | 'timing' | 'filtering' | 'over';
  /** No mean of gaps between ACKs can be less than this. Null before the first ACK. */
  leastGapUs: number | null;
  lastAckAtUs: number;
  /** The end of all that was sent, window probes included. */
  sentEnd: number;
}

function watch(state: State, step: Readonly<Step>): void {
  if (step.signal !== null) {
    state.stage = step.signal === 'timeout' && state.leastGapUs !== null ? 'timedOut' : 'over';
  } else if (step.sends.some(({ right }) => right <= state.sentEnd)) {
    // To the proxy, a window probe that comes again is the first timeout.
    state.stage = 'over';
  } else if (step.ack !== null) {
    const gapUs = step.timeUs - state.lastAckAtUs;
    state.leastGapUs = state.leastGapUs === null ? gapUs / 2 : Math.min(state.leastGapUs, gapUs);
  } else if (state.leastGapUs === null && step.before.max === 0) state.lastAckAtUs = step.timeUs;
  state.sentEnd = Math.max(state.sentEnd, step.sends.at(-1)?.right ?? 0);
}

function advance(state: State, step: Readonly<Step>): void {
  if (state.stage === 'watching') watch(state, step);
  else if (state.stage === 'timedOut') state.stage = step.ackedBytes > 0 ? 'timing' : 'timedOut';
  else if (step.signal !== null) state.stage = 'over';
  else if (state.stage === 'timing' && step.ack !== null) {
    const beatsTimer = step.timeUs - state.lastAckAtUs < 2 * (state.leastGapUs as number);
    state.stage = step.ackedBytes > 0 && beatsTimer ? 'filtering' : 'over';
  }
  if (step.ack !== null) state.lastAckAtUs = step.timeUs;
}

export const proxyFiltersGoBack = defineProperty<State>({
  id: 'proxy-filters-go-back',
  says: 'When the ACKs after a delay spike come as close as they did before it, the go-back-N stays off the wireless link.',
  level: 'must',
  clauses: ['std-proxy/III.B/spurious', 'std-proxy/III.B/buffer', 'std-proxy/III.C/gain'],
  needs: ['fates'],
  start: () => ({ stage: 'watching', leastGapUs: null, lastAckAtUs: 0, sentEnd: 0 }),
  step(state, step, context) {
    if (state.stage === 'over') return;
    advance(state, step);
    if (state.stage !== 'filtering' || context.ledger.struck.some((network) => network !== 'spike')) return;
    for (const sent of step.sends.filter(({ isGoBack }) => isGoBack)) {
      context.exercised();
      if (wasKept(sent, step)) continue;
      const message = `The timeout was spurious, yet the proxy passed the retransmission at ${wireSeq(context.ledger, sent.left)}.`;
      context.violation('passed', 'std-proxy/III.B/buffer', message);
    }
  },
});
