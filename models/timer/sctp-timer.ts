import { setup } from 'xstate';
import { pathLogic } from '../host/sctp/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';
import { doubledUs, estimatedRtoUs, nextRttvarUs, nextSrttUs, RTO_PARAMETERS } from './estimator.js';

const parameters = { ...RTO_PARAMETERS, maxRetrans: 5 };
const context = { errors: 0 };

const logic = pathLogic<typeof parameters>()({
  context,
  guards: {
    givesFirstSample: ({ path }) => path.sampleUs !== null && path.srttUs === 0,
    givesSample: ({ path }) => path.sampleUs !== null,
    acksNewData: ({ path }) => path.ackedBytes > 0,
    nothingInFlight: ({ path }) => path.flightSize === 0,
    ackedEarliest: ({ path }) => path.ackedEarliest,
    resentEarliest: ({ path }) => path.resentEarliest,
    isProbing: ({ tcb }) => tcb.isProbing,
  },
  actions: {
    setInitialRto: ({ path, host, parameters }) => host.setRto(path, parameters.initialRtoUs),
    startEstimate({ path, host }) {
      const rttUs = path.sampleUs ?? 0;
      host.setRtt(path, rttUs, rttUs / 2);
      host.reportSample(path);
    },
    updateEstimate({ path, host }) {
      const rttUs = path.sampleUs ?? 0;
      host.setRtt(path, nextSrttUs(path, rttUs), nextRttvarUs(path, rttUs));
      host.reportSample(path);
    },
    computeRto: ({ path, host, parameters }) => host.setRto(path, estimatedRtoUs(path, parameters)),
    doubleRto: ({ path, host, parameters }) => host.setRto(path, doubledUs(path.rtoUs, parameters)),
    countError({ context, path, host, parameters }) {
      if (++context.errors > parameters.maxRetrans) host.setActive(path, false);
    },
    clearErrors({ context, path, host }) {
      context.errors = 0;
      host.setActive(path, true);
    },
    expire: ({ path, host }) => host.expire(path),
    startTimer: ({ path, host }) => host.startTimer(path.rtoUs),
    stopTimer: ({ host }) => host.stopTimer(),
  },
});

const statechart = setup(logic).createMachine({
  id: 'sctp-timer',
  context,
  initial: 'stopped',
  states: {
    stopped: {
      description: 'Nothing is in flight on this path.',
      on: {
        open: { actions: 'setInitialRto', meta: cite('rfc9260/6.3.1/C1') },
        departed: { actions: 'startTimer', target: 'running', meta: cite('rfc9260/6.3.2/R1') },
        regained: { actions: 'startTimer', target: 'running', meta: cite('rfc9260/6.3.2/R4') },
        acknowledged: { guard: 'acksNewData', actions: 'clearErrors', meta: cite('rfc9260/8.2/clear') },
      },
    },
    running: {
      description: 'T3-rtx runs.',
      on: {
        departed: { guard: 'resentEarliest', actions: 'startTimer', meta: cite('rfc9260/6.1/restart') },
        acknowledged: [
          {
            guard: 'givesFirstSample',
            actions: ['startEstimate', 'computeRto', 'clearErrors'],
            target: 'acknowledged',
            meta: cite('rfc9260/6.3.1/C2', 'rfc9260/6.3.1/C6'),
          },
          {
            guard: 'givesSample',
            actions: ['updateEstimate', 'computeRto', 'clearErrors'],
            target: 'acknowledged',
            meta: cite('rfc9260/6.3.1/C3', 'rfc9260/6.3.1/C4'),
          },
          {
            guard: 'acksNewData',
            actions: 'clearErrors',
            target: 'acknowledged',
            meta: cite('rfc9260/6.3.1/C5', 'rfc9260/8.2/clear'),
          },
          { target: 'acknowledged', meta: cite('rfc9260/6.2.1/D.iii') },
        ],
        timer: [
          {
            guard: 'isProbing',
            actions: ['doubleRto', 'expire'],
            target: 'stopped',
            meta: cite('rfc9260/6.1/probe'),
          },
          {
            actions: ['doubleRto', 'countError', 'expire'],
            target: 'stopped',
            meta: cite('rfc9260/6.3.3/E2', 'rfc9260/8.2/inactive', 'rfc9260/6.4.1/failover'),
          },
        ],
      },
    },
    acknowledged: {
      description: 'A SACK has spoken of this path.',
      always: [
        { guard: 'nothingInFlight', actions: 'stopTimer', target: 'stopped', meta: cite('rfc9260/6.3.2/R2') },
        { guard: 'ackedEarliest', actions: 'startTimer', target: 'running', meta: cite('rfc9260/6.3.2/R3') },
        { target: 'running', meta: cite('rfc9260/6.1/restart') },
      ],
    },
  },
});

export const sctpTimer: Machine = {
  id: 'sctp-timer',
  transport: 'sctp',
  role: 'timer',
  summary: "One SCTP destination's T3-rtx timer, RTO and error count (RFC 9260, 6.3 and 8.2).",
  statechart,
  variables: { errors: 'Timeouts on this path since it last had data acknowledged.' },
  parameters,
  ranges: { minRtoUs: { most: 'maxRtoUs' }, maxRetrans: countFrom(0) },
  laws: ({ minRtoUs, maxRtoUs, initialRtoUs, maxRetrans }: typeof parameters) => ({
    minRtoUs,
    maxRtoUs,
    initialRtoUs,
    pathMaxRetrans: maxRetrans,
  }),
};
