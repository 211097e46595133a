import { setup } from 'xstate';
import { ANY_FAULT } from '../../spec/limit.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { FALSE_INFLATION, inflationActions, inflationGuards } from './inflation.js';

const statechart = setup(
  senderLogic({
    context: {},
    guards: inflationGuards,
    actions: { ...inflationActions, deflate: ({ tcb, host }) => host.setCwnd(tcb.ssthresh) },
  }),
).createMachine({
  id: 'reno',
  context: {},
  initial: 'open',
  states: {
    open: {
      description: 'No fast recovery is under way.',
      on: {
        ack: [
          {
            guard: 'isThirdDuplicate',
            actions: ['reduce', 'resendFirst', 'inflateByThree'],
            target: 'fastRecovery',
            meta: cite(
              'rfc5681/3.2/2',
              'rfc5681/3.2/3',
              'rfc5681/3.2/fast-retransmit',
              'rfc5681/2/duplicate-ack',
            ),
          },
          { guard: 'acksNewData', actions: 'grow', meta: cite('rfc5681/3.1/phase') },
        ],
      },
    },
    fastRecovery: {
      description: 'Each duplicate ACK shows that a segment has left the network.',
      on: {
        ack: [
          { guard: 'isDuplicate', actions: 'inflateByOne', meta: cite('rfc5681/3.2/4', 'rfc5681/3.2/5') },
          {
            guard: 'acksNewData',
            actions: ['deflate', 'endRecovery'],
            target: 'open',
            meta: cite('rfc5681/3.2/6'),
          },
        ],
        timeout: { target: 'open', meta: cite('rfc5681/3.1/loss-window') },
        resume: { target: 'open', meta: cite('eifel-draft/3/resume') },
      },
    },
  },
});

export const reno: Machine = {
  id: 'reno',
  role: 'recovery',
  summary: 'Fast retransmit and fast recovery, which ends at the first new ACK (RFC 5681).',
  statechart,
  laws: { evidence: ['duplicate-acks'] },
  // A fast retransmit follows a timeout, with no ACK of new data between.
  preludes: ['write 12000; lose segment 5; stall segment 6 for 1.1s; lose retransmission 1'],
  limits: [
    FALSE_INFLATION,
    {
      property: 'one-reduction-per-flight',
      kind: 'same-flight',
      network: [ANY_FAULT],
      clause: 'rfc6582/3.2/2',
      why: 'Recovery ends at the first new ACK, so three more duplicates from the same flight halve the window again.',
    },
  ],
  fluid: {},
};
