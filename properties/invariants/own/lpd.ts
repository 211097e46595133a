import { deadlineAtUsOf, staleTreatmentOf } from '../../../spec/lifetime.js';
import type { FateEvent, SendEvent } from '../../../spec/trace.js';
import { formatDuration } from '../../../spec/units.js';
import { defineProperty, type PropertyContext } from '../property.js';

interface Packet {
  readonly id: number;
  readonly deadlineAtUs: number;
  readonly mayBeStale: boolean;
}

interface State {
  inFlight: Packet[];
  /** The discarded packet that had the latest deadline. */
  discarded: Packet | null;
}

function checkSend(state: State, send: SendEvent, context: PropertyContext): void {
  const deadlineAtUs = deadlineAtUsOf(send);
  const lifetimeUs = deadlineAtUs - send.timeUs;
  state.inFlight.push({ id: send.id, deadlineAtUs, mayBeStale: staleTreatmentOf(send) === 'forward' });
  if (lifetimeUs >= context.laws.minRtoUs && lifetimeUs <= 2 * context.laws.maxRtoUs) return;
  const message = `The segment at ${send.seq} has no lifetime that an RTO can be.`;
  context.violation('wrong-lifetime', 'lpd/IV.B/lifetime', message);
}

function checkFate(state: State, { id, seq, fate, timeUs }: FateEvent, context: PropertyContext): void {
  const index = state.inFlight.findIndex((each) => each.id === id);
  const [packet] = index < 0 ? [] : state.inFlight.splice(index, 1);
  if (packet === undefined) return;
  if (fate === 'expired') {
    if (packet.deadlineAtUs >= (state.discarded?.deadlineAtUs ?? 0)) state.discarded = packet;
    if (packet.mayBeStale)
      context.violation('unasked', 'lpd/A/stale-treatment', `The segment at ${seq} asked to be forwarded.`);
  }
  if (fate !== 'delivered') return;
  context.exercised();
  if (timeUs > packet.deadlineAtUs && !packet.mayBeStale) {
    const message = `The segment at ${seq} arrived ${formatDuration(timeUs - packet.deadlineAtUs)} after its lifetime.`;
    context.violation('stale-delivered', 'lpd/II.A/discard', message);
  }
  const { discarded } = state;
  if (discarded === null || id < discarded.id || timeUs > discarded.deadlineAtUs) return;
  const message = `A packet was discarded, though the one at ${seq}, behind it, arrived within its lifetime.`;
  context.violation('fresh-discarded', 'lpd/II.A/discard', message);
}

export const discardsJustTheStale = defineProperty<State>({
  id: 'discards-just-the-stale',
  says: 'Each packet has the RTO for a lifetime. None arrives after it, and none is discarded that could have made it.',
  level: 'must',
  clauses: ['lpd/II.A/discard', 'lpd/IV.B/lifetime', 'lpd/A/stale-treatment'],
  needs: ['fates'],
  start: () => ({ inFlight: [], discarded: null }),
  event(state, event, context) {
    if (event.type === 'send') checkSend(state, event, context);
    else if (event.type === 'fate') checkFate(state, event, context);
  },
});
