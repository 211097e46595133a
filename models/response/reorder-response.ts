import { setup } from 'xstate';
import { congestionGuards } from '../detector/verdict-steps.js';
import { senderLogic } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { halvedBytes } from '../window/standard.js';

const context = { savedCwnd: 0, savedSsthresh: 0 };

const logic = senderLogic({
  context,
  guards: { ...congestionGuards, startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none' },
  actions: {
    saveWindow({ context, tcb }) {
      context.savedCwnd = tcb.cwnd;
      context.savedSsthresh = tcb.ssthresh;
    },
    resumeWithNewData: ({ host }) => host.resume(),
    keepReduction({ tcb, host }) {
      if (tcb.lossRecovery !== 'none') host.setCwnd(Math.min(tcb.cwnd, tcb.ssthresh));
    },
    restoreWindow({ context, host }) {
      host.setCwnd(context.savedCwnd);
      host.setSsthresh(context.savedSsthresh);
    },
    restoreHalf({ context, tcb, host }) {
      host.setSsthresh(halvedBytes(context.savedCwnd, tcb.smss));
      host.setCwnd(tcb.ssthresh);
    },
    slowStartBack({ context, tcb, host }) {
      if (tcb.lossRecovery === 'inflating') host.setCwnd(Math.min(tcb.cwnd, tcb.ssthresh));
      host.setSsthresh(Math.max(context.savedCwnd, tcb.ssthresh));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'reorder-response',
  context,
  initial: 'idle',
  states: {
    idle: {},
    resentOnce: {
      description: 'A detector is judging the fast retransmit.',
      on: {
        spuriousFastRetransmit: [
          {
            guard: 'echoesCongestion',
            actions: ['keepReduction', 'resumeWithNewData'],
            target: 'idle',
            meta: cite('eifel-draft/3/resume', 'rfc4015/3.1/9-ece'),
          },
          {
            actions: ['resumeWithNewData', 'restoreWindow'],
            target: 'idle',
            meta: cite('eifel-draft/3/once', 'eifel-draft/3/resume'),
          },
        ],
        lateSpuriousFastRetransmit: [
          { guard: 'echoesCongestion', target: 'idle', meta: cite('rfc4015/3.1/9-ece') },
          {
            actions: ['slowStartBack', 'resumeWithNewData'],
            target: 'idle',
            meta: cite('rfc2883/5.2/undo'),
          },
        ],
        timeout: [
          { guard: 'startsRecovery', target: 'idle', meta: cite('eifel-draft/2/save') },
          { target: 'resentTwice', meta: cite('eifel-draft/3/twice') },
        ],
      },
    },
    resentTwice: {
      description: 'A timeout has followed in the same recovery.',
      on: {
        spuriousFastRetransmit: [
          {
            guard: 'echoesCongestion',
            actions: 'resumeWithNewData',
            target: 'idle',
            meta: cite('eifel-draft/3/resume', 'rfc4015/3.1/9-ece'),
          },
          {
            actions: ['resumeWithNewData', 'restoreHalf'],
            target: 'idle',
            meta: cite('eifel-draft/3/twice'),
          },
        ],
        timeout: { target: 'resentMore', meta: cite('eifel-draft/3/more') },
      },
    },
    resentMore: {
      on: {
        spuriousFastRetransmit: {
          actions: 'resumeWithNewData',
          target: 'idle',
          meta: cite('eifel-draft/3/more'),
        },
      },
    },
  },
  on: {
    fastRetransmit: { actions: 'saveWindow', target: '.resentOnce', meta: cite('eifel-draft/2/save') },
  },
});

export const reorderResponse: Machine = {
  id: 'reorder-response',
  role: 'response',
  summary: 'After a spurious fast retransmit: give the window back (the Eifel draft, and RFC 2883, 5.2).',
  statechart,
  variables: {
    savedCwnd: 'cwnd before the fast retransmit.',
    savedSsthresh: 'ssthresh before the fast retransmit.',
  },
  setting: ['eifel'],
  laws: { undo: ['restore'] },
  provokedBy: ['echo-congestion'],
  // The verdict on a fast retransmit comes after a timeout, and with an ECN-Echo.
  preludes: [
    'gap 0ms; write 28000; lose segment 28; lose segment 13 copy 2; lose segment 13 copy 3; delay segment 13 by 1.5s; echo-congestion ack 27',
  ],
  fluid: {},
};
