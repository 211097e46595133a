import { setup } from 'xstate';
import { receiverLogic } from '../host/receiver-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const logic = receiverLogic({
  context: {},
  guards: { carriesXmit: ({ arrival }) => arrival.segment.options?.xmit === true },
  actions: {
    setEcho: ({ host }) => host.setOption('xmitEcho', true),
    clearEcho: ({ host }) => host.setOption('xmitEcho', undefined),
    forbidDelay: ({ host }) => host.forbidDelay(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'eifel-flag-receiver',
  context: {},
  initial: 'plain',
  states: {
    plain: {
      on: {
        segment: {
          guard: 'carriesXmit',
          actions: 'forbidDelay',
          target: 'owingEcho',
          meta: cite('eifel-draft/2.1.2/echo'),
        },
        acking: { actions: 'clearEcho', meta: cite('eifel-draft/2.1.2/echo') },
      },
    },
    owingEcho: {
      description: 'A retransmission has arrived.',
      on: { acking: { actions: 'setEcho', target: 'plain', meta: cite('eifel-draft/2.1.2/echo') } },
    },
  },
});

export const eifelFlagReceiver: Machine = {
  id: 'eifel-flag-receiver',
  role: 'receiver',
  summary:
    'Answers a segment that is marked as resent at once, and echoes the mark (the Eifel draft, 2.1.2).',
  statechart,
  brings: ['eifel-flag'],
  fluid: {},
};
