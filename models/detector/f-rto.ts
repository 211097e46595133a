import { setup } from 'xstate';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { F_RTO_CONTEXT, F_RTO_VARIABLES, fRtoActions, fRtoGuards } from './f-rto-steps.js';
import { F_RTO_LIMITS, LOST_RETRANSMISSION } from './limits.js';

const logic = senderLogic({
  context: F_RTO_CONTEXT,
  guards: {
    ...fRtoGuards,
    inOtherRecovery: ({ tcb }) => tcb.lossRecovery === 'selective' || tcb.lossRecovery === 'timeout',
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
  },
  actions: fRtoActions,
});

const statechart = setup(logic).createMachine({
  id: 'f-rto',
  context: F_RTO_CONTEXT,
  initial: 'idle',
  states: {
    idle: {
      on: {
        timeout: [
          { guard: 'inOtherRecovery', target: 'conventional', meta: cite('rfc5682/2.1/other-recovery') },
          { actions: 'noteResent', target: 'awaitingFirstAck', meta: cite('rfc5682/2.1/1') },
        ],
      },
    },
    awaitingFirstAck: {
      description: 'Step 2. Only the first unacknowledged segment has been resent.',
      on: {
        nextSegment: { meta: cite('rfc5682/2.1/1') },
        ack: [
          { guard: 'isDuplicate', target: 'conventional', meta: cite('rfc5682/2.1/2a') },
          { guard: 'acksNewData', target: 'advanced', meta: cite('rfc5682/2.1/2', 'rfc5682/2.1/other-acks') },
        ],
        timeout: { actions: 'noteResent', meta: cite('rfc5682/2.1/restart') },
      },
    },
    advanced: {
      description: 'Step 2, for an ACK of new data: can new segments test the timeout?',
      always: [
        { guard: 'coversRecover', target: 'idle', meta: cite('rfc5682/2.1/2a') },
        { guard: 'resentUnacknowledged', target: 'conventional', meta: cite('rfc5682/2.1/2a') },
        {
          guard: 'canSendNew',
          actions: 'sendTwoNew',
          target: 'awaitingSecondAck',
          meta: cite('rfc5682/2.1/2b'),
        },
        { target: 'conventional', meta: cite('rfc5682/2.1/2b-no-data') },
      ],
    },
    awaitingSecondAck: {
      description: 'Step 3. Progress now can only come from data that was never resent.',
      on: {
        nextSegment: { meta: cite('rfc5682/2.1/2b') },
        ack: [
          {
            guard: 'isDuplicate',
            actions: 'cwndToThree',
            target: 'conventional',
            meta: cite('rfc5682/2.1/3a'),
          },
          {
            guard: 'acksNewData',
            actions: 'spuriousTimeout',
            target: 'idle',
            meta: cite('rfc5682/2.1/3b', 'rfc5682/4/no-go-back'),
          },
        ],
        timeout: { target: 'conventional', meta: cite('rfc5682/2.1/restart', 'rfc5682/2.1/1') },
      },
    },
    conventional: {
      description: 'The rest is resent in slow start. Further timeouts are not tested.',
      on: {
        ack: { guard: 'coversRecover', target: 'idle', meta: cite('rfc5682/2.1/1') },
      },
    },
  },
  on: {
    lateSpuriousTimeout: { actions: 'noteUndone', meta: cite('rfc4015/3.1/7') },
    resume: { target: '.idle', meta: cite('rfc5682/4/no-go-back') },
  },
});

export const fRto: Machine = {
  id: 'f-rto',
  role: 'detector',
  summary:
    'A timeout was spurious if two ACKs in a row advance while only one segment was resent (RFC 5682).',
  statechart,
  variables: F_RTO_VARIABLES,
  brings: ['eifel-response'],
  laws: { detection: ['progress'], timeoutProbeSegments: 2 },
  limits: [
    ...F_RTO_LIMITS,
    {
      property: 'no-masked-loss',
      kind: 'earlier-reduction',
      cause: 'misled-detector',
      network: ['loss'],
      clause: 'rfc4015/3.1/0',
      why: 'A timeout during fast recovery is tested too, and its undo restores the swollen flight, not the reduced ssthresh.',
    },
    {
      ...LOST_RETRANSMISSION,
      network: ['loss'],
      isRare: true,
      why: 'A long fast recovery times out with no delay at all. If the needless copy is lost, the undo leaves that unanswered.',
    },
  ],
  fluid: {},
};
