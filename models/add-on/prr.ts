import { setup } from 'xstate';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const context = { prrDelivered: 0, prrOut: 0, recoverFs: 0, inflight: 0, sndCnt: 0, isSafeAck: false };

const NEEDS_SCOREBOARD = 'PRR is modelled on a scoreboard';

const roundUp = (bytes: number, { smss }: Readonly<Tcb>): number => Math.ceil(bytes / smss) * smss;

const logic = senderLogic({
  context,
  guards: {
    deliveredData: ({ ack }) => ack.deliveredBytes > 0,
    aboveSsthresh: ({ context, tcb }) => context.inflight > tcb.ssthresh,
    isSafeAck: ({ context }) => context.isSafeAck,
    nothingWouldGo: ({ context, tcb }) => context.prrOut === 0 && context.sndCnt < tcb.smss,
    recoveryEnded: ({ tcb }) => tcb.lossRecovery === 'none',
  },
  actions: {
    initialize({ context, tcb, ack }) {
      context.prrDelivered = 0;
      context.prrOut = 0;
      context.recoverFs = tcb.flightSize - tcb.sackedBytes + ack.deliveredBytes;
    },
    takeFirstAck({ context, tcb, ack }) {
      context.prrDelivered = ack.deliveredBytes;
      context.inflight = tcb.pipe;
      context.isSafeAck = false;
    },
    takeAck({ context, tcb, ack }) {
      context.prrDelivered += ack.deliveredBytes;
      context.isSafeAck = ack.ackedBytes > 0 && tcb.pipe >= context.inflight - ack.deliveredBytes;
      context.inflight = tcb.pipe;
    },
    reduceInProportion({ context, tcb }) {
      context.sndCnt =
        roundUp((context.prrDelivered * tcb.ssthresh) / context.recoverFs, tcb) - context.prrOut;
    },
    conserve({ context, ack }) {
      context.sndCnt = Math.max(context.prrDelivered - context.prrOut, ack.deliveredBytes);
    },
    addSegment({ context, tcb }) {
      context.sndCnt += tcb.smss;
    },
    stopAtSsthresh({ context, tcb }) {
      context.sndCnt = Math.min(tcb.ssthresh - context.inflight, context.sndCnt);
    },
    force({ context, tcb }) {
      context.sndCnt = tcb.smss;
    },
    setCwnd({ context, tcb, host }) {
      host.setCwnd(Math.max(context.inflight + context.sndCnt, tcb.smss));
    },
    countSent({ context, tcb }) {
      context.prrOut += tcb.lastSentLength;
      context.inflight += tcb.lastSentLength;
    },
    complete: ({ tcb, host }) => host.setCwnd(tcb.ssthresh),
  },
});

const statechart = setup(logic).createMachine({
  id: 'prr',
  context,
  initial: 'idle',
  states: {
    idle: {},
    starting: {
      description: 'ssthresh is set, and the first lost segment is about to be resent.',
      on: { pipe: { actions: 'takeFirstAck', target: 'choosing', meta: cite('rfc9937/6.1/initialize') } },
    },
    reducing: {
      description: 'Each delivery buys a share of new sending.',
      on: {
        pipe: {
          guard: 'deliveredData',
          actions: 'takeAck',
          target: 'choosing',
          meta: cite('rfc9937/6.2/nothing-delivered'),
        },
        sent: { actions: 'countSent', meta: cite('rfc9937/6.3/count') },
        retransmitted: { actions: 'countSent', meta: cite('rfc9937/6.3/count') },
        ack: {
          guard: 'recoveryEnded',
          actions: 'complete',
          target: 'idle',
          meta: cite('rfc9937/6.4/complete'),
        },
        timeout: { target: 'idle', meta: cite('rfc5681/3.1/loss-window') },
        resume: { target: 'idle', meta: cite('eifel-draft/3/resume') },
      },
    },
    choosing: {
      description: 'Which bound sets SndCnt?',
      always: [
        {
          guard: 'aboveSsthresh',
          actions: 'reduceInProportion',
          target: 'applying',
          meta: cite('rfc9937/6.2/proportional'),
        },
        {
          guard: 'isSafeAck',
          actions: ['conserve', 'addSegment', 'stopAtSsthresh'],
          target: 'applying',
          meta: cite('rfc9937/6.2/safe-ack'),
        },
        {
          actions: ['conserve', 'stopAtSsthresh'],
          target: 'applying',
          meta: cite('rfc9937/6.2/conservative'),
        },
      ],
    },
    applying: {
      description: 'cwnd becomes inflight plus SndCnt.',
      always: [
        {
          guard: 'nothingWouldGo',
          actions: ['force', 'setCwnd'],
          target: 'reducing',
          meta: cite('rfc9937/6.2/force'),
        },
        { actions: 'setCwnd', target: 'reducing', meta: cite('rfc9937/6.2/proportional') },
      ],
    },
  },
  on: {
    fastRetransmit: { actions: 'initialize', target: '.starting', meta: cite('rfc9937/6.1/initialize') },
  },
});

export const prr: Machine = {
  id: 'prr',
  role: 'add-on',
  summary: 'Spreads a reduction over the round trip of the recovery, in step with deliveries (RFC 9937).',
  statechart,
  variables: {
    prrDelivered: 'Bytes delivered in this episode.',
    prrOut: 'Bytes sent in this episode.',
    recoverFs: 'What could still be delivered when the episode began.',
    inflight: "The recovery's last estimate of what is in the network, and what has been sent since.",
    sndCnt: 'What this ACK allows to be sent.',
    isSafeAck: 'Whether this ACK advanced SND.UNA and showed no further loss.',
  },
  setting: ['sack-recovery'],
  needs: ['sack'],
  clashes: { reno: NEEDS_SCOREBOARD, newreno: NEEDS_SCOREBOARD },
  properties: ['prr-bound'],
  laws: { reducesGradually: true },
  limits: [
    {
      property: 'cwnd-conservation',
      kind: 'not-reduced',
      cause: 'reordering-timer',
      network: [['loss', 'corrupt']],
      alongside: ['rack'],
      isRare: true,
      clause: 'rfc9937/6.2/send',
      why: "PRR sets cwnd only on an ACK. If RACK's timer then marks most of the flight lost, it all goes in one burst.",
    },
    {
      property: 'prr-bound',
      kind: 'uncounted-resend',
      network: [['renege', 'lying-receiver']],
      isRare: true,
      clause: 'rfc6675/4/set-pipe',
      why: 'If the first segment is still marked SACKed, pipe leaves its retransmission out, so the room that paid for it is spent again.',
    },
  ],
  fluid: {},
};
