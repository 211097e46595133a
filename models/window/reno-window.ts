import { setup } from 'xstate';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { renoStates } from './reno-states.js';
import { standardActions, standardFluid, standardGuards } from './standard.js';

const context = { bytesAcked: 0 };

const statechart = setup(
  senderLogic({ context, guards: standardGuards, actions: standardActions }),
).createMachine({
  id: 'reno-window',
  context,
  ...renoStates(),
});

export const renoWindow: Machine = {
  id: 'reno-window',
  role: 'window',
  summary: 'Slow start, congestion avoidance, and half the flight after a loss (RFC 5681).',
  statechart,
  variables: { bytesAcked: 'Bytes acknowledged since cwnd last grew in congestion avoidance.' },
  fluid: standardFluid,
};
