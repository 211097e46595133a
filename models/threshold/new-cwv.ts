import { setup } from 'xstate';
import { ANY_FAULT } from '../../spec/limit.js';
import { addRange, type Ranges } from '../../spec/ranges.js';
import { seqAdd } from '../../spec/sequence.js';
import { SECOND_US, UNLIMITED_BYTES } from '../../spec/units.js';
import {
  NO_PIPE_ACK,
  PIPE_ACK_VARIABLES,
  pipeAckBytes,
  samplingPeriodUs,
  takeSample,
} from '../estimate/pipe-ack.js';
import { senderLogicWith, type Tcb } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { overrulingStartUp } from '../start-up/overruled.js';
import { countedFlightBytes, halvedBytes } from '../window/standard.js';

const parameters = { nvpUs: 300 * SECOND_US };
const context = {
  ...NO_PIPE_ACK,
  isCwndLimited: true,
  validatedAtUs: 0,
  usedBytes: 0,
  resent: [] as Ranges,
};

function isUnused(cwv: Readonly<typeof context>, tcb: Readonly<Tcb>): boolean {
  return (pipeAckBytes(cwv, tcb) ?? tcb.cwnd) < tcb.cwnd / 2;
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    isFirstSignal: ({ tcb }) => tcb.cwrPoint === null,
    pipeAckUnderHalf: ({ context, tcb }) => isUnused(context, tcb),
    pipeAckReachesHalf: ({ context, tcb }) => !isUnused(context, tcb),
    isNotCwndLimited: ({ context }) => !context.isCwndLimited,
    nvpHasPassed: ({ context, tcb, parameters }) => tcb.nowUs - context.validatedAtUs > parameters.nvpUs,
    recoveryEnded: ({ tcb }) => tcb.lossRecovery === 'none',
  },
  actions: {
    keepWindowWhenIdle: ({ host }) => host.set('restartWindow', UNLIMITED_BYTES),
    takeSample: ({ context, tcb, ack }) => takeSample(context, tcb, ack.rateSample?.delivered ?? 0),
    resetPipeAck({ context, tcb }) {
      context.samples = [];
      context.definedAtUs = tcb.nowUs + 2 * tcb.srttUs;
      context.validatedAtUs = tcb.nowUs;
    },
    noteLimit({ context, tcb }) {
      context.isCwndLimited = Math.min(tcb.flightSize + tcb.unsentBytes, tcb.sndWnd) + tcb.smss > tcb.cwnd;
    },
    noteValidated({ context, tcb }) {
      context.validatedAtUs = tcb.nowUs;
    },
    // In a silence the phase began unseen, as the last sample grew too old.
    startNvp({ context, tcb }) {
      context.validatedAtUs = Math.min(tcb.nowUs, context.validatedAtUs + samplingPeriodUs(tcb));
    },
    decay({ context, tcb, host, parameters }) {
      host.setSsthresh(Math.max(tcb.ssthresh, Math.floor((3 * tcb.cwnd) / 4)));
      host.setCwnd(Math.min(tcb.cwnd, Math.max(Math.floor(tcb.cwnd / 2), tcb.initialWindow)));
      context.validatedAtUs += parameters.nvpUs;
    },
    holdGrowth: ({ host }) => host.limitGrowth(0),
    halveUsed({ context, tcb, host }) {
      context.usedBytes = Math.max(pipeAckBytes(context, tcb) ?? 0, countedFlightBytes(tcb));
      context.resent = [];
      host.setSsthresh(halvedBytes(context.usedBytes, tcb.smss));
    },
    takeOffResent({ context, tcb: { lastSentSeq, lastSentLength } }) {
      context.usedBytes -= addRange(context.resent, lastSentSeq, seqAdd(lastSentSeq, lastSentLength));
    },
    halveRest({ context, tcb, host }) {
      host.setCwnd(Math.min(tcb.cwnd, Math.max(Math.floor(context.usedBytes / 2), tcb.smss)));
      host.setSsthresh(Math.min(tcb.ssthresh, halvedBytes(context.usedBytes, tcb.smss)));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'new-cwv',
  context,
  initial: 'validated',
  states: {
    validated: {
      description: 'At least half of cwnd has lately been in use, or pipeACK is undefined.',
      on: {
        open: { actions: 'keepWindowWhenIdle', meta: cite('rfc7661/4.4/enter') },
        rateSample: { actions: 'takeSample', meta: cite('rfc7661/4.2/sample', 'rfc7661/4.2/period') },
        output: [
          {
            guard: 'pipeAckUnderHalf',
            actions: ['noteLimit', 'startNvp'],
            target: 'nonValidated',
            meta: cite('rfc7661/4.4/enter'),
          },
          { actions: 'noteValidated', meta: cite('rfc7661/4.4/validated') },
        ],
      },
    },
    nonValidated: {
      description: 'cwnd is kept, but does not grow unused.',
      on: {
        ack: { guard: 'isNotCwndLimited', actions: 'holdGrowth', meta: cite('rfc7661/4.4/no-growth') },
        rateSample: { actions: 'takeSample', meta: cite('rfc7661/4.2/sample') },
        output: [
          {
            guard: 'pipeAckReachesHalf',
            actions: 'noteValidated',
            target: 'validated',
            meta: cite('rfc7661/4.4/validated'),
          },
          { actions: 'noteLimit', meta: cite('rfc7661/4.4/no-growth', 'rfc7661/4.4.2/bursts') },
        ],
        fastRetransmit: {
          guard: 'isFirstSignal',
          actions: 'halveUsed',
          target: 'reducing',
          meta: cite('rfc7661/4.4.1/reduce', 'rfc3168/6.1.2/once'),
        },
      },
      always: {
        guard: 'nvpHasPassed',
        actions: 'decay',
        meta: cite('rfc7661/4.4.3/decay', 'rfc7661/4.4/period'),
      },
    },
    reducing: {
      description: 'A loss has met a window that was not validated.',
      on: {
        retransmitted: { actions: 'takeOffResent', meta: cite('rfc7661/4.4.1/end') },
        output: {
          guard: 'recoveryEnded',
          actions: ['halveRest', 'resetPipeAck'],
          target: 'validated',
          meta: cite('rfc7661/4.4.1/end'),
        },
      },
    },
    recovering: {
      description: 'The usual response is under way, and no sample is taken.',
      on: {
        output: {
          guard: 'recoveryEnded',
          actions: 'resetPipeAck',
          target: 'validated',
          meta: cite('rfc7661/4.2/not-in-recovery'),
        },
      },
    },
  },
  on: {
    fastRetransmit: { target: '.recovering', meta: cite('rfc7661/4.2/not-in-recovery') },
    timeout: { target: '.recovering', meta: cite('rfc7661/4.4/timeout') },
    reduced: { target: '.recovering', meta: cite('rfc7661/4.4.1/reduce') },
    resume: { target: '.recovering', meta: cite('rfc7661/4.2/not-in-recovery') },
  },
});

const OWN_DECREASE = 'each decides what a loss leaves of the window';

export const newCwv: Machine = {
  id: 'new-cwv',
  role: 'threshold',
  summary:
    'Keeps a window that the application does not fill for five minutes, and cuts it deeper on a loss (RFC 7661).',
  statechart,
  variables: {
    ...PIPE_ACK_VARIABLES,
    isCwndLimited: 'Whether the data and the receive window sufficed to fill cwnd at the last output.',
    validatedAtUs: 'When cwnd was last validated, or halved for want of that.',
    usedBytes: 'pipeACK or LossFlightSize, whichever was more, less R.',
    resent: 'What this recovery has resent, which R counts once.',
  },
  parameters,
  brings: ['pacing'],
  setting: ['sack-recovery'],
  clashes: {
    'window-validation': 'RFC 7661 replaces RFC 2861',
    ...Object.fromEntries(
      ['westwood', 'westwood-plus', 'westwood-br', 'caiad', 'tcp-acc', 'tax-rebate', 'tcp-ncr'].map((id) => [
        id,
        OWN_DECREASE,
      ]),
    ),
  },
  laws: ({ nvpUs }: typeof parameters) => ({
    validatesWindow: true,
    unusedWindowKeptUs: nvpUs,
    decreaseOfUnusedWindow: 0.25,
  }),
  overrules: {
    ...overrulingStartUp('it raises ssthresh to remember a window that decays'),
    'undo-follows-flag': 'it sets the window anew as a recovery ends',
  },
  limits: [
    {
      property: 'prr-bound',
      kind: 'incomplete',
      network: [ANY_FAULT],
      alongside: ['prr'],
      isRare: true,
      clause: 'rfc7661/4.4.1/end',
      why: 'After many retransmissions New CWV ends the recovery at one segment, below the floor of ssthresh at which PRR ends it.',
    },
  ],
  properties: ['unused-window-kept'],
  preludes: [
    'write 40000; write 2000 at 2s; write 2000 at 2.5s; write 30000 at 4s',
    'write 40000; write 12000 at 3s; lose segment 42',
    'ssthresh 6000; write 60000; write 20000 at 700s',
  ],
  fluid: {
    refused: 'it acts where the application leaves the window unused, and a fluid flow always has data',
  },
};
