import { setup } from 'xstate';
import { covers } from '../../spec/ranges.js';
import { seqAfter, seqBefore, seqMax, seqReaches } from '../../spec/sequence.js';
import { type ReceiverWorld, receiverLogic } from '../host/receiver-world.js';
import { endOf } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { highest: 0, awaited: [] as number[] };

/** Whether a damaged segment would have brought anything. */
function isWanted({ tcb, arrival: { segment } }: Pick<ReceiverWorld, 'tcb' | 'arrival'>): boolean {
  const end = endOf(segment);
  return (
    seqAfter(end, tcb.rcvNxt) && seqBefore(segment.seq, tcb.edge) && !covers(tcb.queued, segment.seq, end)
  );
}

/** Where the damaged data starts. A window probe can have brought the first byte of its segment. */
function firstWanted({ tcb, arrival }: Pick<ReceiverWorld, 'tcb' | 'arrival'>): number {
  return seqMax(arrival.segment.seq, tcb.rcvNxt);
}

const logic = receiverLogic({
  context,
  guards: {
    isUnwanted: (world) => !isWanted(world),
    bringsNothing: ({ arrival: { segment, isAcceptable, duplicate } }) =>
      !isAcceptable || (duplicate?.[0] === segment.seq && duplicate[1] === endOf(segment)),
    leavesGap: ({ tcb }) => tcb.queued.length > 0,
    isNextExpected: ({ tcb, arrival }) => seqReaches(tcb.rcvNxt, arrival.segment.seq),
    isInOrder: ({ context, arrival: { segment } }) =>
      segment.seq === context.highest || segment.seq === context.awaited[0],
    gapIsGone: ({ context, tcb }) => tcb.queued.length === 0 && seqReaches(tcb.rcvNxt, context.highest),
  },
  actions: {
    startCycle({ context, tcb }) {
      context.highest = tcb.rcvNxt;
    },
    movePointers({ context, arrival: { segment } }) {
      context.highest = seqMax(context.highest, endOf(segment));
      if (segment.seq === context.awaited[0]) context.awaited.shift();
    },
    noteDiscarded({ context, tcb }) {
      context.highest = seqMax(context.highest, tcb.queued.at(-1)?.[1] ?? tcb.rcvNxt);
    },
    awaitRetransmission({ context, tcb, arrival }) {
      context.awaited.push(firstWanted({ tcb, arrival }));
    },
    reportCorruption({ tcb, arrival, host }) {
      host.setOption('corrupted', firstWanted({ tcb, arrival }));
      host.acknowledge();
      host.setOption('corrupted', undefined);
    },
    sayNoCongestion: ({ host }) => host.setOption('noCongestion', true),
    stopSayingIt({ context, host }) {
      context.awaited = [];
      host.setOption('noCongestion', undefined);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'caiad-receiver',
  context,
  initial: 'noGap',
  states: {
    noGap: {
      description: 'All that was heard of has arrived whole.',
      on: {
        segment: {
          guard: 'leavesGap',
          actions: 'startCycle',
          target: 'lossSeen',
          meta: cite('caiad/3.1/new-pointer', 'caiad/3.1/header'),
        },
        corrupted: [
          { guard: 'isUnwanted', meta: cite('caiad/3.1/corruption-option') },
          {
            guard: 'isNextExpected',
            actions: [
              'startCycle',
              'movePointers',
              'awaitRetransmission',
              'sayNoCongestion',
              'reportCorruption',
            ],
            target: 'corruptionOnly',
            meta: cite('caiad/3.1/corruption-option', 'caiad/3.1/no-congestion'),
          },
          {
            actions: ['startCycle', 'movePointers', 'reportCorruption'],
            target: 'lossSeen',
            meta: cite('caiad/3.1/corruption-option', 'caiad/3.1/new-pointer'),
          },
        ],
      },
    },
    corruptionOnly: {
      description: 'Every missing segment arrived, damaged: figure 2(a).',
      on: {
        segment: [
          { guard: 'bringsNothing', meta: cite('caiad/3.1/no-congestion') },
          {
            guard: 'isInOrder',
            actions: 'movePointers',
            meta: cite('caiad/3.1/new-pointer', 'caiad/3.1/retransmission-pointer'),
          },
          {
            actions: 'stopSayingIt',
            target: 'lossSeen',
            meta: cite('caiad/3.1/no-congestion'),
          },
        ],
        corrupted: [
          { guard: 'isUnwanted', meta: cite('caiad/3.1/corruption-option') },
          {
            guard: 'isInOrder',
            actions: ['movePointers', 'awaitRetransmission', 'reportCorruption'],
            meta: cite('caiad/3.1/corruption-option', 'caiad/3.1/retransmission-pointer'),
          },
          {
            actions: ['movePointers', 'stopSayingIt', 'reportCorruption'],
            target: 'lossSeen',
            meta: cite('caiad/3.1/corruption-option', 'caiad/3.1/no-congestion'),
          },
        ],
        pressure: {
          guard: 'leavesGap',
          actions: ['noteDiscarded', 'stopSayingIt'],
          target: 'lossSeen',
          meta: cite('caiad/3.1/cycle'),
        },
      },
      always: { guard: 'gapIsGone', actions: 'stopSayingIt', target: 'noGap', meta: cite('caiad/3.1/cycle') },
    },
    lossSeen: {
      description: 'Something came out of order in this cycle: figures 2(b) to 2(d).',
      on: {
        segment: { guard: 'gapIsGone', target: 'noGap', meta: cite('caiad/3.1/cycle') },
        pressure: { actions: 'noteDiscarded', meta: cite('caiad/3.1/cycle') },
        corrupted: [
          { guard: 'isUnwanted', meta: cite('caiad/3.1/corruption-option') },
          { actions: ['movePointers', 'reportCorruption'], meta: cite('caiad/3.1/corruption-option') },
        ],
      },
    },
  },
});

export const caiadReceiver: Machine = {
  id: 'caiad-receiver',
  role: 'receiver',
  summary: 'Reports each damaged segment, and says on duplicate ACKs when nothing has been lost (CAIAD).',
  statechart,
  variables: {
    highest:
      'The byte after the highest segment of this cycle that came in order, came damaged or was discarded.',
    awaited: 'The damaged segments, in the order in which their retransmissions are due.',
  },
  brings: ['caiad'],
  provokedBy: ['corrupt'],
  preludes: [
    'write 14000; delay segment 13 by 100ms; corrupt segment 14; corrupt segment 14 copy 2',
    'write 14000; corrupt segment 6; delay segment 13 by 100ms; corrupt segment 14; corrupt segment 14 copy 2',
  ],
  properties: ['no-congestion-is-true', 'damage-is-reported'],
  limits: [
    {
      property: 'no-congestion-is-true',
      kind: 'hides-lost-retransmission',
      network: ['loss', 'corrupt'],
      clause: 'caiad/3.1/retransmission-pointer',
      why: 'New segments keep their order when the retransmission of a damaged one is lost, so cwnd grows until the timer fires.',
    },
  ],
  fluid: {},
  overrules: { 'receiver-duties': 'it also acknowledges a segment that is damaged' },
};
