import { setup } from 'xstate';
import { halvedCwndBytes } from '../../spec/sctp.js';
import { pathLogic } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { partialBytesAcked: 0 };

const logic = pathLogic()({
  context,
  guards: {
    wasJustSet: ({ path }) => path.isSettled,
    isAboveSsthresh: ({ path }) => path.cwnd > path.ssthresh,
    maySlowStart: ({ tcb, path }) => path.flightBefore >= path.cwnd && tcb.lossRecovery !== 'fast',
    earnedStep: ({ context, path }) =>
      context.partialBytesAcked >= path.cwnd && path.flightBefore >= path.cwnd,
    canDecay: ({ tcb, path }) => path.cwnd > 4 * tcb.pmdcs,
  },
  actions: {
    slowStart: ({ tcb, path, host }) => host.setCwnd(path, path.cwnd + Math.min(path.ackedBytes, tcb.pmdcs)),
    countBytes({ context, path }) {
      context.partialBytesAcked += path.ackedBytes + path.duplicateBytes;
    },
    addOneChunk({ context, tcb, path, host }) {
      context.partialBytesAcked -= path.cwnd;
      host.setCwnd(path, path.cwnd + tcb.pmdcs);
    },
    clampCount({ context, path }) {
      context.partialBytesAcked = Math.min(context.partialBytesAcked, path.cwnd);
    },
    clearCount({ context }) {
      context.partialBytesAcked = 0;
    },
    halve({ tcb, path, host }) {
      const bytes = halvedCwndBytes(path.cwnd, tcb.pmdcs);
      host.setWindow(path, bytes, bytes);
    },
    collapse: ({ tcb, path, host }) => host.setWindow(path, tcb.pmdcs, halvedCwndBytes(path.cwnd, tcb.pmdcs)),
    allowOnePacket: ({ path, host }) => host.allowOnePacket(path),
    saveAndDecay: ({ tcb, path, host }) =>
      host.setWindow(path, halvedCwndBytes(path.cwnd, tcb.pmdcs), path.cwnd),
    decay: ({ tcb, path, host }) =>
      host.setWindow(path, halvedCwndBytes(path.cwnd, tcb.pmdcs), path.ssthresh),
    waitOneRto: ({ path, host }) => host.startTimer(path.rtoUs),
    stopWaiting: ({ host }) => host.stopTimer(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp-window',
  context,
  initial: 'inUse',
  states: {
    inUse: {
      on: {
        acknowledged: [
          { guard: 'wasJustSet', meta: cite('rfc4015/3.1/9') },
          {
            guard: 'isAboveSsthresh',
            actions: 'countBytes',
            target: 'avoiding',
            meta: cite('rfc9260/7.2.2/count'),
          },
          {
            guard: 'maySlowStart',
            actions: 'slowStart',
            meta: cite('rfc9260/7.2.1/slow-start', 'rfc9260/7.2.1/apportion'),
          },
        ],
        emptied: [
          {
            guard: 'canDecay',
            actions: ['clearCount', 'waitOneRto'],
            target: 'unused',
            meta: cite('rfc9260/7.2.1/idle'),
          },
          { actions: 'clearCount', meta: cite('rfc9260/7.2.2/reset') },
        ],
        missed: { actions: ['halve', 'clearCount'], meta: cite('rfc9260/7.2.3/halve') },
        timedOut: {
          actions: ['collapse', 'clearCount', 'allowOnePacket'],
          meta: cite('rfc9260/6.3.3/E1', 'rfc9260/7.2.1/one-packet'),
        },
      },
    },
    avoiding: {
      description: 'Congestion avoidance has counted a SACK.',
      always: [
        { guard: 'earnedStep', actions: 'addOneChunk', target: 'inUse', meta: cite('rfc9260/7.2.2/step') },
        { actions: 'clampCount', target: 'inUse', meta: cite('rfc9260/7.2.2/clamp') },
      ],
    },
    unused: {
      description: 'Nothing is outstanding on this path.',
      on: {
        timer: {
          guard: 'canDecay',
          actions: ['saveAndDecay', 'waitOneRto'],
          target: 'decaying',
          meta: cite('rfc9260/7.2.1/idle'),
        },
      },
    },
    decaying: {
      description: 'It has been unused for an RTO or more.',
      on: {
        timer: { guard: 'canDecay', actions: ['decay', 'waitOneRto'], meta: cite('rfc9260/7.2.1/idle') },
      },
    },
  },
  on: {
    departed: { actions: 'stopWaiting', target: '.inUse', meta: cite('rfc9260/7.2.1/idle') },
    regained: { actions: 'stopWaiting', target: '.inUse', meta: cite('rfc9260/6.2.1/D.iii') },
  },
});

export const sctpWindow: Machine = {
  id: 'sctp-window',
  transport: 'sctp',
  role: 'window',
  summary: "One SCTP destination's window: slow start, avoidance, reductions and decay (RFC 9260, 7.2).",
  statechart,
  variables: {
    partialBytesAcked: 'What has been acknowledged towards the next step of congestion avoidance.',
  },
};
