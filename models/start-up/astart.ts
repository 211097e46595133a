import { setup } from 'xstate';
import { ELIGIBLE_RATE, ELIGIBLE_RATE_VARIABLES, measureAdaptively } from '../estimate/eligible-rate.js';
import { noteRtt, pipeOf, reportsData } from '../estimate/rate.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';

const parameters = { initialSsthreshSegments: 32 };

const logic = senderLogicWith<typeof parameters>()({
  context: ELIGIBLE_RATE,
  guards: {
    reportsData: ({ ack }) => reportsData(ack),
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    ssthreshBelowEstimate: ({ context, tcb }) => tcb.ssthresh < pipeOf(context, tcb.smss),
  },
  actions: {
    setFirstSsthresh({ tcb, host, parameters }) {
      host.setSsthresh(Math.min(tcb.ssthresh, parameters.initialSsthreshSegments * tcb.smss));
    },
    measure: ({ context, tcb, ack }) => measureAdaptively(context, tcb, ack),
    noteRtt: ({ context, tcb }) => noteRtt(context, tcb.rttSampleUs),
    raiseSsthresh: ({ context, tcb, host }) => host.setSsthresh(pipeOf(context, tcb.smss)),
  },
});

const statechart = setup(logic).createMachine({
  id: 'astart',
  context: ELIGIBLE_RATE,
  initial: 'startUp',
  states: {
    startUp: {
      description: 'Each rise of ssthresh turns linear growth into a short slow start.',
      on: {
        open: { actions: 'setFirstSsthresh', meta: cite('astart/III.A/ssthresh') },
        ack: {
          guard: 'acksNewData',
          actions: 'measure',
          target: 'comparing',
          meta: cite('astart/II.B/interval'),
        },
        fastRetransmit: { target: 'steady', meta: cite('astart/IV/leave') },
      },
    },
    comparing: {
      always: [
        {
          guard: 'ssthreshBelowEstimate',
          actions: 'raiseSsthresh',
          target: 'startUp',
          meta: cite('astart/IV/raise'),
        },
        { target: 'startUp', meta: cite('astart/IV/raise') },
      ],
    },
    steady: {
      description: 'The window machine alone sets ssthresh.',
      on: { timeout: { target: 'startUp', meta: cite('astart/IV/timeout') } },
    },
  },
  on: {
    ack: { guard: 'reportsData', actions: 'measure', meta: cite('astart/II.B/filter') },
    rttSample: { actions: 'noteRtt', meta: cite('westwood/II/rtt-min') },
  },
});

export const astart: Machine = {
  id: 'astart',
  role: 'start-up',
  summary: 'At start-up and after a timeout, ssthresh rises with the estimate of the eligible rate (Astart).',
  statechart,
  variables: ELIGIBLE_RATE_VARIABLES,
  parameters,
  ranges: { initialSsthreshSegments: countFrom(2) },
  laws: { ssthreshDrifts: true },
  properties: ['start-up-only-raises', 'estimate-within-acks', 'timeout-reduction-stands'],
  limits: [
    {
      property: 'timeout-reduction-stands',
      kind: 'raised',
      network: ['loss'],
      clause: 'astart/IV/timeout',
      why: 'The estimate still holds samples from before the timeout, and lifts ssthresh above the flight that met congestion.',
    },
  ],
  clashes: { hoe: 'each sets the first ssthresh' },
  fluid: { refused: 'it reads the spare capacity from the spacing of ACKs, which fluid does not have' },
};
