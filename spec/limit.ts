import type { Citation } from './clauses/index.js';
import { ALL_CLASSES, type NetworkClass } from './network-classes.js';

/** A class of fault, or several of which any one will do. The first is the plainest. */
export type Needed = NetworkClass | readonly [NetworkClass, ...NetworkClass[]];

/** The mechanisms that the judge can tell behind a finding. */
export const CAUSES = {
  'misled-detector': "The ACKs met the conditions of one of the profile's detectors.",
  'lost-retransmission': 'What was lost was a retransmission of a fast recovery.',
  'next-window': 'What was lost was other data sent during a recovery.',
  timeout: 'The reduction before it was that of a timeout.',
  undo: 'An undo set the window.',
  'reordering-timer': "RACK's timer marked segments lost, between two ACKs.",
  bulk: 'A partial ACK had all the rest resent once more.',
} as const;

/** A mechanism behind a finding. */
export type Cause = keyof typeof CAUSES;

/**
 * Where a guarantee ends. A profile guarantees each property on every network, except for the one way
 * of failing that a limit names, and only when all of the limit's faults have struck in that very episode.
 */
export interface Limit {
  readonly property: string;
  /** The way of failing, as the property names it. Any other way is still a violation. */
  readonly kind: string;
  /** The mechanism that must have brought it about, where the judge tells several apart. */
  readonly cause?: Cause;
  /** The faults that it takes, all of them. */
  readonly network: readonly Needed[];
  /** Other machines that must be in the profile, where the limit arises only as they meet. */
  readonly alongside?: readonly string[];
  /** True for one that takes a far longer search than a default check, which then need not find it. */
  readonly isRare?: boolean;
  readonly clause: Citation;
  /** One sentence. */
  readonly why: string;
}

/** Data does not arrive. */
export const LOST: Needed = ['loss', 'corrupt'];
/** An ACK comes late enough for a needless timeout. */
export const LATE = ['spike', 'reorder', 'ack-loss', 'ack-reorder'] as const;
/** Something makes a sender resend what was never lost, by its timer or on false duplicates. */
export const NEEDLESS: Needed = [...LATE, 'duplicate', 'renege', 'lying-receiver'];
/** Anything at all goes wrong. */
export const ANY_FAULT = ALL_CLASSES as Needed;

const choicesOf = (needed: Needed): readonly NetworkClass[] =>
  typeof needed === 'string' ? [needed] : needed;

/** Whether these classes of fault are enough for a limit. */
export function isWithin({ network }: Limit, classes: readonly NetworkClass[]): boolean {
  return network.every((needed) => choicesOf(needed).some((choice) => classes.includes(choice)));
}

/** The network on which a limit is looked for. */
export function plainestNetwork({ network }: Limit): NetworkClass[] {
  return ALL_CLASSES.filter((name) => network.some((needed) => choicesOf(needed)[0] === name));
}

/** The undo of a real loss by a detector that did as its source says. */
export function falseUndo(limit: Omit<Limit, 'property' | 'kind'>, kind = 'genuine-loss'): Limit {
  return { ...limit, property: 'no-false-undo', kind, cause: 'misled-detector' };
}
