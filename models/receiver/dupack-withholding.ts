import { setup } from 'xstate';
import { ANY_FAULT, falseUndo, type Limit, LOST } from '../../spec/limit.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';
import { context, logic, parameters } from './dupack-withholding-logic.js';

// The plain receiver answers each segment with an ACK. This machine decides, at `acking`, what becomes of it.
const statechart = setup(logic).createMachine({
  id: 'dupack-withholding',
  context,
  initial: 'inOrder',
  states: {
    inOrder: {
      description: 'Nothing is missing.',
      on: {
        segment: [
          {
            guard: 'leavesGap',
            actions: ['timeArrival', 'startCount', 'countArrival'],
            target: 'duplicateDue',
            meta: cite('dupack-withholding/3.2.1/withhold', 'dupack-withholding/3.2.2/stride'),
          },
          { actions: 'timeArrival', meta: cite('dupack-withholding/3.2.2/in-order') },
        ],
      },
    },
    duplicateDue: {
      description: 'A segment has come out of order. Does its duplicate ACK go?',
      on: {
        acking: [
          {
            guard: 'isEarly',
            actions: ['withhold', 'countSent', 'paceBehind', 'sendDue'],
            target: 'withholding',
            meta: cite('dupack-withholding/3.2.3/first-two'),
          },
          {
            guard: 'isOverThreshold',
            actions: ['withhold', 'paceDuplicates', 'sendDue'],
            target: 'lossAssumed',
            meta: cite('dupack-withholding/3.2.2/crossed', 'dupack-withholding/3.2.3/pace'),
          },
          {
            actions: ['withhold', 'bePatient', 'sendDue'],
            target: 'withholding',
            meta: cite('dupack-withholding/3.2.1/withhold', 'dupack-withholding/3.2.2/timeout'),
          },
        ],
      },
    },
    withholding: {
      description: 'The missing segment may only be late.',
      on: {
        segment: [
          {
            guard: 'fillsGap',
            actions: ['timeArrival', 'learnStrides'],
            target: 'resolved',
            meta: cite('dupack-withholding/4.2/resolved', 'dupack-withholding/3.2.2/threshold'),
          },
          {
            guard: 'isOld',
            actions: ['timeArrival', 'paceBehind', 'sendDue'],
            meta: cite('dupack-withholding/3.2.1/withhold', 'dupack-withholding/4.2/keep-order'),
          },
          {
            actions: ['timeArrival', 'countArrival'],
            target: 'duplicateDue',
            meta: cite('dupack-withholding/3.2.1/withhold'),
          },
        ],
        acking: { actions: 'withhold', meta: cite('dupack-withholding/4.3/own-data') },
        timer: {
          guard: 'hasWaitedEnough',
          actions: ['paceDuplicates', 'sendDue'],
          target: 'lossAssumed',
          meta: cite('dupack-withholding/3.2.2/timeout'),
        },
        pressure: {
          actions: ['paceDuplicates', 'sendDue'],
          target: 'inOrder',
          meta: cite('dupack-withholding/4.2/resolved'),
        },
      },
    },
    resolved: {
      description: 'It was late: ACKs of new data take the place of the duplicates.',
      on: {
        acking: [
          {
            guard: 'leavesGap',
            actions: ['withhold', 'paceSequential', 'sendDue', 'startCount'],
            target: 'withholding',
            meta: cite('dupack-withholding/3.2.3/sequential', 'dupack-withholding/4.2/resolved'),
          },
          {
            actions: ['withhold', 'paceSequential', 'sendDue'],
            target: 'inOrder',
            meta: cite('dupack-withholding/3.2.3/sequential', 'dupack-withholding/3.2.3/pace'),
          },
        ],
      },
    },
    lossAssumed: {
      description: 'The duplicates are on their way, and further ones follow them.',
      on: {
        segment: [
          {
            guard: 'fillsGap',
            actions: ['timeArrival', 'learnStrides'],
            target: 'repaired',
            meta: cite('dupack-withholding/3.2.2/threshold', 'dupack-withholding/3.2.2/retransmission'),
          },
          { actions: ['timeArrival', 'countArrival'], meta: cite('dupack-withholding/3.2.2/stride') },
        ],
        pressure: { target: 'inOrder', meta: cite('dupack-withholding/4.2/resolved') },
      },
    },
    repaired: {
      description: 'The gap has filled after all, and gets one ACK as usual.',
      on: {
        acking: [
          {
            guard: 'leavesGap',
            actions: ['withhold', 'paceBehind', 'sendDue', 'startCount'],
            target: 'withholding',
            meta: cite('dupack-withholding/4.2/resolved'),
          },
          {
            actions: ['withhold', 'paceBehind', 'sendDue'],
            target: 'inOrder',
            meta: cite('dupack-withholding/4.2/keep-order'),
          },
        ],
      },
    },
  },
  on: {
    acking: [
      {
        guard: 'answersWhilePacing',
        actions: ['withhold', 'paceBehind'],
        meta: cite('dupack-withholding/4.2/keep-order'),
      },
      { guard: 'isPacing', actions: 'withhold', meta: cite('dupack-withholding/4.2/keep-order') },
    ],
    timer: { actions: 'sendDue', meta: cite('dupack-withholding/3.2.3/pace') },
  },
});

export const dupackWithholding: Machine = {
  id: 'dupack-withholding',
  role: 'receiver',
  summary: 'The receiver keeps duplicate ACKs back for as much reordering as it has lately seen.',
  statechart,
  variables: {
    gapSeq: 'The first missing byte.',
    gapAtUs: 'When the count for this gap began.',
    arrivals: 'Segments beyond it since then.',
    sentDuplicates: 'Those whose duplicate ACK went at once.',
    gapStrides: 'Their strides, which count only if the gap fills within a round trip.',
    strides: 'The recent strides of reordering.',
    threshold: 'The largest of those.',
    lastArrivalAtUs: 'When the last segment arrived.',
    meanGapUs: 'The mean time between arrivals.',
    owesAck: 'Whether a segment has arrived since an ACK was last withheld.',
    giveUpAtUs: 'When the duplicates are released, if nothing more arrives.',
    paced: 'The ACKs that wait for their time.',
  },
  parameters,
  ranges: { history: countFrom(1), earlyDuplicates: countFrom(0) },
  setting: ['reno'],
  properties: ['acks-keep-order', 'withholds-known-reordering'],
  preludes: [
    'write 60000; delay segment 13 by 9ms; delay segment 34 by 6ms',
    'write 36000; delay segment 13 by 9ms; lose segment 32',
    'write 60000; delay segment 13 by 9ms; lose segment 30; delay segment 32 by 20ms',
    // Late segments arrive between two others, so that the shortest gap between arrivals is not zero.
    'write 40000; delay segment 13 by 9.5ms; delay segment 30 by 5.5ms',
  ],
  limits: [
    {
      property: 'cwnd-conservation',
      kind: 'inflation-unearned',
      network: [ANY_FAULT],
      isRare: true,
      clause: 'dupack-withholding/3.2.3/first-two',
      why: 'A segment can draw an early duplicate and then a paced ACK as well, so the sender hears of more arrivals than there were.',
    },
    ...['f-rto', 'f-rto-sack'].flatMap((detector) =>
      falseUndo({
        network: [LOST],
        alongside: [detector],
        clause: 'rfc5682/2.1/3b',
        why: 'The receiver splits the ACK that fills a hole, so after a genuine timeout F-RTO sees two ACKs advance.',
      }),
    ),
    falseUndo({
      network: [LOST],
      alongside: ['ts2-slid'],
      isRare: true,
      clause: 'ts2/9.1/spurious',
      why: 'The ACK that fills a hole can carry the old echo of a segment whose duplicate was withheld.',
    }),
    ...['f-rto', 'f-rto-sack'].map(
      (detector): Limit => ({
        property: 'no-masked-loss',
        kind: 'undone',
        cause: 'misled-detector',
        network: ['loss'],
        alongside: [detector],
        isRare: true,
        clause: 'rfc5682/2.1/3b',
        why: 'The same split ACK also misleads F-RTO about a lost segment whose first byte a window probe had carried.',
      }),
    ),
  ],
  fluid: {},
  overrules: { 'receiver-duties': 'it holds ACKs back' },
};
