import { setup } from 'xstate';
import { NEEDLESS } from '../../spec/limit.js';
import { seqAfter } from '../../spec/sequence.js';
import { congestionGuards } from '../detector/verdict-steps.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { pipePrev: 0, srttPrevUs: 0, rttvarPrevUs: 0, firstUnsent: 0 };

const logic = senderLogic({
  context,
  guards: {
    isFirstTimeout: ({ tcb }) => tcb.lossRecovery !== 'timeout',
    goesBack: ({ tcb }) => tcb.lossRecovery === 'timeout',
    ...congestionGuards,
    sampledNewData: ({ context, tcb }) => seqAfter(tcb.sndUna, context.firstUnsent),
  },
  actions: {
    saveState({ context, tcb }) {
      context.pipePrev = Math.max(tcb.flightSize, tcb.ssthresh);
      context.srttPrevUs = tcb.srttUs + 2 * tcb.tickUs;
      context.rttvarPrevUs = tcb.rttvarUs;
      context.firstUnsent = tcb.sndMax;
    },
    resumeWithNewData: ({ host }) => host.resume(),
    restoreWindow({ context, tcb, host }) {
      host.setCwnd(tcb.flightSize + Math.min(tcb.bytesAcked, tcb.initialWindow));
      host.setSsthresh(context.pipePrev);
    },
    markActive: ({ tcb, host }) => host.set('lastSentAtUs', tcb.nowUs),
    adaptTimer({ context, tcb, host }) {
      host.setRtt(
        Math.max(context.srttPrevUs, tcb.rttSampleUs),
        Math.max(context.rttvarPrevUs, tcb.rttSampleUs / 2),
      );
      host.signal('rttReset');
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'eifel-response',
  context,
  initial: 'idle',
  states: {
    idle: {},
    awaitingVerdict: {
      description: 'A detector is judging the timeout.',
      on: {
        spuriousTimeout: {
          actions: 'resumeWithNewData',
          target: 'reversing',
          meta: cite('rfc4015/3.1/8', 'rfc4015/3.1/7'),
        },
        lateSpuriousTimeout: { target: 'reversing', meta: cite('rfc4015/3.1/7', 'rfc4015/2/detector') },
        fastRetransmit: { target: 'idle', meta: cite('rfc4015/3.1/once') },
      },
    },
    reversing: {
      description: 'Steps 9 and 10.',
      always: [
        { guard: 'echoesCongestion', target: 'idle', meta: cite('rfc4015/3.1/9-ece') },
        {
          actions: ['restoreWindow', 'markActive'],
          target: 'awaitingSample',
          meta: cite('rfc4015/3.1/9', 'rfc4015/3.1/10'),
        },
      ],
    },
    awaitingSample: {
      description: 'Step 11 waits for a round trip that the spike did not touch.',
      on: {
        rttSample: {
          guard: 'sampledNewData',
          actions: 'adaptTimer',
          target: 'idle',
          meta: cite('rfc4015/3.1/11'),
        },
      },
    },
  },
  on: {
    // A late verdict has come first, and has left the sender going back.
    spuriousTimeout: { guard: 'goesBack', actions: 'resumeWithNewData', meta: cite('rfc4015/3.1/8') },
    timeout: {
      guard: 'isFirstTimeout',
      actions: 'saveState',
      target: '.awaitingVerdict',
      meta: cite('rfc4015/3.1/0', 'rfc4015/3.1/once'),
    },
  },
});

export const eifelResponse: Machine = {
  id: 'eifel-response',
  role: 'response',
  summary:
    'After a spurious timeout: go on with new data, restore the window, and adapt the timer (RFC 4015).',
  statechart,
  variables: {
    pipePrev: 'The flight or ssthresh before the timeout, whichever was larger.',
    srttPrevUs: 'SRTT before the timeout, plus two clock ticks.',
    rttvarPrevUs: 'RTTVAR before the timeout.',
    firstUnsent: 'The first byte that was unsent at the timeout.',
  },
  setting: ['eifel'],
  laws: { undo: ['revalidate'] },
  provokedBy: ['echo-congestion'],
  limits: [
    {
      property: 'window-bounds',
      kind: 'cwnd-floor',
      cause: 'undo',
      network: [NEEDLESS],
      clause: 'rfc4015/3.1/9',
      why: 'Step 9 has no floor, so with little in flight the undo leaves cwnd under one segment.',
    },
    {
      property: 'window-bounds',
      kind: 'cwnd-floor',
      cause: 'undo',
      network: [['loss', 'corrupt']],
      isRare: true,
      clause: 'rfc4015/3.1/9',
      why: 'On a long path the timer can fire while a repair is on its way, and that undo has no floor either.',
    },
  ],
  fluid: {},
};
