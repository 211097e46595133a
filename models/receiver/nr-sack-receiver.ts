import { setup } from 'xstate';
import { NO_BLOCKS } from '../../spec/packet.js';
import { NR_POLICIES, type NrPolicy } from '../../spec/sctp.js';
import { sctpReceiverLogic } from '../host/sctp/receiver-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const parameters = { policy: 'deliverable' as NrPolicy };

const logic = sctpReceiverLogic<typeof parameters>()({
  context: {},
  guards: {
    isNotAgreed: ({ tcb }) => !tcb.settings.nrSack,
    answersForAll: ({ parameters }) => parameters.policy === 'all',
    answersForDeliverable: ({ parameters }) => parameters.policy === 'deliverable',
  },
  actions: {
    promiseAll: ({ host }) => host.promiseAll(),
    reportNone: ({ host }) => host.setNonRenegable({ blocks: NO_BLOCKS, isAll: false }),
    reportDeliverable: ({ tcb, host }) => host.setNonRenegable({ blocks: tcb.deliverable, isAll: false }),
    reportAll: ({ tcb, host }) => host.setNonRenegable({ blocks: tcb.queued, isAll: true }),
  },
});

const statechart = setup(logic).createMachine({
  id: 'nr-sack-receiver',
  context: {},
  initial: 'plain',
  states: {
    plain: {
      description: 'It sends SACKs.',
      on: {
        open: [
          { guard: 'isNotAgreed', meta: cite('nr-sack/3/agree') },
          {
            guard: 'answersForAll',
            actions: 'promiseAll',
            target: 'all',
            meta: cite('nr-sack/6.1/case-3', 'nr-sack/1/guarantee'),
          },
          { guard: 'answersForDeliverable', target: 'deliverable', meta: cite('nr-sack/6.1/case-2') },
          { target: 'none', meta: cite('nr-sack/6.1/case-1') },
        ],
      },
    },
    none: {
      description: 'Case 1: it may renege on anything that is out of order.',
      on: { acking: { actions: 'reportNone', meta: cite('nr-sack/6.1/case-1', 'nr-sack/3/no-mixture') } },
    },
    deliverable: {
      description: 'Case 2: it answers for what need not wait for its turn.',
      on: {
        acking: {
          actions: 'reportDeliverable',
          meta: cite('nr-sack/6.1/case-2', 'nr-sack/4/nested', 'nr-sack/4/again'),
        },
      },
    },
    all: {
      description: 'Case 3: it never reneges.',
      on: { acking: { actions: 'reportAll', meta: cite('nr-sack/6.1/case-3', 'nr-sack/4/all-bit') } },
    },
  },
});

export const nrSackReceiver: Machine = {
  id: 'nr-sack-receiver',
  transport: 'sctp',
  role: 'receiver',
  summary:
    'Reports the chunks that it will never renege on: none, the deliverable ones, or all (the NR-SACK draft).',
  statechart,
  parameters,
  choices: { policy: NR_POLICIES },
  brings: ['nr-sack'],
  laws: ({ policy }: typeof parameters) => ({ nrPolicy: policy }),
  properties: ['nr-never-reneged'],
};
