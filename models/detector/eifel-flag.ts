import { setup } from 'xstate';
import { seqAfter } from '../../spec/sequence.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { halvedBytes } from '../window/standard.js';
import { EIFEL_FLAG_LIMITS } from './limits.js';
import { congestionGuards } from './verdict-steps.js';

const parameters = { synAck: 'xmit-echo' };
const context = { cwndPrev: 0, ssthreshPrev: 0, sentHigh: 0, retransmits: 0, hasMarked: false };

const isAgreed = ({ synAck }: typeof parameters): boolean => synAck === 'xmit-echo';

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    ...congestionGuards,
    peerAgreed: ({ parameters }) => isAgreed(parameters),
    startsRecovery: ({ tcb }) => tcb.lossRecovery === 'none',
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    hasEcho: ({ ack }) => ack.packet.options?.xmitEcho === true,
    echoesNothingSent: ({ context, ack }) => !context.hasMarked && ack.packet.options?.xmitEcho === true,
    beyondSentHigh: ({ context, tcb }) => seqAfter(tcb.sndUna, context.sentHigh),
    // RACK can start with a later segment. The ACK of the oldest then answers no retransmission.
    provesNothing: ({ context, tcb }) => context.retransmits === 0 || seqAfter(tcb.sndUna, context.sentHigh),
    resentOnce: ({ context }) => context.retransmits === 1,
    resentTwice: ({ context }) => context.retransmits === 2,
  },
  actions: {
    saveState({ context, tcb }) {
      context.cwndPrev = tcb.cwnd;
      context.ssthreshPrev = tcb.ssthresh;
      context.sentHigh = tcb.sndMax;
      context.retransmits = 0;
    },
    setXmit({ context, tcb, host }) {
      host.setOption('xmit', true);
      context.hasMarked = true;
      if (tcb.lastSentSeq === tcb.sndUna) context.retransmits++;
    },
    clearXmit: ({ host }) => host.setOption('xmit', undefined),
    halveSaved({ context, tcb }) {
      context.ssthreshPrev = halvedBytes(context.cwndPrev, tcb.smss);
      context.cwndPrev = Math.min(context.cwndPrev, context.ssthreshPrev);
    },
    swapWindow({ context, tcb, host }) {
      const { cwndPrev, ssthreshPrev } = context;
      context.cwndPrev = Math.min(tcb.cwnd, tcb.ssthresh);
      context.ssthreshPrev = tcb.ssthresh;
      host.setCwnd(cwndPrev);
      host.setSsthresh(ssthreshPrev);
    },
    takeBack({ context, tcb, host }) {
      host.setCwnd(Math.min(tcb.cwnd, context.cwndPrev));
      host.setSsthresh(context.ssthreshPrev);
    },
    resumeWithNewData({ tcb, host }) {
      // A fast recovery ends at ssthresh or below, even where nothing is given back.
      const isFast = tcb.lossRecovery === 'inflating' || tcb.lossRecovery === 'selective';
      if (isFast) host.setCwnd(Math.min(tcb.cwnd, tcb.ssthresh));
      host.resume();
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'eifel-flag',
  context,
  initial: 'off',
  states: {
    off: {
      description: 'The flags were not agreed on, or the receiver is broken.',
      on: {
        open: { guard: 'peerAgreed', target: 'idle', meta: cite('eifel-draft/2.1.1/negotiate') },
        retransmitting: { meta: cite('eifel-draft/2.1.1/negotiate', 'eifel-draft/5/false-echo') },
      },
    },
    idle: {
      on: {
        ack: { guard: 'echoesNothingSent', target: 'off', meta: cite('eifel-draft/5/false-echo') },
        timeout: {
          guard: 'startsRecovery',
          actions: 'saveState',
          target: 'awaitingAck',
          meta: cite('eifel-draft/2/save'),
        },
        fastRetransmit: {
          guard: 'startsRecovery',
          actions: 'saveState',
          target: 'awaitingAck',
          meta: cite('eifel-draft/2/save'),
        },
      },
    },
    awaitingAck: {
      description: 'The oldest segment has been resent.',
      on: {
        ack: { guard: 'acksNewData', target: 'judging', meta: cite('eifel-draft/2.1.3/detect') },
      },
    },
    judging: {
      description: 'Which copy caused this ACK?',
      always: [
        { guard: 'hasEcho', target: 'idle', meta: cite('eifel-draft/2.1.3/detect') },
        { guard: 'provesNothing', target: 'idle', meta: cite('eifel-draft/2.1.3/detect') },
        {
          guard: 'echoesCongestion',
          actions: 'resumeWithNewData',
          target: 'idle',
          meta: cite('eifel-draft/3/resume', 'rfc4015/3.1/9-ece'),
        },
        {
          guard: 'resentOnce',
          actions: ['resumeWithNewData', 'swapWindow'],
          target: 'verifying',
          meta: cite('eifel-draft/3/resume', 'eifel-draft/3/once'),
        },
        {
          guard: 'resentTwice',
          actions: ['resumeWithNewData', 'halveSaved', 'swapWindow'],
          target: 'verifying',
          meta: cite('eifel-draft/3/twice'),
        },
        { actions: 'resumeWithNewData', target: 'idle', meta: cite('eifel-draft/3/more') },
      ],
    },
    verifying: {
      description: 'The needless retransmission must still bring its echo.',
      on: {
        ack: [
          { guard: 'hasEcho', target: 'idle', meta: cite('eifel-draft/5/verify') },
          {
            guard: 'beyondSentHigh',
            actions: 'takeBack',
            target: 'idle',
            meta: cite('eifel-draft/5/verify'),
          },
        ],
        timeout: { actions: 'saveState', target: 'awaitingAck', meta: cite('eifel-draft/2/save') },
        fastRetransmit: { actions: 'saveState', target: 'awaitingAck', meta: cite('eifel-draft/2/save') },
      },
    },
  },
  on: {
    retransmitting: { actions: 'setXmit', meta: cite('eifel-draft/2.1.3/mark') },
    retransmitted: { actions: 'clearXmit', meta: cite('eifel-draft/2.1.3/mark') },
  },
});

const HAS_OWN_RESPONSE = "the flag variant comes with the draft's own response";

export const eifelFlag: Machine = {
  id: 'eifel-flag',
  role: 'detector',
  summary:
    'A retransmission was spurious if the next ACK does not echo the flag that marked it (the Eifel draft).',
  statechart,
  variables: {
    cwndPrev: 'cwnd before the reduction; after an undo, what the undo replaced.',
    ssthreshPrev: 'ssthresh, likewise.',
    sentHigh: 'The first byte that was unsent at the retransmission.',
    retransmits: 'How often the oldest segment has been resent.',
    hasMarked: 'Whether any segment has carried Xmit.',
  },
  parameters,
  choices: { synAck: ['xmit-echo', 'both', 'neither'] },
  brings: ['eifel-flag-receiver'],
  clashes: {
    'eifel-response': HAS_OWN_RESPONSE,
    'reorder-response': HAS_OWN_RESPONSE,
    'linux-2-4-undo': HAS_OWN_RESPONSE,
    'dupack-withholding': 'a marked segment must be acknowledged at once',
    'std-proxy': 'the proxy keeps back marked segments, and sends copies of its own',
    caiad: 'its answers to reports of damage are no part of a recovery, and carry no mark',
  },
  laws: (settings: typeof parameters) =>
    isAgreed(settings) ? { detection: ['flag'], undo: ['restore', 'provisional'] } : {},
  limits: (settings: typeof parameters) => (isAgreed(settings) ? EIFEL_FLAG_LIMITS : []),
  properties: (settings: typeof parameters) =>
    isAgreed(settings) ? ['undo-follows-flag', 'flag-echoed'] : ['flag-needs-agreement'],
  provokedBy: ['forget-flag', 'forge-flag', 'echo-congestion'],
  preludes: [
    'write 40000; lose segment 13; forget-flag ack 28',
    'write 40000; stall segment 13 for 1.2s',
    'write 1200; write 700 at 60ms; stall segment 2 for 1.2s',
  ],
  overrules: {
    'rebate-bounded': 'it can take an undo back, with no sign of congestion',
  },
  fluid: {},
};
