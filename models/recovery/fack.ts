import { setup } from 'xstate';
import { seqBefore, seqDiff, seqMax, seqReaches } from '../../spec/sequence.js';
import { senderLogic, type Tcb } from '../host/sender-world.js';
import { newSegmentBytes, segmentEndAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { SECOND_WINDOW } from './limits.js';
import { forwardAckShowsLoss, forwardLostEdge, nextHole, pipeBytes } from './scoreboard.js';

const context = { highRxt: 0, awnd: 0, dupAcks: 0 };

const fits = (tcb: Readonly<Tcb>, awnd: number, bytes: number): boolean =>
  bytes > 0 && awnd + bytes <= tcb.cwnd;

/** In recovery, what has been resent was lost, whatever the threshold says by now. */
const awndBytes = (tcb: Readonly<Tcb>, highRxt: number): number =>
  pipeBytes(tcb, highRxt, seqMax(forwardLostEdge(tcb), highRxt));

const logic = senderLogic({
  context,
  guards: {
    sacksNewData: ({ ack }) => ack.sackedBytes > 0,
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    showsLoss: ({ context, tcb }) => forwardAckShowsLoss(tcb) || context.dupAcks >= tcb.dupThresh,
    coversRecoveryPoint: ({ tcb }) => seqReaches(tcb.sndUna, tcb.recoveryPoint),
    roomForHole({ context, tcb }) {
      const seq = nextHole(tcb, context.highRxt);
      return (
        seqBefore(seq, forwardLostEdge(tcb)) && fits(tcb, context.awnd, seqDiff(segmentEndAt(tcb, seq), seq))
      );
    },
    hasHole: ({ context, tcb }) => seqBefore(nextHole(tcb, context.highRxt), forwardLostEdge(tcb)),
    roomForNew: ({ context, tcb }) => fits(tcb, context.awnd, newSegmentBytes(tcb)),
  },
  actions: {
    grow: ({ host }) => host.grow(),
    count({ context, ack }) {
      context.dupAcks = (ack.ackedBytes > 0 ? 0 : context.dupAcks) + (ack.sackedBytes > 0 ? 1 : 0);
    },
    resetCount({ context }) {
      context.dupAcks = 0;
    },
    resetHighRxt({ context, tcb }) {
      context.highRxt = tcb.sndUna;
    },
    setAwnd({ context, tcb, host }) {
      context.awnd = awndBytes(tcb, context.highRxt);
      host.reportPipe(context.awnd);
    },
    reduce({ tcb, host }) {
      host.beginFastRecovery('selective');
      host.setCwnd(tcb.ssthresh);
    },
    resendFirst({ context, tcb, host }) {
      context.highRxt = segmentEndAt(tcb, tcb.sndUna);
      host.retransmit(tcb.sndUna);
    },
    resendHole({ context, tcb, host }) {
      const seq = nextHole(tcb, context.highRxt);
      host.retransmit(seq);
      context.highRxt = segmentEndAt(tcb, seq);
      context.awnd += tcb.lastSentLength;
    },
    sendNew({ context, tcb, host }) {
      host.sendNew();
      context.awnd += tcb.lastSentLength;
    },
    holdOutput: ({ host }) => host.holdOutput(),
    endRecovery: ({ host }) => host.endFastRecovery(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'fack',
  context,
  initial: 'open',
  states: {
    open: {
      description: 'No loss recovery is under way.',
      on: {
        ack: [
          {
            guard: 'sacksNewData',
            actions: ['count', 'resetHighRxt'],
            target: 'sacked',
            meta: cite('tail-loss-probe-study/2.4/fack'),
          },
          { guard: 'acksNewData', actions: ['resetCount', 'grow'], meta: cite('rfc5681/3.1/phase') },
        ],
      },
    },
    sacked: {
      description: 'How far has snd.fack run ahead of SND.UNA?',
      always: [
        {
          guard: 'showsLoss',
          actions: ['reduce', 'resetCount', 'resendFirst', 'setAwnd'],
          target: 'recovery',
          meta: cite('tail-loss-probe-study/2.4/fack', 'linux-reordering/4.1.2/no-fack'),
        },
        { actions: ['grow', 'setAwnd'], target: 'forwarding', meta: cite('linux-reordering/3.1.7/awnd') },
      ],
    },
    forwarding: {
      description: 'Before recovery, new data takes the place of what has left the network.',
      always: [
        { guard: 'roomForNew', actions: 'sendNew', meta: cite('linux-reordering/3.1.7/awnd') },
        { target: 'open', meta: cite('linux-reordering/3.1.7/awnd') },
      ],
    },
    recovery: {
      description: 'Every hole below snd.fack counts as lost, and cwnd is held against awnd.',
      on: {
        ack: [
          { guard: 'coversRecoveryPoint', actions: 'endRecovery', target: 'open', meta: cite('rfc6675/5/A') },
          { actions: 'setAwnd', meta: cite('linux-reordering/3.1.7/awnd') },
        ],
        output: { actions: 'holdOutput', target: 'filling', meta: cite('linux-reordering/3.1.7/awnd') },
      },
    },
    filling: {
      description: 'Holes go first, then new data.',
      always: [
        { guard: 'roomForHole', actions: 'resendHole', meta: cite('linux-reordering/3.1.7/awnd') },
        { guard: 'hasHole', target: 'recovery', meta: cite('linux-reordering/3.1.7/awnd') },
        { guard: 'roomForNew', actions: 'sendNew', meta: cite('linux-reordering/3.1.7/awnd') },
        { target: 'recovery', meta: cite('linux-reordering/3.1.7/awnd') },
      ],
    },
    afterTimeout: {
      description: 'Slow start resends the flight, and no loss recovery may begin.',
      on: {
        ack: [
          {
            guard: 'coversRecoveryPoint',
            actions: 'grow',
            target: 'open',
            meta: cite('rfc6675/5.1/timeout'),
          },
          { actions: 'grow', meta: cite('rfc6675/5.1/fill-in') },
        ],
      },
    },
  },
  on: {
    timeout: { actions: 'resetCount', target: '.afterTimeout', meta: cite('rfc6675/5.1/timeout') },
    resume: { target: '.open', meta: cite('rfc4015/3.1/8', 'eifel-draft/3/resume') },
  },
});

export const fack: Machine = {
  id: 'fack',
  role: 'recovery',
  summary: 'Takes every hole below the forward-most SACK for lost (Mathis and Mahdavi).',
  statechart,
  variables: {
    highRxt: 'The byte after the highest that was resent in this recovery.',
    awnd: 'The bytes beyond snd.fack, and the retransmissions outstanding.',
    dupAcks: 'ACKs with new SACK information since the last cumulative ACK.',
  },
  needs: ['sack'],
  limits: [SECOND_WINDOW],
  properties: ['forward-ack'],
  laws: { evidence: ['sack', 'forward-ack'], accounting: 'pipe', recoversWholeFlight: true },
  fluid: {},
};
