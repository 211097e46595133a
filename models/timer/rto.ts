import { setup } from 'xstate';
import type { Limit } from '../../spec/limit.js';
import { SECOND_US } from '../../spec/units.js';
import { type SenderWorld, senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import type { FluidPart } from '../machine/fluid-law.js';
import { cite, type Scope } from '../machine/logic.js';
import {
  doubledUs,
  estimatedRtoUs,
  expectedSamples,
  nextRttvarUs,
  nextSrttUs,
  RTO_PARAMETERS,
  sampleUs,
} from './estimator.js';

const parameters = RTO_PARAMETERS;
const context = { hasSample: false, hasPartialAck: false, probeIntervalUs: 0 };

type Sampling = Scope<Pick<SenderWorld, 'tcb' | 'ack' | 'host'>, typeof context>;

function startEstimate({ context, tcb, ack, host }: Sampling): void {
  const rttUs = sampleUs(tcb, ack) ?? 0;
  context.hasSample = true;
  host.setRtt(rttUs, rttUs / 2);
  host.reportSample(rttUs);
}

function updateEstimate({ tcb, ack, host }: Sampling): void {
  const rttUs = sampleUs(tcb, ack) ?? 0;
  const samples = expectedSamples(tcb);
  host.setRtt(nextSrttUs(tcb, rttUs, samples), nextRttvarUs(tcb, rttUs, samples));
  host.reportSample(rttUs);
}

const logic = senderLogicWith<typeof parameters>()({
  context,
  guards: {
    givesFirstSample: ({ context, tcb, ack }) => !context.hasSample && sampleUs(tcb, ack) !== null,
    givesSample: ({ tcb, ack }) => sampleUs(tcb, ack) !== null,
    samplesOldData: ({ tcb, ack }) => ack.ackedBytes === 0 && sampleUs(tcb, ack) !== null,
    acksNewData: ({ ack }) => ack.ackedBytes > 0,
    allAcknowledged: ({ tcb }) => tcb.flightSize === 0,
    acksOldData: ({ ack }) => ack.ackedBytes === 0,
    isLaterPartialAck: ({ context, tcb }) => context.hasPartialAck && tcb.lossRecovery === 'inflating',
  },
  actions: {
    startEstimate,
    updateEstimate,
    takeSample: (scope) => (scope.context.hasSample ? updateEstimate : startEstimate)(scope),
    computeRto: ({ tcb, host, parameters }) => host.setRto(estimatedRtoUs(tcb, parameters, tcb.tickUs)),
    setInitialRto: ({ host, parameters }) => host.setRto(parameters.initialRtoUs),
    doubleRto: ({ tcb, host, parameters }) => host.setRto(doubledUs(tcb.rtoUs, parameters)),
    startTimer: ({ tcb, host }) => host.startTimer(tcb.rtoUs),
    restartTimer({ context, tcb: { rtoUs, rtoOffsetUs, lossRecovery }, host }) {
      context.hasPartialAck = lossRecovery === 'inflating';
      host.startTimer(rtoOffsetUs < rtoUs ? rtoUs - rtoOffsetUs : rtoUs);
    },
    forgetPartialAck({ context }) {
      context.hasPartialAck = false;
    },
    stopTimer: ({ host }) => host.stopTimer(),
    resendFirst({ tcb, host }) {
      host.beginTimeoutRecovery();
      host.retransmit(tcb.sndUna);
    },
    startProbing({ context, tcb, host }) {
      context.probeIntervalUs = tcb.rtoUs;
      host.startTimer(context.probeIntervalUs);
    },
    probeAndBackOff({ context, host, parameters }) {
      host.sendNew();
      context.probeIntervalUs = doubledUs(context.probeIntervalUs, parameters);
      host.startTimer(context.probeIntervalUs);
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'rto',
  context,
  initial: 'stopped',
  states: {
    stopped: {
      description: 'Nothing is outstanding.',
      on: {
        sent: { actions: 'startTimer', target: 'running', meta: cite('rfc6298/5.1', 'rfc6298/2.1') },
        open: { actions: 'setInitialRto', meta: cite('rfc6298/2.1') },
        blocked: { actions: 'startProbing', target: 'persist', meta: cite('rfc9293/3.8.6.1/probe-timing') },
        rttReset: { actions: 'computeRto', meta: cite('rfc4015/3.1/11') },
      },
    },
    running: {
      description: 'Data is outstanding.',
      on: {
        timer: {
          actions: ['resendFirst', 'doubleRto', 'startTimer'],
          meta: cite('rfc6298/5.4', 'rfc6298/5.5', 'rfc6298/5.6', 'rfc6298/2.5'),
        },
        rttReset: { actions: ['computeRto', 'startTimer'], meta: cite('rfc4015/3.1/11') },
        fastRetransmit: { actions: 'forgetPartialAck', meta: cite('rfc6582/3.2/3-timer') },
        rearm: { actions: 'startTimer', meta: cite('rfc8985/7.3/rearm') },
      },
    },
    acknowledged: {
      description: 'An ACK has brought new data, or a sample.',
      always: [
        { guard: 'allAcknowledged', actions: 'stopTimer', target: 'stopped', meta: cite('rfc6298/5.2') },
        { guard: 'acksOldData', target: 'running', meta: cite('rfc6298/5.3') },
        { guard: 'isLaterPartialAck', target: 'running', meta: cite('rfc6582/3.2/3-timer') },
        { actions: 'restartTimer', target: 'running', meta: cite('rfc6298/5.3') },
      ],
    },
    persist: {
      description: 'Data waits behind a closed window.',
      on: {
        timer: { actions: 'probeAndBackOff', meta: cite('rfc9293/3.8.6.1/probe') },
        // Under TS2 a duplicate gives a sample too, which is no reason to start probing afresh.
        ack: {
          guard: 'samplesOldData',
          actions: ['takeSample', 'computeRto'],
          meta: cite('ts2/5.2/sample', 'rfc9293/3.8.6.1/probe-timing'),
        },
        sent: { actions: 'startTimer', target: 'running', meta: cite('rfc6298/5.1') },
      },
    },
  },
  on: {
    ack: [
      {
        guard: 'givesFirstSample',
        actions: ['startEstimate', 'computeRto'],
        target: '.acknowledged',
        meta: cite('rfc6298/2.2', 'rfc6298/2.4'),
      },
      {
        guard: 'givesSample',
        actions: ['updateEstimate', 'computeRto'],
        target: '.acknowledged',
        meta: cite('rfc6298/2.3', 'rfc6298/3/once-per-rtt', 'rfc7323/4.1/rttm', 'rfc7323/4.2/history'),
      },
      { guard: 'acksNewData', target: '.acknowledged', meta: cite('rfc6298/3/karn') },
    ],
  },
});

const LOW_FLOOR_LIMITS: readonly Limit[] = [
  ...['lost-retransmission', 'undone'].map(
    (kind): Limit => ({
      property: 'no-masked-loss',
      kind,
      network: ['loss'],
      isRare: true,
      clause: 'rfc6298/2.4',
      why: 'Under a floor of less than a second, a delayed ACK alone brings a needless timeout, whose undo can cover a loss.',
    }),
  ),
  ...[
    { alongside: ['eifel-response'], property: 'window-bounds', kind: 'cwnd-floor' },
    { alongside: ['westwood-br'], property: 'no-masked-loss', kind: 'no-loss-window' },
    { alongside: ['westwood-br'], property: 'timer-backoff', kind: 'ambiguous-sample' },
  ].map(
    (failure): Limit => ({
      ...failure,
      network: [],
      isRare: true,
      clause: 'rfc6298/2.4',
      why: 'Under a floor of less than a second, the timer can beat a delayed ACK. So what takes a spike elsewhere takes no fault.',
    }),
  ),
];

export const rto: Machine = {
  id: 'rto',
  role: 'timer',
  summary: "The retransmission timer with Karn's rule (RFC 6298), and probes of a closed window.",
  statechart,
  variables: {
    hasSample: 'Whether a round trip has been measured.',
    hasPartialAck: 'Whether the timer has been restarted in this fast recovery.',
    probeIntervalUs: 'The time until the next window probe.',
  },
  parameters,
  ranges: { minRtoUs: { most: 'maxRtoUs' } },
  limits: ({ minRtoUs }: typeof parameters) => (minRtoUs < SECOND_US ? LOW_FLOOR_LIMITS : []),
  // The defaults are the laws of every profile already, which leaves another machine free to change them.
  laws: ({ minRtoUs, maxRtoUs }: typeof parameters) => ({
    ...(minRtoUs !== parameters.minRtoUs && { minRtoUs }),
    ...(maxRtoUs !== parameters.maxRtoUs && { maxRtoUs }),
  }),
  fluid: ({ initialRtoUs }: typeof parameters): FluidPart =>
    initialRtoUs === parameters.initialRtoUs
      ? {}
      : { refused: 'fluid knows its round trip from the start, so it has no first RTO' },
};
