import { setup } from 'xstate';
import { seqAfter, seqBefore, seqReaches } from '../../spec/sequence.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes, segmentEndAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { lastHole, lostEdge, nextHole, pipeBytes, sackedEdge } from './scoreboard.js';

const context = { dupAcks: 0, highRxt: 0, rescueRxt: 0, pipe: 0 };

const hasRoom = (tcb: Readonly<Tcb>, pipe: number): boolean => tcb.cwnd - pipe >= tcb.smss;

const logic = senderLogic({
  context,
  guards: {
    sacksNewData: ({ ack }) => ack.sackedBytes > 0,
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    reachedDupThresh: ({ context, tcb }) => context.dupAcks >= tcb.dupThresh,
    firstIsLost: ({ tcb }) => seqBefore(tcb.sndUna, lostEdge(tcb)),
    coversRecoveryPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
    roomForNewData: ({ context, tcb }) =>
      hasRoom(tcb, context.pipe) &&
      newSegmentBytes(tcb) > 0 &&
      tcb.flightSize + newSegmentBytes(tcb) <= tcb.cwnd + tcb.limitedTransmitCapBytes,
    pipeIsFull: ({ context, tcb }) => !hasRoom(tcb, context.pipe),
    hasLostHole: ({ context, tcb }) => seqBefore(nextHole(tcb, context.highRxt), lostEdge(tcb)),
    hasNewData: ({ tcb }) => newSegmentBytes(tcb) > 0,
    hasHole: ({ context, tcb }) => seqBefore(nextHole(tcb, context.highRxt), sackedEdge(tcb)),
    mayRescue: ({ context, tcb }) => seqAfter(tcb.sndUna, context.rescueRxt) && lastHole(tcb) !== null,
  },
  actions: {
    grow: ({ host }) => host.grow(),
    resetDupAcks({ context }) {
      context.dupAcks = 0;
    },
    countDuplicate({ context, ack }) {
      context.dupAcks = ack.ackedBytes > 0 ? 1 : context.dupAcks + 1;
    },
    resetHighRxt({ context, tcb }) {
      context.highRxt = tcb.sndUna;
    },
    setPipe({ context, tcb, host }) {
      context.pipe = pipeBytes(tcb, context.highRxt);
      host.reportPipe(context.pipe);
    },
    reduce({ tcb, host }) {
      host.beginFastRecovery('selective');
      host.setCwnd(tcb.ssthresh);
    },
    resendFirst({ context, tcb, host }) {
      context.highRxt = segmentEndAt(tcb, tcb.sndUna);
      context.rescueRxt = context.highRxt;
      host.retransmit(tcb.sndUna);
    },
    resendHole({ context, tcb, host }) {
      const seq = nextHole(tcb, context.highRxt);
      context.highRxt = segmentEndAt(tcb, seq);
      host.retransmit(seq);
      context.pipe += tcb.lastSentLength;
    },
    sendNew({ context, tcb, host }) {
      host.sendNew();
      context.pipe += tcb.lastSentLength;
    },
    rescue({ context, tcb, host }) {
      context.rescueRxt = tcb.recoveryPoint;
      host.retransmit(lastHole(tcb) ?? tcb.sndUna);
      context.pipe += tcb.lastSentLength;
    },
    holdOutput: ({ host }) => host.holdOutput(),
    endRecovery: ({ host }) => host.endFastRecovery(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sack-recovery',
  context,
  initial: 'open',
  states: {
    open: {
      description: 'No loss recovery is under way.',
      on: {
        ack: [
          {
            guard: 'sacksNewData',
            actions: 'countDuplicate',
            target: 'duplicate',
            meta: cite('rfc6675/2/duplicate-ack', 'rfc6675/5/dupacks'),
          },
          { guard: 'acksNewData', actions: ['resetDupAcks', 'grow'], meta: cite('rfc6675/5/dupacks') },
        ],
      },
    },
    duplicate: {
      description: 'Steps 1 and 2: is this a loss?',
      always: [
        {
          guard: 'reachedDupThresh',
          actions: ['reduce', 'resendFirst', 'setPipe'],
          target: 'lossRecovery',
          meta: cite('rfc6675/5/1', 'rfc6675/5/4.1', 'rfc6675/5/4.2', 'rfc6675/5/4.3'),
        },
        {
          guard: 'firstIsLost',
          actions: ['reduce', 'resendFirst', 'setPipe'],
          target: 'lossRecovery',
          meta: cite('rfc6675/5/2', 'rfc6675/4/is-lost'),
        },
        {
          actions: ['grow', 'resetHighRxt', 'setPipe'],
          target: 'limitedTransmit',
          meta: cite('rfc6675/5/3'),
        },
      ],
    },
    limitedTransmit: {
      description: 'Step 3: new data takes the place of what was SACKed.',
      always: [
        { guard: 'roomForNewData', actions: 'sendNew', meta: cite('rfc6675/5/3') },
        { target: 'open', meta: cite('rfc6675/5/3') },
      ],
    },
    lossRecovery: {
      description: 'cwnd is held against pipe, the estimate of what is in the network.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: ['resetDupAcks', 'endRecovery'],
            target: 'open',
            meta: cite('rfc6675/5/A'),
          },
          { actions: 'setPipe', meta: cite('rfc6675/5/B', 'rfc6675/4/set-pipe') },
        ],
        output: { actions: 'holdOutput', target: 'nextSeg', meta: cite('rfc6675/5/C') },
      },
    },
    nextSeg: {
      description: 'Step C: choose the next segment, for as long as there is room.',
      always: [
        { guard: 'pipeIsFull', target: 'lossRecovery', meta: cite('rfc6675/5/C') },
        { guard: 'hasLostHole', actions: 'resendHole', meta: cite('rfc6675/4/next-seg-1') },
        { guard: 'hasNewData', actions: 'sendNew', meta: cite('rfc6675/4/next-seg-2') },
        { guard: 'hasHole', actions: 'resendHole', meta: cite('rfc6675/4/next-seg-3') },
        { guard: 'mayRescue', actions: 'rescue', meta: cite('rfc6675/4/next-seg-4') },
        { target: 'lossRecovery', meta: cite('rfc6675/4/next-seg-5') },
      ],
    },
    afterTimeout: {
      description: 'Slow start fills in what is not SACKed, and no loss recovery may begin.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: 'grow',
            target: 'open',
            meta: cite('rfc6675/5.1/timeout'),
          },
          { guard: 'acksNewData', actions: 'grow', meta: cite('rfc6675/5.1/fill-in') },
        ],
      },
    },
  },
  on: {
    timeout: { actions: 'resetDupAcks', target: '.afterTimeout', meta: cite('rfc6675/5.1/timeout') },
    resume: { actions: 'resetDupAcks', target: '.open', meta: cite('rfc4015/3.1/8', 'eifel-draft/3/resume') },
  },
});

export const sackRecovery: Machine = {
  id: 'sack-recovery',
  role: 'recovery',
  summary: 'Loss recovery by the SACK scoreboard (RFC 6675).',
  statechart,
  variables: {
    dupAcks: 'ACKs with new SACK information since the last cumulative ACK.',
    highRxt: 'The byte after the highest that was resent in this recovery.',
    rescueRxt: 'The ACKs must pass this before a rescue retransmission.',
    pipe: 'The bytes thought to be in the network.',
  },
  needs: ['sack'],
  laws: { evidence: ['sack'], accounting: 'pipe', recoversWholeFlight: true },
  limits: [
    {
      property: 'no-masked-loss',
      kind: 'second-window',
      network: ['loss'],
      clause: 'rfc5681/4.3/two-signals',
      why: 'NextSeg also repairs data that was sent during the recovery, so a loss in the next window can go without its reduction.',
    },
  ],
  fluid: {},
};
