import { setup } from 'xstate';
import { droppedRangeOf, isDropNegative, ttlDifferenceOf } from '../../spec/notices.js';
import {
  addRange,
  LAZILY,
  overlapping,
  type Range,
  type Ranges,
  rangeAt,
  removeRange,
  retireBefore,
} from '../../spec/ranges.js';
import { seqAfter, seqMax } from '../../spec/sequence.js';
import { receiverLogic } from '../host/receiver-world.js';
import { endOf } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { highest: 0, reorderList: [] as Ranges, dropList: [] as Ranges };

const logic = receiverLogic({
  context,
  guards: {
    ttlsDiffer: ({ arrival }) => ttlDifferenceOf(arrival.segment) !== 0,
    carriesNotice: ({ arrival }) => droppedRangeOf(arrival.segment) !== undefined,
    firstMissingIsReordered: ({ context, tcb }) => rangeAt(context.reorderList, tcb.rcvNxt) !== undefined,
    bitIsSet: ({ tcb }) => isDropNegative(tcb),
  },
  actions: {
    startAtFirstByte({ context, tcb }) {
      context.highest = tcb.settings.seq;
    },
    listDropped({ context, tcb, arrival }) {
      const range = droppedRangeOf(arrival.segment) as Range;
      removeRange(context.reorderList, ...range);
      addRange(context.dropList, ...range);
      for (const held of overlapping(tcb.queued, ...range)) removeRange(context.dropList, ...held);
    },
    listSkipped({ context, arrival: { segment, isAcceptable } }) {
      if (!isAcceptable) return;
      if (seqAfter(segment.seq, context.highest)) {
        addRange(context.reorderList, context.highest, segment.seq);
        for (const dropped of overlapping(context.dropList, context.highest, segment.seq))
          removeRange(context.reorderList, ...dropped);
      }
      context.highest = seqMax(context.highest, endOf(segment));
    },
    unlistArrived({ context, tcb, arrival: { segment } }) {
      for (const list of [context.reorderList, context.dropList]) {
        retireBefore(list, tcb.rcvNxt);
        removeRange(list, segment.seq, endOf(segment), LAZILY);
      }
    },
    setBit: ({ host }) => host.setOption('dropNegative', true),
    clearBit: ({ host }) => host.setOption('dropNegative', undefined),
  },
});

const statechart = setup(logic).createMachine({
  id: 'rn-tcp-receiver',
  context,
  initial: 'waiting',
  states: {
    waiting: {
      description: 'No data has arrived yet.',
      on: { segment: { actions: 'startAtFirstByte', target: 'arrived', meta: cite('rn-tcp/4.1/no-notice') } },
    },
    arrived: {
      description: 'What does this packet say of those that are missing?',
      always: [
        { guard: 'ttlsDiffer', actions: 'clearBit', target: 'plain', meta: cite('rn-tcp/3.4/ttl-check') },
        {
          guard: 'carriesNotice',
          actions: ['listDropped', 'listSkipped', 'unlistArrived'],
          target: 'listing',
          meta: cite('rn-tcp/4.1/notice', 'rn-tcp/4.1/arrival'),
        },
        {
          actions: ['listSkipped', 'unlistArrived'],
          target: 'listing',
          meta: cite('rn-tcp/4.1/no-notice', 'rn-tcp/4.1/arrival'),
        },
      ],
    },
    listing: {
      description: 'Each missing packet is on the reorder list or on the drop list.',
      on: {
        segment: { target: 'arrived', meta: cite('rn-tcp/4.1/arrival') },
        acking: [
          { guard: 'firstMissingIsReordered', actions: 'setBit', meta: cite('rn-tcp/4.1/drop-negative') },
          { guard: 'bitIsSet', actions: 'clearBit', meta: cite('rn-tcp/4.1/drop-negative') },
        ],
      },
    },
    plain: { description: 'A gateway on the path lacks EPDN, so a gap without a notice may be a drop.' },
  },
});

export const rnTcpReceiver: Machine = {
  id: 'rn-tcp-receiver',
  role: 'receiver',
  summary: "Sorts missing packets into dropped and reordered by the gateways' notices, and tells the sender.",
  statechart,
  variables: {
    highest: 'The byte after the highest packet received, Q:n.',
    reorderList: 'Missing bytes of which no gateway has given notice.',
    dropList: 'Missing bytes that a notice covered.',
  },
  brings: ['rn-tcp'],
};
