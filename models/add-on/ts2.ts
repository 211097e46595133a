import { setup } from 'xstate';
import { falseUndo, type Limit, LOST } from '../../spec/limit.js';
import { seqAdd, seqAfter, seqBefore, seqDiff, seqMax } from '../../spec/sequence.js';
import { hasFreshEcho, PAWS_DEVIATION_US } from '../../spec/ts2.js';
import { SECOND_US } from '../../spec/units.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const MAX_ADVANCE_US = 64 * SECOND_US;
const GRANULARITY_US = 1;

const parameters = { answer: 'ts2', idleJumpUs: 2 ** 25 };
const context = { sndMinTs: 0, sndMaxTs: 0, sndMaxAtUs: 0, sndOffUs: 0, isPasaOn: true };

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    lacksTimestamps: ({ tcb }) => !tcb.timestamps,
    lacksOtsOk: ({ parameters }) => parameters.answer !== 'ts2',
    failsPasa: ({
      context,
      tcb,
      ack: {
        packet: { tsecr = 0 },
      },
    }) =>
      context.isPasaOn &&
      (seqBefore(tsecr, seqAdd(context.sndMinTs, -tcb.rtoUs)) || seqAfter(tsecr, context.sndMaxTs)),
    carriesTs: ({ ack }) => hasFreshEcho(ack.packet),
  },
  actions: {
    countMicroseconds({ context, tcb, host }) {
      context.sndMinTs = tcb.tsval;
      context.sndMaxTs = tcb.tsval;
      host.set('tickUs', GRANULARITY_US);
      host.setOption('otsOk', true);
    },
    stamp({ context, tcb, host, parameters }) {
      const overUs = tcb.nowUs - context.sndMaxAtUs - MAX_ADVANCE_US;
      if (overUs > 0) context.sndOffUs += parameters.idleJumpUs - overUs;
      const clock = seqAdd(tcb.initialTsval, tcb.nowUs + context.sndOffUs);
      context.sndMaxTs = seqMax(clock, seqAdd(context.sndMaxTs, 1));
      context.sndMaxAtUs = tcb.nowUs;
      context.isPasaOn &&= !seqAfter(context.sndMinTs, context.sndMaxTs);
      host.set('tsval', context.sndMaxTs);
    },
    discard: ({ host }) => host.refuse(),
    raiseSndMin({ context, ack }) {
      const { tsecr = 0 } = ack.packet;
      if (!context.isPasaOn && seqAfter(tsecr, context.sndMaxTs)) return;
      context.sndMinTs = context.isPasaOn ? seqMax(context.sndMinTs, tsecr) : tsecr;
      context.isPasaOn = true;
    },
    measure({ context, tcb, ack, host }) {
      const clock = seqAdd(tcb.initialTsval, tcb.nowUs + context.sndOffUs);
      host.measure(Math.max(0, seqDiff(clock, ack.packet.tsecr ?? 0)) + GRANULARITY_US);
    },
    measureNothing: ({ host }) => host.measure(null),
  },
});

const statechart = setup(logic).createMachine({
  id: 'ts2',
  context,
  initial: 'negotiating',
  states: {
    negotiating: {
      description: 'The SYN has carried the TS option and OTS_OK.',
      on: {
        open: [
          { guard: 'lacksTimestamps', target: 'none', meta: cite('ts2/4.2/mode') },
          { guard: 'lacksOtsOk', target: 'ts1', meta: cite('ts2/4.2/mode') },
          { actions: 'countMicroseconds', target: 'ts2', meta: cite('ts2/4.2/mode', 'ts2/4.3/offset') },
        ],
      },
    },
    none: { description: 'No timestamps.' },
    ts1: { description: 'Timestamps as in RFC 7323.' },
    ts2: {
      description: 'Every ACK is tested by PASA, and every fresh echo is a sample.',
      on: {
        sending: { actions: 'stamp', meta: cite('ts2/3.3/unit', 'ts2/7.1.1/idle') },
        retransmitting: { actions: 'stamp', meta: cite('ts2/3.3/unit', 'ts2/7.1.2/suspend') },
        arriving: { guard: 'failsPasa', actions: 'discard', meta: cite('ts2/7.1.3/range') },
        ack: [
          {
            guard: 'carriesTs',
            actions: ['raiseSndMin', 'measure'],
            meta: cite('ts2/5.2/sample', 'ts2/7.1.3/range'),
          },
          { actions: ['raiseSndMin', 'measureNothing'], meta: cite('ts2/5.2/sample') },
        ],
      },
    },
  },
});

const LIMITS: readonly Limit[] = [
  {
    property: 'pasa-tells-spoofs',
    kind: 'honest-discarded',
    network: [['ack-reorder', 'reorder', 'duplicate']],
    clause: 'ts2/7.1.3/range',
    why: 'An honest ACK whose echo is over an RTO behind the newest looks spoofed.',
  },
  {
    property: 'pasa-tells-spoofs',
    kind: 'discarded-after-silence',
    network: [['ack-loss', 'loss', 'corrupt']],
    isRare: true,
    clause: 'ts2/7.1.2/suspend',
    why: 'After 35 minutes of silence the lower bound wraps an RTO before the test is suspended.',
  },
  falseUndo({
    // PAWS turns a long delay into a loss.
    network: [
      ['loss', 'corrupt', 'reorder'],
      ['reorder', 'duplicate'],
    ],
    alongside: ['eifel'],
    clause: 'ts2/G.4/eifel',
    why: "A late segment brings an old echo, on an ACK that also covers the retransmission. Eifel takes that for the original's.",
  }),
  {
    property: 'proxy-keeps-only-copies',
    kind: 'kept-needed',
    network: ['reorder'],
    alongside: ['std-proxy'],
    isRare: true,
    clause: 'ts2/6.2.1/least',
    why: 'PAWS turns a long delay into a loss, whose retransmission the proxy can keep back like that of any other.',
  },
  ...['ts2-slid', 'eifel'].map((detector) =>
    falseUndo(
      {
        network: [LOST],
        alongside: [detector],
        isRare: true,
        clause: 'ts2/9.1/underflow',
        why: 'After 35 minutes with no ACK, a new echo compares as an old one. The draft too calls such a loss spurious.',
      },
      'wrapped-echo',
    ),
  ),
];

const IDLE_STALL: readonly Limit[] = [
  { property: 'eventual-delivery', kind: 'stalled' },
  { property: 'paws-tells-age', kind: 'young-dropped' },
].map((failure) => ({
  ...failure,
  network: [],
  isRare: true,
  clause: 'ts2/7.1.1/idle',
  why: "After an idle time the clock can jump 67 s, and the peer's PAWS allows 60. It then drops every segment for 20 minutes.",
}));

const NEEDS_OLD_ECHO = "it relies on RFC 7323's echo, which TS2 replaces";

export const ts2: Machine = {
  id: 'ts2',
  role: 'add-on',
  summary:
    'Microsecond timestamps with an echo of every segment: a sample from each ACK, and a test for spoofed ones.',
  statechart,
  variables: {
    sndMinTs: 'TS.SndMin: the greatest echo so far.',
    sndMaxTs: 'TS.SndMax: the timestamp of the latest segment.',
    sndMaxAtUs: 'When that was sent.',
    sndOffUs: 'TS.SndOff: what idle times have added to the clock.',
    isPasaOn: 'False while the two bounds are too far apart to be compared.',
  },
  parameters,
  choices: { answer: ['ts2', 'ts1'] },
  brings: ['ts2-receiver'],
  needs: ['timestamps'],
  clashes: {
    'eifel-safe': NEEDS_OLD_ECHO,
    'timestamp-heuristic': NEEDS_OLD_ECHO,
    'linux-2-4-undo': NEEDS_OLD_ECHO,
  },
  provokedBy: ['spoof-echo'],
  preludes: [
    // A sample behind a closed window.
    'window 2000; write 3000; stall ack 2 for 1s; pause-reading segment 1 for 3s',
    // Only an OTS option has brought the newest echo, when an old one arrives.
    'write 2000; write 1000 at 1.5s; delay ack 1 by 1.8s; lose ack 3; peer-data segment 3 times 1',
    // An original that is late enough arrives after the first retransmission, while its ACK is delayed.
    'ack-delay 200ms; write 3000; lose segment 1-2',
  ],
  laws: { samplesAnyAck: true },
  properties: ({ answer }: typeof parameters) =>
    answer === 'ts2' ? ['pasa-tells-spoofs', 'paws-tells-age', 'least-echo'] : ['ts2-stays-off'],
  limits: ({ answer, idleJumpUs }: typeof parameters) =>
    answer === 'ts2' ? [...LIMITS, ...(idleJumpUs > PAWS_DEVIATION_US ? IDLE_STALL : [])] : [],
  fluid: {},
};
