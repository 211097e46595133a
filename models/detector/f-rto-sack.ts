import { setup } from 'xstate';
import { seqAfter } from '../../spec/sequence.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { F_RTO_CONTEXT, F_RTO_VARIABLES, fRtoActions, fRtoGuards } from './f-rto-steps.js';
import { F_RTO_LIMITS } from './limits.js';

const logic = senderLogic({
  context: F_RTO_CONTEXT,
  guards: {
    ...fRtoGuards,
    inRecovery: ({ tcb }) => tcb.lossRecovery !== 'none',
    resentAcknowledged: (scope) => !fRtoGuards.resentUnacknowledged(scope),
    isNewOrDuplicate: ({ ack }) => ack.ackedBytes > 0 || ack.isDuplicate,
    reportsBeyondRecover: ({ tcb, ack: { packet } }) =>
      seqAfter(packet.ack, tcb.recoveryPoint) ||
      packet.sack.some(([, right]) => seqAfter(right, tcb.recoveryPoint)),
    reportsNewData: ({ ack }) => ack.deliveredBytes > 0,
  },
  actions: fRtoActions,
});

const statechart = setup(logic).createMachine({
  id: 'f-rto-sack',
  context: F_RTO_CONTEXT,
  initial: 'idle',
  states: {
    idle: {
      on: {
        timeout: [
          { guard: 'inRecovery', target: 'conventional', meta: cite('rfc5682/3.1/1') },
          { actions: 'noteResent', target: 'awaitingFirstAck', meta: cite('rfc5682/3.1/1') },
        ],
      },
    },
    awaitingFirstAck: {
      description: 'Step 2. Duplicates only fill the scoreboard.',
      on: {
        nextSegment: { meta: cite('rfc5682/3.1/2') },
        ack: { guard: 'resentAcknowledged', target: 'advanced', meta: cite('rfc5682/3.1/2') },
        timeout: { actions: 'noteResent', meta: cite('rfc5682/3.1/restart') },
      },
    },
    advanced: {
      description: 'Step 2, with the retransmission acknowledged: can new segments test the timeout?',
      always: [
        { guard: 'coversRecover', target: 'idle', meta: cite('rfc5682/3.1/2a') },
        {
          guard: 'canSendNew',
          actions: 'sendTwoNew',
          target: 'awaitingSecondAck',
          meta: cite('rfc5682/3.1/2b'),
        },
        { target: 'conventional', meta: cite('rfc5682/3.1/2b-no-data') },
      ],
    },
    awaitingSecondAck: {
      description: 'Step 3. Does old data arrive next, or the new segments?',
      on: {
        nextSegment: { meta: cite('rfc5682/3.1/2b') },
        ack: { guard: 'isNewOrDuplicate', target: 'deciding', meta: cite('rfc5682/3.1/3a') },
        timeout: { target: 'conventional', meta: cite('rfc5682/3.1/restart', 'rfc5682/3.1/1') },
      },
    },
    deciding: {
      always: [
        {
          guard: 'reportsBeyondRecover',
          actions: 'cwndToThree',
          target: 'conventional',
          meta: cite('rfc5682/3.1/3a'),
        },
        { guard: 'reportsNewData', actions: 'spuriousTimeout', target: 'idle', meta: cite('rfc5682/3.1/3b') },
        { actions: 'cwndToThree', target: 'conventional', meta: cite('rfc5682/3.1/3a') },
      ],
    },
    conventional: {
      description: 'The rest is resent in slow start. Further timeouts are not tested.',
      always: { guard: 'coversRecover', target: 'idle', meta: cite('rfc5682/3.1/1') },
    },
  },
  on: {
    lateSpuriousTimeout: { actions: 'noteUndone', meta: cite('rfc4015/3.1/7') },
    resume: { target: '.idle', meta: cite('rfc5682/4/no-go-back') },
    // RACK can find a new loss while the timeout is still under test.
    fastRetransmit: { target: '.idle', meta: cite('rfc8985/9.3/lost-retransmission') },
  },
});

export const fRtoSack: Machine = {
  id: 'f-rto-sack',
  role: 'detector',
  summary: 'F-RTO that reads SACK blocks, so that duplicate ACKs do not end its test (RFC 5682, 3).',
  statechart,
  variables: F_RTO_VARIABLES,
  brings: ['eifel-response'],
  setting: ['sack-recovery'],
  needs: ['sack'],
  clashes: {
    'f-rto': 'they are two variants of one algorithm',
    reno: 'Reno would fast retransmit on the duplicates that this test lets pass',
  },
  preludes: [
    'write 40000; stall segment 5 for 1.2s; lose ack 6-13; stall segment 24 for 3s',
    'write 1000; write 5000 at 1s; delay segment 1-3 by 2s',
    'window 6000; write 30000; pause-reading segment 5 for 3s; stall segment 5 for 1.2s',
    // A DSACK undoes the timeout on the very ACK that ends the test.
    'ack-delay 200ms; write 17000; delay segment 9-11 by 1s; delay segment 12-16 by 1.2s',
  ],
  laws: { detection: ['sack-progress'], timeoutProbeSegments: 2 },
  limits: F_RTO_LIMITS,
  fluid: {},
};
