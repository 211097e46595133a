import { setup } from 'xstate';
import { hasCwr, isMarked } from '../../spec/packet.js';
import { receiverLogicWith } from '../host/receiver-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const parameters = { echo: 'until-cwr' };

const logic = receiverLogicWith<typeof parameters>()({
  context: {},
  guards: {
    lacksEcn: ({ tcb }) => tcb.settings.ecn !== true,
    echoesEachMark: ({ parameters }) => parameters.echo === 'each-mark',
    isMarked: ({ arrival }) => arrival.isAcceptable && isMarked(arrival.segment),
    isUnmarked: ({ arrival }) => arrival.isAcceptable && !isMarked(arrival.segment),
    hasCwrAlone: ({ arrival: { segment, isAcceptable } }) =>
      hasCwr(segment) && !(isAcceptable && isMarked(segment)),
  },
  actions: {
    setEce: ({ host }) => host.setOption('ece', true),
    clearEce: ({ host }) => host.setOption('ece', undefined),
    ackAtOnce: ({ host }) => host.forbidDelay(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'ecn-receiver',
  context: {},
  initial: 'off',
  states: {
    off: {
      on: {
        open: [
          { guard: 'lacksEcn', meta: cite('rfc3168/6.1.1/agree') },
          { guard: 'echoesEachMark', target: 'eachMark', meta: cite('rfc8257/3.2/echo') },
          { target: 'untilCwr', meta: cite('rfc3168/6.1.3/echo') },
        ],
      },
    },
    untilCwr: {
      description: "RFC 3168's echo, which lasts until the sender has heard it.",
      initial: 'quiet',
      states: {
        quiet: {
          on: {
            segment: {
              guard: 'isMarked',
              actions: 'setEce',
              target: 'echoing',
              meta: cite('rfc3168/6.1.3/echo', 'rfc3168/6.1.5/outside-window'),
            },
          },
        },
        echoing: {
          on: {
            segment: {
              guard: 'hasCwrAlone',
              actions: 'clearEce',
              target: 'quiet',
              meta: cite('rfc3168/6.1.3/echo'),
            },
          },
        },
      },
    },
    eachMark: {
      description: "DCTCP's echo, which shows how much was marked.",
      initial: 'unmarked',
      states: {
        unmarked: {
          on: {
            segment: {
              guard: 'isMarked',
              actions: ['setEce', 'ackAtOnce'],
              target: 'marked',
              meta: cite('rfc8257/3.2/echo', 'rfc8257/3.2/change'),
            },
          },
        },
        marked: {
          on: {
            segment: {
              guard: 'isUnmarked',
              actions: ['clearEce', 'ackAtOnce'],
              target: 'unmarked',
              meta: cite('rfc8257/3.2/echo', 'rfc8257/3.2/change'),
            },
          },
        },
      },
    },
  },
});

export const ecnReceiver: Machine = {
  id: 'ecn-receiver',
  role: 'receiver',
  summary: "Echoes ECN's marks: until CWR comes (RFC 3168), or for DCTCP each as it is (RFC 8257).",
  statechart,
  parameters,
  choices: { echo: ['until-cwr', 'each-mark'] },
  brings: ['ecn'],
  properties: ({ echo }: typeof parameters) => [echo === 'each-mark' ? 'each-mark-echoed' : 'marks-echoed'],
  fluid: {},
};
