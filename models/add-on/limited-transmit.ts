import { setup } from 'xstate';
import { senderLogic } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const logic = senderLogic({
  context: {},
  guards: {
    // Reno's fast recovery can end that of a timeout. The sender is then still going back, and would resend the new segment.
    isEarlyDuplicate: ({ tcb, ack }) =>
      ack.isDuplicate && tcb.dupAcks <= 2 && tcb.lossRecovery === 'none' && tcb.sndNxt === tcb.sndMax,
    noNewSack: ({ tcb, ack }) => tcb.sack && ack.sackedBytes === 0,
    // RFC 6675 has limited transmit of its own, which can have sent two segments for an earlier duplicate.
    alreadyAnswered: ({ tcb }) => tcb.limitedTransmitBytes >= tcb.dupAcks * tcb.smss,
    withinTwoSegments: ({ tcb }) => tcb.flightSize + newSegmentBytes(tcb) <= tcb.cwnd + 2 * tcb.smss,
  },
  actions: { sendNew: ({ host }) => host.sendNew() },
});

const statechart = setup(logic).createMachine({
  id: 'limited-transmit',
  context: {},
  initial: 'waiting',
  states: {
    waiting: {
      on: {
        ack: {
          guard: 'isEarlyDuplicate',
          target: 'duplicate',
          meta: cite('rfc3042/2/send', 'rfc5681/3.2/1'),
        },
      },
    },
    duplicate: {
      description: 'A first or second duplicate ACK: a segment has left the network.',
      always: [
        { guard: 'noNewSack', target: 'waiting', meta: cite('rfc3042/2/new-sack') },
        { guard: 'alreadyAnswered', target: 'waiting', meta: cite('rfc3042/2/send') },
        {
          guard: 'withinTwoSegments',
          actions: 'sendNew',
          target: 'waiting',
          meta: cite('rfc3042/2/send', 'rfc3042/2/cwnd-unchanged'),
        },
        { target: 'waiting', meta: cite('rfc3042/2/two-segments') },
      ],
    },
  },
});

export const limitedTransmit: Machine = {
  id: 'limited-transmit',
  role: 'add-on',
  summary:
    'A new segment for each of the first two duplicate ACKs, so that a small window gets a third (RFC 3042).',
  statechart,
  laws: { limitedTransmitSegments: 2 },
  fluid: {},
};
