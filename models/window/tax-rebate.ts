import { setup } from 'xstate';
import { SECOND_US } from '../../spec/units.js';
import { computeRebate, REBATE, REBATE_PARAMETERS, rebatedBytes } from '../estimate/rebate.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import type { FluidLaw } from '../machine/fluid-law.js';
import { cite } from '../machine/logic.js';
import { slowStartIncreaseBytes, standardActions, standardGuards, uninflatedCwnd } from './standard.js';

const context = { ...REBATE, cnt: 0, hasDecreased: false };

/** A sum of n shares of 1/n can fall just short of 1. */
const ROUNDING = 1e-9;

const logic = senderLogicWith<typeof REBATE_PARAMETERS>()({
  context,
  guards: { ...standardGuards, isFirstDecrease: ({ context }) => !context.hasDecreased },
  actions: {
    addAckedBytes: standardActions.addAckedBytes,
    setLossWindow: standardActions.setLossWindow,
    setRestartWindow: standardActions.setRestartWindow,
    countPacket({ context }) {
      context.packets++;
    },
    increase({ context, tcb, ack, host }) {
      context.cnt += ((1 + context.gamma) * Math.min(ack.ackedBytes, tcb.smss)) / tcb.cwnd;
      if (context.cnt < 1 - ROUNDING) return;
      context.cnt = 0;
      host.setCwnd(tcb.cwnd + tcb.smss);
    },
    computeRebate({ context, tcb, parameters }) {
      computeRebate(context, parameters, uninflatedCwnd(tcb) / tcb.smss, tcb.ssthresh / tcb.smss);
    },
    decrease({ context, tcb, host }) {
      host.setSsthresh(rebatedBytes(uninflatedCwnd(tcb), context.epsilon, tcb.smss));
      context.hasDecreased = true;
      context.packets = 0;
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'tax-rebate',
  context,
  initial: 'open',
  states: {
    open: {
      description: 'Algorithm 1.',
      on: {
        grow: [
          { guard: 'belowSsthresh', actions: 'addAckedBytes', meta: cite('tax-rebate/III.A/slow-start') },
          { actions: 'increase', meta: cite('tax-rebate/III.A/increase') },
        ],
      },
    },
    timedOut: {
      description: 'The timer has resent the segment at SND.UNA. A further timeout leaves ssthresh alone.',
      on: {
        ack: { guard: 'acksNewData', target: 'open', meta: cite('rfc5681/3.1/loss-window') },
        timeout: { guard: 'notUndone', actions: 'setLossWindow', meta: cite('rfc5681/3.1/hold-ssthresh') },
      },
    },
  },
  on: {
    fastRetransmit: [
      { guard: 'isFirstDecrease', actions: 'decrease', meta: cite('tax-rebate/III.A/first-decrease') },
      {
        actions: ['computeRebate', 'decrease'],
        meta: cite('tax-rebate/III.A/decrease', 'tax-rebate/III.A/gamma', 'tax-rebate/III.A/epsilon'),
      },
    ],
    timeout: [
      {
        guard: 'isFirstDecrease',
        actions: ['decrease', 'setLossWindow'],
        target: '.timedOut',
        meta: cite('tax-rebate/III.A/first-decrease'),
      },
      {
        actions: ['computeRebate', 'decrease', 'setLossWindow'],
        target: '.timedOut',
        meta: cite('tax-rebate/III.A/decrease'),
      },
    ],
    sent: { actions: 'countPacket', meta: cite('tax-rebate/III.A/epsilon') },
    retransmitted: { actions: 'countPacket', meta: cite('tax-rebate/III.A/epsilon') },
    output: { guard: 'idleOverRto', actions: 'setRestartWindow', meta: cite('rfc5681/4.1/restart') },
  },
});

function fluidLaw(parameters: typeof REBATE_PARAMETERS): FluidLaw<typeof REBATE & { decreases: number }> {
  return {
    state: { ...REBATE, decreases: 0 },
    increase: ({ cwnd, ssthresh, smss, state }, ackedBytes) =>
      slowStartIncreaseBytes(ackedBytes, smss) * (cwnd < ssthresh ? 1 : ((1 + state.gamma) * smss) / cwnd),
    decrease({ cwnd, ssthresh, smss, state }) {
      if (state.decreases++ > 0) computeRebate(state, parameters, cwnd / smss, ssthresh / smss);
      state.packets = 0;
      return rebatedBytes(cwnd, state.epsilon, smss);
    },
    evolve({ ackedBytesPerSecond, smss, state }, stepUs): undefined {
      state.packets += (ackedBytesPerSecond * stepUs) / SECOND_US / smss;
    },
  };
}

export const taxRebate: Machine = {
  id: 'tax-rebate',
  role: 'window',
  summary: 'A faster increase and a milder decrease, which make up for a known rate of needless reductions.',
  statechart,
  variables: {
    meanWindow: 'W, the mean window in segments.',
    meanPackets: 'Np, the mean count of packets between decreases.',
    packets: 'Packets sent since the last decrease.',
    gamma: 'The segments that a round trip adds beyond the first.',
    epsilon: 'The share of the halving that is given back.',
    cnt: 'The share of the next segment that ACKs have earned.',
    hasDecreased: 'Whether the first decrease is past.',
  },
  parameters: REBATE_PARAMETERS,
  ranges: { tax: { least: 0, below: 1 }, alpha: { above: 0, most: 1 } },
  laws: { avoidanceSegmentsPerRtt: null, decrease: null },
  properties: ['rebate-bounded'],
  fluid: fluidLaw,
  performanceLimits: {
    'friendly-to-newreno':
      'Congestion losses that it takes for a tax raise its increase and soften its decrease.',
  },
};
