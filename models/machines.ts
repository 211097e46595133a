/**
 * Every machine that comes with ackspec. Each `statechart` is an XState machine.
 * @module machines
 */
import { CATALOGUE } from './catalogue.js';
import type { Machine } from './machine/definition.js';
import { machineOf as findMachine } from './profile.js';

/** All of them. */
export const machines: readonly Machine[] = CATALOGUE.machines;

/** The one with this id. An unknown id is refused, with the nearest. */
export function machineOf(id: string): Machine {
  return findMachine(id);
}
