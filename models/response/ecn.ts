import { setup } from 'xstate';
import { hasEcnEcho } from '../../spec/notices.js';
import { seqAfter } from '../../spec/sequence.js';
import { senderLogicWith } from '../host/sender-world.js';
import { newSegmentBytes } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';

const parameters = { leastSegments: 1 };
const context = { reducedSeq: 0, owesCwr: false };

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    peerAgreed: ({ tcb }) => tcb.ecn,
    echoes: ({ ack }) => hasEcnEcho(ack.packet),
    isNewSignal: ({ context, tcb, ack }) =>
      hasEcnEcho(ack.packet) && tcb.lossRecovery === 'none' && seqAfter(tcb.sndUna, context.reducedSeq),
    windowIsOne: ({ tcb, parameters }) => tcb.cwnd <= tcb.smss && parameters.leastSegments === 1,
    isWindowProbe: ({ tcb }) => newSegmentBytes(tcb) === 0,
    windowCameBack: ({ tcb }) => !tcb.wasMarked,
  },
  actions: {
    forgetReduction({ context, tcb }) {
      context.reducedSeq = tcb.sndUna;
    },
    holdGrowth: ({ host }) => host.limitGrowth(0),
    reduce({ tcb, host, parameters }) {
      host.reduceWindow('mark');
      // ssthresh stops at two segments, and cwnd goes on.
      const least = tcb.cwnd <= 2 * tcb.smss ? parameters.leastSegments * tcb.smss : tcb.ssthresh;
      host.setCwnd(Math.min(tcb.cwnd, least));
    },
    noteReduction({ context, tcb }) {
      context.reducedSeq = tcb.sndMax;
      context.owesCwr = true;
    },
    waitOneRto({ tcb, host }) {
      host.startTimer(tcb.rtoUs);
      host.signal('rearm');
    },
    setFlags({ context, host }) {
      host.setOption('ect', true);
      host.setOption('cwr', context.owesCwr || undefined);
      context.owesCwr = false;
    },
    clearFlags({ host }) {
      host.setOption('ect', undefined);
      host.setOption('cwr', undefined);
    },
  },
});

const undone = () =>
  ({ guard: 'windowCameBack', actions: 'forgetReduction', meta: cite('rfc3168/5/as-a-drop') }) as const;

const statechart = setup(logic).createMachine({
  id: 'ecn',
  context,
  initial: 'off',
  states: {
    off: {
      description: 'The peer has not agreed on ECN.',
      on: {
        open: {
          guard: 'peerAgreed',
          actions: 'forgetReduction',
          target: 'capable',
          meta: cite('rfc3168/6.1.1/agree'),
        },
      },
    },
    capable: {
      description: 'New data is ECN-capable, and an echo counts as a loss.',
      initial: 'sending',
      states: {
        sending: {
          on: { ack: { guard: 'isNewSignal', target: 'reducing', meta: cite('rfc3168/6.1.2/once') } },
        },
        reducing: {
          description: 'The first echo for data sent since the last reduction.',
          always: [
            {
              guard: 'windowIsOne',
              actions: ['reduce', 'waitOneRto'],
              target: 'waiting',
              meta: cite('rfc3168/6.1.2/one-segment', 'rfc9438/4.6/ecn'),
            },
            { actions: 'reduce', target: 'sending', meta: cite('rfc3168/5/as-a-drop') },
          ],
        },
        waiting: {
          description: 'cwnd can go no lower, so the sender pauses.',
          on: {
            nextSegment: { meta: cite('rfc3168/6.1.2/one-segment') },
            timer: { target: 'sending', meta: cite('rfc3168/6.1.2/one-segment') },
          },
        },
      },
      on: {
        ack: { guard: 'echoes', actions: 'holdGrowth', meta: cite('rfc3168/6.1.2/no-growth') },
        sending: [
          { guard: 'isWindowProbe', actions: 'clearFlags', meta: cite('rfc3168/6.1.6/probe') },
          {
            actions: 'setFlags',
            meta: cite('rfc3168/6.1.2/ect', 'rfc3168/6.1.2/cwr', 'rfc3168/6.1.2/cwr-once'),
          },
        ],
        retransmitting: { actions: 'clearFlags', meta: cite('rfc3168/6.1.5/not-resent') },
        reduced: { actions: 'noteReduction', meta: cite('rfc3168/6.1.2/cwr') },
        fastRetransmit: { actions: 'noteReduction', target: '.sending', meta: cite('rfc3168/6.1.2/cwr') },
        timeout: { actions: 'noteReduction', target: '.sending', meta: cite('rfc3168/6.1.2/cwr') },
        // A reduction that is given back no longer answers the marks of its window.
        resume: undone(),
        lateSpuriousTimeout: undone(),
      },
    },
  },
});

const HOLDS_WINDOW = 'an echo holds cwnd, and a loss in its window costs no further reduction';

export const ecn: Machine = {
  id: 'ecn',
  role: 'response',
  summary:
    'Sends ECN-capable data, and answers the echo of a mark as a loss with nothing to resend (RFC 3168).',
  statechart,
  variables: {
    reducedSeq: 'SND.NXT at the last reduction. Only an echo beyond it is news.',
    owesCwr: 'Whether the next new segment is the first since a reduction.',
  },
  parameters,
  ranges: { leastSegments: { least: 1, most: 2, isWhole: true } },
  brings: ['ecn-receiver'],
  needs: ['ecn'],
  clashes: {
    'linux-2-4': 'it has an answer of its own to ECN-Echo',
    'eifel-flag': 'it has an answer of its own to ECN-Echo',
    caiad: 'it has a congestion signal of its own, and grows on duplicates that lack it',
    'tcp-ncr':
      'when a hole fills NCR sets the window back to the flight, which would undo the cut for a mark',
  },
  overrules: {
    'rebate-bounded': HOLDS_WINDOW,
    'decrease-between-half-and-one': HOLDS_WINDOW,
  },
  laws: ({ leastSegments }: typeof parameters) => ({
    reducesOnEce: true,
    negotiatesEcn: true,
    echoIsLoss: leastSegments === 1,
  }),
  properties: ['ecn-flags'],
  provokedBy: ['mark'],
  preludes: ['write 16000; mark segment 1-12', 'write 30000; mark segment 6; lose segment 8'],
  fluid: { refused: 'a fluid queue drops, and never marks' },
};
