import type { NetworkClass } from '../network-classes.js';

/**
 * The packets that a rule picks. `segment 3` is the third packet with new data, `retransmission 2` the
 * second packet that repeats data, and `ack 5` the fifth ACK that the receiver sends. `path 2` is every
 * data packet on SCTP's alternate path.
 */
export type Target = 'segment' | 'retransmission' | 'ack' | 'path';

/** What a rule's amount means, and the word that comes before it. */
export interface Amount {
  readonly word: string;
  readonly unit: 'time' | 'count' | readonly string[];
}

/** One verb of the scenario text. */
export interface Action {
  /** Its class when it hits data, and when it hits an ACK. `habit` is lawful, so in every network. */
  readonly onData?: NetworkClass | 'habit';
  readonly onAck?: NetworkClass | 'habit';
  readonly amount?: Amount;
  /** True for a fault that the adversary uses only against machines that are `provokedBy` it. */
  readonly isSpecial?: boolean;
}

const TIMES: Amount = { word: 'times', unit: 'count' };

/** Where a forged echo comes from: the segment below the acknowledged hole, or the one above it. */
export const ECHO_SOURCES = ['previous', 'next'] as const;

/** Where a blindly guessed echo falls. */
export const SPOOF_SOURCES = ['past', 'future'] as const;

/** How far past the highest byte sent an ACK of unsent data goes. */
export const UNSENT_SIZES = ['byte', 'segment'] as const;

const actions = {
  lose: { onData: 'loss', onAck: 'ack-loss' },
  /** At a second gateway, when the first has passed the packet on. */
  'lose-further': { onData: 'loss', isSpecial: true },
  corrupt: { onData: 'corrupt' },
  'corrupt-header': { onData: 'corrupt' },
  delay: { onData: 'reorder', onAck: 'ack-reorder', amount: { word: 'by', unit: 'time' } },
  stall: { onData: 'spike', onAck: 'spike', amount: { word: 'for', unit: 'time' } },
  duplicate: { onData: 'duplicate', onAck: 'duplicate', amount: TIMES },
  repeat: { onData: 'duplicate', onAck: 'duplicate', amount: { word: 'after', unit: 'time' } },
  renege: { onData: 'renege' },
  'forge-echo': { onAck: 'lying-receiver', amount: { word: 'from', unit: ECHO_SOURCES } },
  'spoof-echo': { onAck: 'lying-receiver', amount: { word: 'from', unit: SPOOF_SOURCES }, isSpecial: true },
  'forget-flag': { onAck: 'lying-receiver', isSpecial: true },
  'forge-flag': { onAck: 'lying-receiver', isSpecial: true },
  divide: { onAck: 'lying-receiver', amount: { word: 'into', unit: 'count' } },
  invent: { onAck: 'lying-receiver', amount: TIMES },
  overshoot: { onAck: 'lying-receiver' },
  /** Special, since a sender that queues its output counts as sent what the network has not seen. */
  'ack-unsent': { onAck: 'lying-receiver', amount: { word: 'by', unit: UNSENT_SIZES }, isSpecial: true },
  /** A packet that is not ECN-capable passes unharmed. */
  mark: { onData: 'mark' },
  'peer-data': { onData: 'habit', amount: TIMES },
  'update-window': { onData: 'habit', amount: TIMES },
  'pause-reading': { onData: 'habit', amount: { word: 'for', unit: 'time' } },
  'echo-congestion': { onAck: 'habit' },
} as const satisfies Record<string, Action>;

/** A verb of the scenario text. */
export type ActionName = keyof typeof actions;

export const ACTIONS: Readonly<Record<ActionName, Action>> = actions;

/** Something that happens to a run of packets, or as they arrive. */
export interface Rule {
  readonly action: ActionName;
  readonly target: Target;
  /** The first and the last packet hit, counted from 1. */
  readonly first: number;
  readonly last: number;
  /** Which transmission of a `segment`: 1 is the original. */
  readonly copy: number;
  /** Microseconds, a count, or an index into the action's choices; 0 where it has no amount. */
  readonly amount: number;
}

/** The class of fault that a rule is, or `habit`. */
export function classOf({
  action,
  target,
}: Pick<Rule, 'action' | 'target'>): NetworkClass | 'habit' | undefined {
  return target === 'ack' ? ACTIONS[action].onAck : ACTIONS[action].onData;
}
