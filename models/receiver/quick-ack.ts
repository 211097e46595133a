import { setup } from 'xstate';
import { receiverLogic } from '../host/receiver-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const MAX_DELAY_US = 200_000;

const context = { quickAcks: 0, gapUs: MAX_DELAY_US / 2, arrivedAtUs: 0 };

const logic = receiverLogic({
  context,
  guards: {
    budgetIsSpent: ({ context, tcb }) => context.quickAcks + 1 > tcb.settings.window / (2 * tcb.settings.mss),
  },
  actions: {
    measureGap({ context, tcb }) {
      context.gapUs = (context.gapUs + Math.min(tcb.nowUs - context.arrivedAtUs, MAX_DELAY_US)) / 2;
      context.arrivedAtUs = tcb.nowUs;
    },
    ackAtOnce({ context, host }) {
      context.quickAcks++;
      host.forbidDelay();
    },
    startDelay: ({ context, host }) => host.startTimer(Math.min(2 * context.gapUs, MAX_DELAY_US)),
    stopTimer: ({ host }) => host.stopTimer(),
    acknowledge: ({ host }) => host.acknowledge(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'quick-ack',
  context,
  initial: 'quick',
  states: {
    quick: {
      description: 'Every segment is acknowledged at once, to speed up slow start.',
      on: {
        segment: [
          {
            guard: 'budgetIsSpent',
            actions: ['measureGap', 'startDelay'],
            target: 'delaying',
            meta: cite('linux-2-4/4.3/quick'),
          },
          { actions: ['measureGap', 'ackAtOnce'], meta: cite('linux-2-4/4.3/quick') },
        ],
        peerData: { target: 'delaying', meta: cite('linux-2-4/4.3/quick') },
      },
    },
    delaying: {
      description: 'An ACK waits only as long as the next segment should take.',
      on: { segment: { actions: ['measureGap', 'startDelay'], meta: cite('linux-2-4/4.3/adaptive') } },
    },
  },
  on: {
    acking: { actions: 'stopTimer', meta: cite('rfc5681/4.2/one-ack') },
    timer: { actions: 'acknowledge', meta: cite('linux-2-4/4.3/adaptive') },
  },
});

export const quickAck: Machine = {
  id: 'quick-ack',
  role: 'receiver',
  summary: "Linux 2.4's receiver: quick ACKs at the start, and then a delay that follows the arrivals.",
  statechart,
  properties: ['honest-receiver', 'receiver-duties'],
  variables: {
    quickAcks: 'Segments acknowledged at once so far.',
    gapUs: 'The estimated time between arrivals.',
    arrivedAtUs: 'When the last segment came.',
  },
  fluid: {},
};
