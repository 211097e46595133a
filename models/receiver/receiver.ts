import { setup } from 'xstate';
import { seqDiff, seqReaches } from '../../spec/sequence.js';
import { receiverLogic } from '../host/receiver-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const PEER_DATA_BYTES = 100;

const logic = receiverLogic({
  context: {},
  guards: {
    isOldOrOutsideWindow: ({ arrival }) => !arrival.isAcceptable,
    leavesGap: ({ tcb }) => tcb.queued.length > 0,
    mayDelay: ({ tcb, arrival }) =>
      tcb.settings.ackDelayUs > 0 &&
      arrival.isAcceptable &&
      arrival.duplicate === undefined &&
      !arrival.isUrgent,
    opensEnough: ({ tcb }) =>
      tcb.bufferBytes - tcb.unreadBytes - seqDiff(tcb.edge, tcb.rcvNxt) >=
      Math.min(tcb.settings.mss, tcb.bufferBytes / 2),
  },
  actions: {
    recordTimestamp({ tcb, arrival: { segment, isAcceptable }, host }) {
      if (segment.tsval === undefined || !(isAcceptable || tcb.settings.echoDuplicates)) return;
      if (seqReaches(segment.tsval, tcb.tsRecent) && seqReaches(tcb.lastAckSent, segment.seq))
        host.setTsRecent(segment.tsval);
    },
    acknowledge: ({ arrival, host }) => host.acknowledge(arrival.duplicate),
    repeatAck: ({ host }) => host.acknowledge(),
    sendOwnData: ({ host }) => host.acknowledge(undefined, PEER_DATA_BYTES),
    openWindow: ({ host }) => host.openWindow(),
    startDelay: ({ tcb, host }) => host.startTimer(tcb.settings.ackDelayUs),
    stopDelay: ({ host }) => host.stopTimer(),
    discardQueued: ({ host }) => host.discardQueued(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'receiver',
  context: {},
  initial: 'idle',
  states: {
    idle: {
      description: 'All that has arrived is in order, and acknowledged.',
      on: {
        segment: [
          {
            guard: 'leavesGap',
            actions: ['recordTimestamp', 'acknowledge'],
            target: 'gap',
            meta: cite('rfc5681/4.2/out-of-order', 'rfc2018/4/first-block'),
          },
          {
            guard: 'mayDelay',
            actions: ['recordTimestamp', 'startDelay'],
            target: 'delaying',
            meta: cite('rfc5681/4.2/delayed-ack', 'rfc7323/4.3/2'),
          },
          {
            guard: 'isOldOrOutsideWindow',
            actions: ['recordTimestamp', 'acknowledge'],
            meta: cite('rfc2883/4/1', 'rfc2883/4/2', 'rfc2883/4/3', 'rfc9293/3.8.6.1/answer'),
          },
          { actions: ['recordTimestamp', 'acknowledge'], meta: cite('rfc5681/4.2/one-ack', 'rfc7323/4.3/3') },
        ],
      },
    },
    delaying: {
      description: 'One segment waits for its ACK.',
      on: {
        segment: [
          {
            guard: 'leavesGap',
            actions: ['recordTimestamp', 'stopDelay', 'acknowledge'],
            target: 'gap',
            meta: cite('rfc5681/4.2/out-of-order'),
          },
          { actions: ['recordTimestamp', 'acknowledge'], meta: cite('rfc5681/4.2/delayed-ack') },
        ],
        timer: { actions: 'repeatAck', target: 'idle', meta: cite('rfc5681/4.2/max-delay') },
        acking: { actions: 'stopDelay', target: 'idle', meta: cite('rfc5681/4.2/one-ack') },
      },
    },
    gap: {
      description: 'Data is held out of order, so every segment is acknowledged at once.',
      on: {
        segment: [
          {
            guard: 'leavesGap',
            actions: ['recordTimestamp', 'acknowledge'],
            meta: cite('rfc2018/4/every-ack', 'rfc2018/4/recent-blocks', 'rfc2883/4/4', 'rfc2883/4/5'),
          },
          {
            actions: ['recordTimestamp', 'acknowledge'],
            target: 'idle',
            meta: cite('rfc5681/4.2/fills-gap'),
          },
        ],
        pressure: {
          actions: 'discardQueued',
          target: 'idle',
          meta: cite('rfc2018/8/renege', 'rfc2018/8/report'),
        },
      },
    },
  },
  on: {
    room: {
      guard: 'opensEnough',
      actions: ['openWindow', 'repeatAck'],
      meta: cite('rfc9293/3.8.6.2.2/window-update'),
    },
    peerData: { actions: 'sendOwnData', meta: cite('rfc5681/2/duplicate-ack') },
  },
});

export const receiver: Machine = {
  id: 'receiver',
  role: 'receiver',
  summary: 'Delayed ACKs, SACK, DSACK, timestamp echoes and window updates (RFC 5681, 2018, 2883 and 7323).',
  statechart,
  properties: ['honest-receiver', 'receiver-duties'],
  fluid: {},
};
