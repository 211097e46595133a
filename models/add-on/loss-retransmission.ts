import { setup } from 'xstate';
import { NEEDLESS } from '../../spec/limit.js';
import { seqAfter } from '../../spec/sequence.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { inflationActions, inflationGuards } from '../recovery/inflation.js';
import { segmentsOut } from '../recovery/scoreboard.js';

const context = { sndHigh: 0, flightSegments: 0 };

const logic = senderLogic({
  context,
  guards: {
    ...inflationGuards,
    duplicatesPassFlight: ({ context, tcb }) =>
      !tcb.sack && tcb.dupAcks === context.flightSegments + tcb.dupThresh,
    sacksPastSndHigh: ({ context, tcb }) =>
      seqAfter(tcb.sacked.at(-1)?.[1] ?? context.sndHigh, context.sndHigh),
  },
  actions: {
    ...inflationActions,
    storeFlight({ context, tcb }) {
      context.sndHigh = tcb.sndMax;
      context.flightSegments = segmentsOut(tcb);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'loss-retransmission',
  context,
  initial: 'idle',
  states: {
    idle: { on: { 'recovery.joined': { target: 'watching', meta: cite('wcdma/6.1/6') } } },
    watching: {
      description: "Step 7: has anything that left after the timer's retransmission arrived before it?",
      on: {
        ack: [
          { guard: 'acksNewData', target: 'idle', meta: cite('wcdma/6.1/3') },
          { guard: 'sacksPastSndHigh', actions: 'resendFirst', target: 'idle', meta: cite('wcdma/7/sack') },
          {
            guard: 'duplicatesPassFlight',
            actions: 'resendFirst',
            target: 'idle',
            meta: cite('wcdma/6.1/7'),
          },
        ],
      },
    },
  },
  on: { timeout: { actions: 'storeFlight', target: '.idle', meta: cite('wcdma/6.1/1') } },
});

export const lossRetransmission: Machine = {
  id: 'loss-retransmission',
  role: 'add-on',
  summary:
    "After a fast timeout, duplicate ACKs or SACK blocks show that the timer's retransmission is lost too.",
  statechart,
  variables: {
    sndHigh: 'The first byte that was unsent at the timeout.',
    flightSegments: 'The segments that were outstanding then.',
  },
  laws: { evidence: ['overtaken-copy'] },
  properties: ['lost-retransmission-resent'],
  limits: [
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss', NEEDLESS],
      clause: 'wcdma/6.1/7',
      why: "The loss of the timer's retransmission is a second sign of congestion, and costs no second reduction.",
    },
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss'],
      isRare: true,
      clause: 'wcdma/6.1/7',
      why: 'Data that is written just before the timeout brings the same duplicates, with nothing delayed.',
    },
  ],
  preludes: ['none', 'sack'].map(
    (options) =>
      `options ${options}; write 60000; lose segment 13; stall segment 14 for 1.1s; lose segment 13 copy 2`,
  ),
  brings: ['fast-timeout'],
  fluid: {},
};
