import { setup } from 'xstate';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { tcpAccFluid } from './tcp-acc-fluid.js';
import { context, logic, parameters } from './tcp-acc-logic.js';

const statechart = setup(logic).createMachine({
  id: 'tcp-acc',
  context,
  initial: 'open',
  states: {
    open: { description: 'Every loss so far has been counted, with its cause.' },
    fastRetransmitted: {
      description: 'The next new ACK tells whether the segment was late or lost.',
      on: {
        ack: [
          {
            guard: 'acksTheOriginal',
            actions: ['countLate', 'countGap'],
            target: 'open',
            meta: cite('tcp-acc/4.1/eq1', 'tcp-acc/4.3/eq7'),
          },
          {
            guard: 'acksNewData',
            actions: ['countLoss', 'countGap'],
            target: 'open',
            meta: cite('tcp-acc/4.3/eq7', 'tcp-acc/4.3/classify'),
          },
        ],
        timeout: {
          actions: ['countLoss', 'noteLoss', 'countLoss', 'compensateSsthresh', 'setLossWindow'],
          target: 'timedOut',
          meta: cite('tcp-acc/4.3/eq7', 'tcp-acc/4.3/eq9'),
        },
      },
    },
    timedOut: {
      description: 'The timer has resent the segment at SND.UNA.',
      on: {
        ack: { guard: 'acksNewData', actions: 'countGap', target: 'open', meta: cite('tcp-acc/4.1/eq2') },
        timeout: {
          guard: 'notUndone',
          actions: ['noteLoss', 'countLoss', 'setLossWindow'],
          meta: cite('tcp-acc/4.3/eq7', 'rfc5681/3.1/hold-ssthresh'),
        },
      },
    },
  },
  on: {
    ack: [
      {
        guard: 'isDuplicate',
        actions: ['timeSacked', 'countZeroGap', 'updateRsrtt'],
        meta: cite('tcp-acc/4.1/ack-gap', 'tcp-acc/4.2/eq5'),
      },
      { guard: 'acksNewData', actions: 'countGap', meta: cite('tcp-acc/4.1/ack-gap', 'tcp-acc/4.1/eq2') },
    ],
    rttSample: { actions: ['takeSample', 'updateRsrtt', 'replaceSrtt'], meta: cite('tcp-acc/4.2/eq4') },
    grow: [
      { guard: 'belowSsthresh', actions: 'addAckedBytes', meta: cite('tcp-acc/4.3/eq6') },
      { guard: 'hasLossRate', actions: 'addCompensated', meta: cite('tcp-acc/4.3/eq13') },
      { actions: 'addSegmentPerWindow', meta: cite('tcp-acc/4.3/no-loss') },
    ],
    fastRetransmit: {
      actions: ['noteLoss', 'compensateSsthresh', 'resetCount'],
      target: '.fastRetransmitted',
      meta: cite('tcp-acc/4.3/eq9', 'tcp-acc/4.3/classify'),
    },
    timeout: {
      actions: ['noteLoss', 'countLoss', 'compensateSsthresh', 'resetCount', 'setLossWindow'],
      target: '.timedOut',
      meta: cite('tcp-acc/4.3/eq7', 'tcp-acc/4.3/eq9', 'tcp-acc/4.3/classify'),
    },
    sent: [
      { guard: 'periodIsOver', actions: ['endPeriod', 'countPacket'], meta: cite('tcp-acc/4.3/eq14') },
      { actions: 'countPacket', meta: cite('tcp-acc/4.3/eq7') },
    ],
    retransmitted: [
      { guard: 'periodIsOver', actions: ['endPeriod', 'countPacket'], meta: cite('tcp-acc/4.3/eq14') },
      { actions: 'countPacket', meta: cite('tcp-acc/4.3/eq7') },
    ],
    output: {
      guard: 'idleOverRto',
      actions: ['setRestartWindow', 'resetCount'],
      meta: cite('rfc5681/4.1/restart'),
    },
  },
});

export const tcpAcc: Machine = {
  id: 'tcp-acc',
  role: 'window',
  summary:
    'Cuts the window less, and grows it faster, by the share of losses that were not congestion (TCP-ACC).',
  statechart,
  variables: {
    bytesAcked: 'Bytes acknowledged since cwnd last grew as Reno does.',
    owedBytes: 'The fraction of a byte that equation 13 has yet to add.',
    reorderLength: 'The zero gaps in a row.',
    sackedEdge: 'The end of the highest segment that a duplicate has reported, until the ACKs reach it.',
    rttLastUs: 'The latest sample, stretched by the reorder length.',
    rsrttUs: 'The smoothed rtt_last.',
    roundTrips: 'The latest, least and largest samples, which give the queueing delay and its maximum.',
    periodStartAtUs: 'When this period began.',
    packets: 'Packets sent in this period.',
    counts: 'Losses, random losses, late segments, and gaps over 1, in this period.',
    rates: 'P_loss, P_r, P_o and P_ooo.',
    resentAtUs: 'When the latest loss was noticed.',
    queueWasLong: 'Whether the queueing delay then spoke for congestion.',
  },
  parameters,
  ranges: { delta: { above: 0, most: 1000 } },
  choices: { rttLast: ['per-run', 'printed'], lateRuns: ['timed', 'all'] },
  setting: ['sack-recovery'],
  laws: ({ delta }: typeof parameters) => ({
    decrease: null,
    avoidanceSegmentsPerRtt: Math.max(1, delta),
    // Equation 13 adds about 1 / (P_loss * cwnd) in a round trip, which has no floor.
    leastAvoidanceSegmentsPerRtt: 0,
    setsRtt: true,
  }),
  fluid: tcpAccFluid,
  properties: ['decrease-between-half-and-one', 'congestion-halves'],
  provokedBy: ['delay'],
  limits: [
    {
      property: 'congestion-halves',
      kind: 'taken-for-random',
      network: ['loss'],
      clause: 'tcp-acc/4.3/classify',
      why: "Congestion that builds no queue of this flow's own making passes for random loss, and the reduction then fades to nothing.",
    },
  ],
  performanceLimits: {
    'friendly-to-newreno':
      'It keeps more than half of its window on a loss that it does not judge to be congestion.',
  },
};
