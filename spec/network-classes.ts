import { unknownName } from './errors.js';

/** The kinds of fault that a network can have, each with what it does. */
export const NETWORK_CLASSES = {
  loss: 'Data packets are lost to congestion.',
  'ack-loss': 'ACKs are lost.',
  spike: 'One direction stalls, and keeps its order.',
  reorder: 'Data packets are overtaken.',
  'ack-reorder': 'ACKs are overtaken.',
  duplicate: 'Data packets or ACKs arrive more than once.',
  corrupt: 'Data packets are damaged on a link that is not congested.',
  renege: 'The receiver discards data that it held out of order.',
  'lying-receiver': 'The receiver forges echoes, and divides and invents ACKs.',
  mark: 'A congested queue marks data packets that are ECN-capable.',
} as const;

/** A kind of fault. */
export type NetworkClass = keyof typeof NETWORK_CLASSES;

export const ALL_CLASSES = Object.keys(NETWORK_CLASSES) as readonly NetworkClass[];

/** Reads `loss,spike`. The word `none` is the network without faults. */
export function parseNetwork(text: string): NetworkClass[] {
  const names = text.split(',').map((name) => name.trim().toLowerCase());
  if (names.join() === 'none') return [];
  const stranger = names.find((name) => !Object.hasOwn(NETWORK_CLASSES, name));
  if (stranger !== undefined) throw unknownName('network class', stranger, ALL_CLASSES);
  return ALL_CLASSES.filter((name) => names.includes(name));
}

/** Writes a set of classes as `parseNetwork` reads it, always in the same order. */
export function formatNetwork(classes: readonly NetworkClass[]): string {
  return ALL_CLASSES.filter((name) => classes.includes(name)).join(',') || 'none';
}
