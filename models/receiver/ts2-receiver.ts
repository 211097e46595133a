import { setup } from 'xstate';
import { seqAdd, seqAfter, seqBefore, seqDiff, seqMin } from '../../spec/sequence.js';
import { PAWS_DEVIATION_US, PAWS_IDLE_US } from '../../spec/ts2.js';
import { SECOND_US } from '../../spec/units.js';
import { receiverLogic } from '../host/receiver-world.js';
import { endOf } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { recentTs: 0, rcvMinTs: 0, rcvMinAtUs: 0, maxWindow: 0 };

const logic = receiverLogic({
  context,
  guards: {
    offersOtsOk: ({ arrival }) => arrival.segment.options?.otsOk === true,
    failsPaws({ context, tcb, arrival: { segment } }) {
      const idleUs = tcb.nowUs - context.rcvMinAtUs;
      const rtoUs = Math.max(SECOND_US, 3 * tcb.settings.rttUs);
      const isTooOld = seqBefore(segment.tsval ?? 0, seqAdd(context.rcvMinTs, -rtoUs));
      const isTooNew = seqAfter(segment.tsval ?? 0, seqAdd(context.rcvMinTs, idleUs + PAWS_DEVIATION_US));
      return idleUs < PAWS_IDLE_US && (isTooOld || isTooNew);
    },
    isLegitimate: ({ context, tcb, arrival: { segment, isAcceptable, duplicate } }) =>
      isAcceptable ||
      (duplicate !== undefined && seqAfter(endOf(segment), seqAdd(tcb.lastAckSent, -context.maxWindow))),
  },
  actions: {
    enable({ context, tcb, arrival, host }) {
      context.rcvMinTs = arrival.segment.tsval ?? 0;
      context.rcvMinAtUs = tcb.nowUs;
      context.maxWindow = tcb.settings.window;
      host.setOption('ts2', true);
    },
    discard: ({ host }) => host.refuse(),
    takeTsval({ context, arrival }) {
      context.recentTs = arrival.segment.tsval ?? 0;
    },
    keepLeast({ context, arrival }) {
      context.recentTs = seqMin(context.recentTs, arrival.segment.tsval ?? 0);
    },
    raiseRcvMin({ context, tcb, arrival: { segment } }) {
      const isStale = tcb.nowUs - context.rcvMinAtUs >= PAWS_IDLE_US;
      if (!isStale && !seqAfter(segment.tsval ?? 0, context.rcvMinTs)) return;
      context.rcvMinTs = segment.tsval ?? 0;
      context.rcvMinAtUs = tcb.nowUs;
    },
    echo({ context, tcb, host }) {
      const window = Math.min(seqDiff(tcb.edge, tcb.lastAckSent), tcb.bufferBytes);
      context.maxWindow = Math.max(context.maxWindow, window);
      host.setTsRecent(context.recentTs);
    },
    markTs: ({ host }) => host.setOption('ots', undefined),
    markOts: ({ host }) => host.setOption('ots', true),
  },
});

const statechart = setup(logic).createMachine({
  id: 'ts2-receiver',
  context,
  initial: 'listening',
  states: {
    listening: {
      description: 'Without OTS_OK, the plain receiver echoes as in RFC 7323.',
      on: {
        arriving: { meta: cite('ts2/4.2/mode') },
        segment: {
          guard: 'offersOtsOk',
          actions: ['enable', 'takeTsval'],
          target: 'recentIsFresh',
          meta: cite('ts2/4.2/mode'),
        },
      },
    },
    recentIsOld: {
      description: 'TS.Recent has been echoed.',
      on: {
        segment: {
          guard: 'isLegitimate',
          actions: ['takeTsval', 'raiseRcvMin'],
          target: 'recentIsFresh',
          meta: cite('ts2/4.4/least', 'ts2/4.4/legitimate'),
        },
        replying: { actions: ['echo', 'markOts'], meta: cite('ts2/4.5/fresh') },
      },
    },
    recentIsFresh: {
      description: 'Data has arrived since the last ACK.',
      on: {
        segment: {
          guard: 'isLegitimate',
          actions: ['keepLeast', 'raiseRcvMin'],
          meta: cite('ts2/4.4/least'),
        },
        replying: { actions: ['echo', 'markTs'], target: 'recentIsOld', meta: cite('ts2/4.5/fresh') },
      },
    },
  },
  on: {
    arriving: { guard: 'failsPaws', actions: 'discard', meta: cite('ts2/6.2.1/least', 'ts2/6.2.2/most') },
  },
});

export const ts2Receiver: Machine = {
  id: 'ts2-receiver',
  role: 'receiver',
  summary:
    'Echoes the oldest segment since its last ACK, marks an echo that it repeats, and drops stale segments (TS2).',
  statechart,
  variables: {
    recentTs: 'TS.Recent: the timestamp to echo.',
    rcvMinTs: 'TS.RcvMin: the greatest timestamp so far.',
    rcvMinAtUs: 'When that arrived.',
    maxWindow: 'max(RCV.WND): the largest window that it has offered.',
  },
  brings: ['ts2'],
  // A late segment follows a delayed ACK's: too old for PAWS, and too far back to be legitimate.
  preludes: [
    'ack-delay 200ms; write 100; write 100 at 1.1s; delay segment 1 by 1.15s',
    'rtt 20ms; window 4000; ack-delay 200ms; write 13000; delay segment 3 by 200ms',
  ],
  fluid: {},
  overrules: { 'receiver-duties': 'it echoes and acknowledges by rules of its own' },
};
