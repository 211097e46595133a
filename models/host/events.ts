import type { Machine } from '../machine/definition.js';
import type { GatewayEvent } from './gateway.js';
import type { ReceiverEvent } from './receiver-world.js';
import type { SctpReceiverEvent } from './sctp/receiver-world.js';
import type { AssociationEvent, PathEvent } from './sctp/sender-world.js';
import type { SenderEvent } from './sender-world.js';

/** The type checker holds each list to its host's type. */
function namesOf<Event extends string>(all: Record<Exclude<Event, `${string}.${string}`>, 0>): string[] {
  return Object.keys(all);
}

// biome-ignore format: lists of names
const EVENTS = {
  sender: namesOf<SenderEvent>({
    open: 0, arriving: 0, ack: 0, timer: 0, output: 0, blocked: 0, sending: 0, sent: 0, retransmitting: 0,
    retransmitted: 0, grow: 0, fastRetransmit: 0, timeout: 0, pipe: 0, rearm: 0, spuriousTimeout: 0,
    lateSpuriousTimeout: 0, spuriousFastRetransmit: 0, lateSpuriousFastRetransmit: 0, resume: 0, rttSample: 0,
    rttReset: 0, undone: 0, nextSegment: 0, mark: 0, reduced: 0, rateSample: 0, lost: 0,
  }),
  receiver: namesOf<ReceiverEvent>({
    open: 0, arriving: 0, segment: 0, corrupted: 0, timer: 0, room: 0, peerData: 0, pressure: 0, acking: 0, replying: 0,
  }),
  gateway: namesOf<GatewayEvent>({ open: 0, data: 0, dropped: 0, damaged: 0, ack: 0, timer: 0 }),
  association: namesOf<AssociationEvent>({
    open: 0, sack: 0, timer: 0, expired: 0, blocked: 0, sent: 0, resent: 0, fastRetransmit: 0, timeout: 0,
    spurious: 0, resume: 0, rttSample: 0,
  }),
  path: namesOf<PathEvent>({
    open: 0, timer: 0, departed: 0, acknowledged: 0, emptied: 0, regained: 0, missed: 0, timedOut: 0,
  }),
  sctpReceiver: namesOf<SctpReceiverEvent>({
    open: 0, chunk: 0, packet: 0, timer: 0, room: 0, peerData: 0, pressure: 0, acking: 0,
  }),
};

/** What a machine's host can tell it, beside the signals with a dot that machines raise. */
export function eventsOf({ role, transport }: Pick<Machine, 'role' | 'transport'>): readonly string[] {
  if (transport !== 'sctp') return EVENTS[role === 'receiver' || role === 'gateway' ? role : 'sender'];
  if (role === 'receiver') return EVENTS.sctpReceiver;
  return role === 'window' || role === 'timer' ? EVENTS.path : EVENTS.association;
}
