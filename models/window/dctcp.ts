import { setup } from 'xstate';
import { hasEcnEcho } from '../../spec/notices.js';
import { seqAfter, seqDiff, seqMax } from '../../spec/sequence.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { isUnchanged } from '../machine/parameters.js';
import { overrulingStartUp } from '../start-up/overruled.js';
import { renoStates } from './reno-states.js';
import { standardActions, standardGuards } from './standard.js';

const parameters = { g: 1 / 16 };
const context = {
  bytesAcked: 0,
  alpha: 1,
  countedSeq: 0,
  sentSeq: 0,
  windowEnd: 0,
  windowBytesAcked: 0,
  windowBytesMarked: 0,
};

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: { ...standardGuards, windowEnded: ({ context, tcb }) => seqAfter(tcb.sndUna, context.windowEnd) },
  actions: {
    ...standardActions,
    noteSent({ context, tcb }) {
      context.sentSeq = tcb.sndMax;
    },
    countMarked({ context, tcb, ack }) {
      const bytes = seqDiff(tcb.sndUna, context.countedSeq);
      context.countedSeq = tcb.sndUna;
      context.windowBytesAcked += bytes;
      if (hasEcnEcho(ack.packet)) context.windowBytesMarked += bytes;
    },
    updateAlpha({ context, parameters: { g } }) {
      context.alpha = context.alpha * (1 - g) + (g * context.windowBytesMarked) / context.windowBytesAcked;
    },
    startWindow({ context, tcb }) {
      context.countedSeq = tcb.sndUna;
      // The ACK of a window probe goes a byte beyond what had been sent.
      context.windowEnd = seqMax(context.sentSeq, tcb.sndUna);
      context.windowBytesAcked = 0;
      context.windowBytesMarked = 0;
    },
    cutByAlpha: ({ context, tcb, host }) =>
      host.setSsthresh(Math.max(Math.floor(tcb.cwnd * (1 - context.alpha / 2)), 2 * tcb.smss)),
  },
});

const reno = renoStates();

const statechart = setup(logic).createMachine({
  id: 'dctcp',
  context,
  ...reno,
  on: {
    ...reno.on,
    open: {
      actions: ['noteSent', 'startWindow'],
      meta: cite('rfc8257/3.3/alpha', 'rfc8257/3.4/growth', 'rfc8257/3.5/loss'),
    },
    arriving: { actions: 'noteSent', meta: cite('rfc8257/3.3/alpha') },
    // Unlike `ack`, which the state after a timeout takes for itself, this comes in every state.
    output: [
      {
        guard: 'windowEnded',
        actions: ['countMarked', 'updateAlpha', 'startWindow'],
        meta: cite('rfc8257/3.3/alpha'),
      },
      reno.on.output,
      { actions: 'countMarked', meta: cite('rfc8257/3.3/count') },
    ],
    mark: [
      {
        guard: 'windowEnded',
        actions: ['countMarked', 'updateAlpha', 'startWindow', 'cutByAlpha', 'resetCount'],
        meta: cite('rfc8257/3.3/alpha', 'rfc8257/3.3/reduce'),
      },
      { actions: ['cutByAlpha', 'resetCount'], meta: cite('rfc8257/3.3/reduce') },
    ],
  },
});

export const dctcp: Machine = {
  id: 'dctcp',
  role: 'window',
  summary:
    "Reno's window, which for a mark gives up only half of the share of its data that is being marked (RFC 8257).",
  statechart,
  variables: {
    bytesAcked: 'Bytes acknowledged since cwnd last grew in congestion avoidance.',
    alpha: 'DCTCP.Alpha: the estimated share of bytes that are marked.',
    countedSeq: 'The ACKs have been counted up to here.',
    sentSeq: 'SND.NXT as the ACK in hand arrived.',
    windowEnd: 'The observation window ends when the ACKs pass this.',
    windowBytesAcked: 'The bytes acknowledged in it.',
    windowBytesMarked: 'Those of them that came with ECN-Echo.',
  },
  parameters,
  ranges: { g: { above: 0, below: 1 } },
  brings: ['ecn'],
  tunes: { ecn: { leastSegments: 2 }, 'ecn-receiver': { echo: 'each-mark' } },
  overrules: overrulingStartUp('a cut for a mark can leave ssthresh higher than it was'),
  properties: (given: typeof parameters) => (isUnchanged(given, parameters) ? ['cut-follows-marks'] : []),
  preludes: ['ssthresh 4000; write 90000; mark segment 70'],
  fluid: { refused: 'a fluid queue drops, and never marks' },
};
