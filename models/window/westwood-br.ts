import { setup } from 'xstate';
import { seqAdd, seqBefore, seqDiff, seqReaches } from '../../spec/sequence.js';
import { ELIGIBLE_RATE, ELIGIBLE_RATE_VARIABLES } from '../estimate/eligible-rate.js';
import { DISCRIMINATOR, isErrorLoss, spikeBoundUs } from '../estimate/loss-discrimination.js';
import { noteRtt } from '../estimate/rate.js';
import { type SenderWorld, senderLogicWith } from '../host/sender-world.js';
import { segmentEndAt } from '../host/tcb.js';
import type { Machine } from '../machine/definition.js';
import { cite, type Scope } from '../machine/logic.js';
import { isUnchanged } from '../machine/parameters.js';
import { withScoreboardRecovery } from '../recovery/clashes.js';
import { uninflatedCwnd } from './standard.js';
import { measureRate, WESTWOOD_PARAMETERS } from './westwood.js';
import { BULK_INTO_CONGESTION, BULK_REPEAT_LIMITS } from './westwood-br-limits.js';
import {
  growthStates,
  WESTWOOD_CONTEXT,
  WESTWOOD_PROPERTIES,
  WESTWOOD_VARIABLES,
  westwoodActions,
  westwoodGuards,
} from './westwood-steps.js';

const parameters = {
  ...DISCRIMINATOR,
  ...WESTWOOD_PARAMETERS,
  keepsWindowOnTimeout: true,
  gapWindow: 'current',
};
const context = {
  ...ELIGIBLE_RATE,
  ...WESTWOOD_CONTEXT,
  rttMaxUs: 0,
  isSpiking: false,
  openCwnd: 0,
  keptCwnd: 0,
};

type Seen = Scope<Omit<SenderWorld<typeof parameters>, 'host'>, Readonly<typeof context>>;

function noCongestion({ context, tcb, parameters }: Seen): boolean {
  const { rttMinUs, isSpiking, rate } = context;
  const looksBack = parameters.gapWindow === 'at-loss' && tcb.lossRecovery !== 'none';
  const cwnd = Math.max(uninflatedCwnd(tcb), looksBack ? context.openCwnd : 0);
  return rttMinUs > 0 && isErrorLoss(parameters, isSpiking, rate, cwnd / rttMinUs);
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    ...westwoodGuards,
    noCongestion,
    newAckWithoutCongestion: (scope) => scope.ack.ackedBytes > 0 && noCongestion(scope),
    isPartialAck: ({ tcb, ack }) =>
      tcb.lossRecovery !== 'none' && ack.ackedBytes > 0 && seqBefore(tcb.sndUna, tcb.recoveryPoint),
    rttOverSpikeStart: ({ context, tcb, parameters }) =>
      context.rttMinUs > 0 &&
      tcb.rttSampleUs > spikeBoundUs(context.rttMinUs, context.rttMaxUs, parameters.spikeStart),
    rttUnderSpikeEnd: ({ context, tcb, parameters }) =>
      tcb.rttSampleUs < spikeBoundUs(context.rttMinUs, context.rttMaxUs, parameters.spikeEnd),
  },
  actions: {
    ...westwoodActions,
    addSegmentPerWindow(scope) {
      // F-RTO can cut a window that a timeout has kept. What was counted against that buys one segment at most.
      scope.context.bytesAcked = Math.min(scope.context.bytesAcked, scope.tcb.cwnd);
      westwoodActions.addSegmentPerWindow(scope);
    },
    measure(scope) {
      measureRate(scope);
      if (scope.tcb.lossRecovery === 'none') scope.context.openCwnd = scope.tcb.cwnd;
    },
    noteRtt({ context, tcb }) {
      noteRtt(context, tcb.rttSampleUs);
      context.rttMaxUs = Math.max(context.rttMaxUs, tcb.rttSampleUs);
    },
    enterSpike({ context }) {
      context.isSpiking = true;
    },
    leaveSpike({ context }) {
      context.isSpiking = false;
    },
    keepWindow({ context, tcb }) {
      context.keptCwnd = tcb.cwnd;
    },
    keepNothing({ context }) {
      context.keptCwnd = 0;
    },
    limitToEstimate({ context, tcb, host }) {
      host.setSsthresh(Math.min(tcb.ssthresh, context.ssthreshAfterRecovery));
    },
    restoreWindow: ({ context, tcb, host }) => host.setCwnd(Math.max(tcb.cwnd, context.keptCwnd)),
    keepWindowOverTimeout({ tcb, host, parameters }) {
      host.setCwnd(parameters.keepsWindowOnTimeout ? uninflatedCwnd(tcb) : tcb.smss);
    },
    repeatInBulk({ tcb, host }) {
      const edge = seqAdd(tcb.sndUna, Math.min(seqDiff(tcb.recoveryPoint, tcb.sndUna), tcb.cwnd, tcb.sndWnd));
      // The recovery machine has named the first segment.
      let seq = segmentEndAt(tcb, tcb.sndUna);
      for (; seqBefore(seq, edge) && seqReaches(edge, segmentEndAt(tcb, seq)); seq = segmentEndAt(tcb, seq))
        host.retransmit(seq);
    },
    endBackoff: ({ host }) => host.signal('rttReset'),
  },
});

const statechart = setup(logic).createMachine({
  id: 'westwood-br',
  context,
  initial: 'slowStart',
  states: {
    ...growthStates(),
    fastRecovery: {
      description: 'ssthresh holds the window that the loss has left.',
      on: {
        ack: {
          guard: 'isPartialAck',
          actions: 'measure',
          target: 'partialAck',
          meta: cite('westwood/II.A/sample'),
        },
        output: {
          guard: 'recoveryEnded',
          actions: ['releaseSsthresh', 'restoreWindow'],
          target: 'congestionAvoidance',
          meta: cite('westwood-br/III.C/keep', 'westwood/II/keep-window'),
        },
      },
    },
    partialAck: {
      description: 'More of the window is lost.',
      on: {
        output: [
          {
            guard: 'noCongestion',
            actions: 'repeatInBulk',
            target: 'fastRecovery',
            meta: cite('westwood-br/III.A/bulk'),
          },
          { target: 'fastRecovery', meta: cite('westwood-br/III.A/single') },
        ],
      },
    },
    errorTimeout: {
      description: 'The timer has doubled the RTO for what was only an error.',
      on: { output: { actions: 'endBackoff', target: 'slowStart', meta: cite('westwood-br/III.B/fixed') } },
    },
    backedOff: {
      description: 'The timeout was put down to congestion.',
      on: {
        ack: [
          {
            guard: 'newAckWithoutCongestion',
            actions: ['measure', 'endBackoff'],
            target: 'slowStart',
            meta: cite('westwood-br/III.B/reset'),
          },
          {
            guard: 'acksNewData',
            actions: 'measure',
            target: 'slowStart',
            meta: cite('westwood-br/III.B/reset'),
          },
        ],
      },
    },
  },
  on: {
    ack: {
      guard: 'reportsData',
      actions: 'measure',
      meta: cite('westwood/II.A/sample', 'westwood-br/II/estimate'),
    },
    rttSample: [
      { guard: 'rttOverSpikeStart', actions: ['noteRtt', 'enterSpike'], meta: cite('westwood-br/IV/spike') },
      { guard: 'rttUnderSpikeEnd', actions: ['noteRtt', 'leaveSpike'], meta: cite('westwood-br/IV/spike') },
      { actions: 'noteRtt', meta: cite('westwood-br/IV/spike') },
    ],
    fastRetransmit: [
      {
        guard: 'noCongestion',
        actions: ['keepWindow', 'holdWindow', 'resetCount'],
        target: '.fastRecovery',
        meta: cite('westwood-br/III.C/keep', 'westwood-br/IV/rate-gap'),
      },
      {
        actions: ['keepNothing', 'holdWindow', 'limitToEstimate', 'resetCount'],
        target: '.fastRecovery',
        meta: cite('westwood-br/III.C/reduce', 'westwood/II/duplicates'),
      },
    ],
    timeout: [
      {
        guard: 'noCongestion',
        actions: ['keepWindowOverTimeout', 'ssthreshToEstimate'],
        target: '.errorTimeout',
        meta: cite('westwood-br/III.C/keep'),
      },
      {
        actions: ['ssthreshToEstimate', 'setLossWindow'],
        target: '.backedOff',
        meta: cite('westwood-br/III.B/backoff', 'westwood/II/timeout'),
      },
    ],
    output: {
      guard: 'idleOverRto',
      actions: ['setRestartWindow', 'resetCount'],
      meta: cite('rfc5681/4.1/restart'),
    },
  },
});

const NEEDS_PARTIAL_ACKS = "Bulk Repeat answers NewReno's partial ACKs";

export const westwoodBr: Machine = {
  id: 'westwood-br',
  role: 'window',
  summary: 'Westwood that, for a loss it takes for an error, keeps cwnd and the RTO and resends in bulk.',
  statechart,
  variables: {
    ...ELIGIBLE_RATE_VARIABLES,
    ...WESTWOOD_VARIABLES,
    rttMaxUs: 'The greatest round trip.',
    isSpiking: 'Whether Spike is in congestion mode.',
    openCwnd: 'cwnd at the last ACK before this recovery.',
    keptCwnd: 'cwnd at a loss that was taken for an error; zero after any other.',
  },
  parameters,
  ranges: {
    spikeStart: { least: 0, most: 1 },
    spikeEnd: { most: 'spikeStart' },
    rateGapThreshold: { least: 0, most: 1 },
    alpha: { least: 0, below: 1 },
  },
  choices: {
    estimator: ['per-ack', 'adaptive'],
    largeGap: ['congestion', 'error'],
    gapWindow: ['current', 'at-loss'],
  },
  clashes: { reno: NEEDS_PARTIAL_ACKS, ...withScoreboardRecovery(NEEDS_PARTIAL_ACKS) },
  laws: { decrease: null, ssthreshDrifts: true, evidence: ['bulk'] },
  properties: [...WESTWOOD_PROPERTIES, 'no-bulk-after-reduction'],
  limits: (given: typeof parameters) => [
    ...BULK_REPEAT_LIMITS,
    { ...BULK_INTO_CONGESTION, isRare: !isUnchanged(given, parameters) },
  ],
  performanceLimits: {
    'friendly-to-newreno':
      'It answers the partial ACKs of a real overflow in bulk, and those repeats crowd other flows off the link.',
  },
  fluid: { refused: 'its gain lies in which segments it resends and when, which fluid does not have' },
};
