import { setup } from 'xstate';
import { lifetimeOptions, STALE_TREATMENTS, type StaleTreatment } from '../../spec/lifetime.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const parameters = { stale: 'discard' as StaleTreatment };

const logic = senderLogicWith<typeof parameters>()({
  context: {},
  guards: {},
  actions: {
    stampRto({ tcb, host, parameters }) {
      const options = lifetimeOptions(tcb.nowUs + tcb.rtoUs, parameters.stale);
      for (const name in options) host.setOption(name, options[name]);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'lpd-sender',
  context: {},
  initial: 'stamping',
  states: {
    stamping: {
      description: 'Each packet lives until the timer would resend it.',
      on: {
        sending: { actions: 'stampRto', meta: cite('lpd/IV.B/lifetime', 'lpd/A/lifetime') },
        retransmitting: { actions: 'stampRto', meta: cite('lpd/IV.B/lifetime') },
      },
    },
  },
});

export const lpdSender: Machine = {
  id: 'lpd-sender',
  role: 'add-on',
  summary: 'Gives each packet the retransmission timeout for a lifetime, for a router that discards by it.',
  statechart,
  parameters,
  choices: { stale: STALE_TREATMENTS },
  brings: ['lpd'],
};
