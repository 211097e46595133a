import { setup } from 'xstate';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';
import { segmentsOut } from '../recovery/scoreboard.js';

const parameters = { rrthresh: 4 };

const logic = senderLogicWith<typeof parameters>()({
  context: {},
  guards: {
    leavesFewSegments: ({ tcb, ack, parameters }) =>
      ack.ackedBytes > 0 &&
      tcb.flightSize > 0 &&
      segmentsOut(tcb) + Math.ceil(tcb.unsentBytes / tcb.smss) < parameters.rrthresh,
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    resentEarliest: ({ tcb }) => tcb.lastSentSeq === tcb.sndUna,
  },
  actions: {
    setTEarliest: ({ tcb, host }) =>
      host.set('rtoOffsetUs', tcb.nowUs - (tcb.queue[tcb.queueHead]?.lastSentAtUs ?? tcb.nowUs)),
    rearm: ({ host }) => host.signal('rearm'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'rto-restart',
  context: {},
  initial: 'fromAck',
  states: {
    fromAck: { description: 'The timer runs from the last ACK of new data, as in RFC 6298.' },
    fromEarliest: {
      description:
        'Too few segments are left for a fast retransmit, so the timer runs from when the earliest was sent.',
      on: {
        retransmitted: { guard: 'resentEarliest', actions: 'rearm', meta: cite('rfc7765/4/2') },
      },
    },
  },
  on: {
    ack: [
      {
        guard: 'leavesFewSegments',
        actions: 'setTEarliest',
        target: '.fromEarliest',
        meta: cite('rfc7765/4/2', 'rfc7765/4/3', 'rfc7765/4/rrthresh', 'rfc7765/5.3/unsent'),
      },
      { guard: 'acksNewData', target: '.fromAck', meta: cite('rfc7765/4/1') },
    ],
  },
});

export const rtoRestart: Machine = {
  id: 'rto-restart',
  role: 'threshold',
  summary:
    'At the tail of a transfer, the timer expires one RTO after the earliest segment was sent (RFC 7765).',
  statechart,
  parameters,
  ranges: { rrthresh: countFrom(2) },
  laws: ({ rrthresh }: typeof parameters) => ({ rtoRestartSegments: rrthresh }),
  properties: ['tail-times-out-sooner'],
  // The last ACK comes late, and the segments behind it are lost.
  preludes: ['rtt 100ms; write 4000; stall ack 1 for 400ms; lose segment 3-4'],
  fluid: { refused: 'it acts on the last few segments of a transfer, which fluid does not have' },
};
