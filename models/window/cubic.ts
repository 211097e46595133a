import { setup } from 'xstate';
import { standardInitialWindowBytes } from '../../spec/laws.js';
import { congestionGuards } from '../detector/verdict-steps.js';
import { senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite } from '../machine/logic.js';
import { countFrom } from '../machine/parameters.js';
import * as law from './cubic-curve.js';
import { countedFlightBytes, standardActions, standardGuards, uninflatedCwnd } from './standard.js';

type Settings = typeof law.CUBIC_PARAMETERS;

const context = {
  curve: law.NO_CURVE,
  undo: law.NO_CURVE,
  isCwndLimited: true,
  clockAtUs: 0,
  carryBytes: 0,
  grownBytes: 0,
};

const logic = senderLogicWith<Settings>()({
  context,
  guards: {
    belowSsthresh: standardGuards.belowSsthresh,
    acksNewData: standardGuards.acksNewData,
    notUndone: standardGuards.notUndone,
    idleOverRto: standardGuards.idleOverRto,
    hasOwnInitialWindow: ({ tcb, parameters }) =>
      parameters.initialWindow > 0 && tcb.initialWindow === standardInitialWindowBytes(tcb.smss),
    isApplicationLimited: ({ context }) => !context.isCwndLimited,
    // A curve starts at cwnd, so it cannot outlive slow start, or a cut that was made elsewhere.
    hasNoEpoch: ({ context, tcb }) => context.curve.wEst === 0 || tcb.cwnd !== context.grownBytes,
    curveBelowEstimate: ({ context: { curve }, tcb, parameters }) =>
      law.cubicBytes(curve, tcb, parameters) < curve.wEst,
    belowPeak: ({ context, tcb }) => tcb.cwnd < context.curve.wMax,
    windowComesBack: (scope) => !congestionGuards.echoesCongestion(scope),
    withinPrior: (scope) =>
      !congestionGuards.echoesCongestion(scope) && scope.tcb.cwnd <= scope.context.curve.cwndPrior,
  },
  actions: {
    setLossWindow: standardActions.setLossWindow,
    setRestartWindow: standardActions.setRestartWindow,
    setInitialWindow: ({ tcb, host, parameters }) =>
      host.setInitialWindow(parameters.initialWindow * tcb.smss),
    addAckedBytes: standardActions.addAckedBytes,
    startEpoch({ context, tcb, parameters }) {
      law.startEpoch(context.curve, tcb, parameters);
      context.clockAtUs = tcb.nowUs;
    },
    advanceClock({ context, tcb }) {
      const busyUs = context.isCwndLimited ? tcb.nowUs - context.clockAtUs : 0;
      if (context.curve.wEst > 0) context.curve.elapsedUs += busyUs;
      // An undo brings back t_epoch, so the time of the recovery counts.
      if (context.undo.wEst > 0) context.undo.elapsedUs += busyUs;
      context.clockAtUs = tcb.nowUs;
    },
    noteLimit({ context, tcb }) {
      context.isCwndLimited = Math.min(tcb.flightSize + tcb.unsentBytes, tcb.sndWnd) + tcb.smss > tcb.cwnd;
    },
    updateEstimate({ context: { curve }, tcb, ack, parameters }) {
      curve.wEst += law.estimateIncreaseBytes(curve, tcb, parameters, ack.ackedBytes);
    },
    followEstimate({ context, tcb, host }) {
      context.grownBytes = Math.max(tcb.cwnd, Math.floor(context.curve.wEst));
      host.setCwnd(context.grownBytes);
    },
    approachTarget({ context, tcb, host, parameters }) {
      const bytes = context.carryBytes + law.cubicIncreaseBytes(context.curve, tcb, parameters, tcb.srttUs);
      context.carryBytes = bytes % 1;
      context.grownBytes = tcb.cwnd + Math.floor(bytes);
      host.setCwnd(context.grownBytes);
    },
    saveCurve({ context }) {
      context.undo = { ...context.curve };
    },
    restoreCurve({ context }) {
      context.curve = { ...context.undo };
    },
    rememberPeak: ({ context, tcb, parameters }) => law.rememberPeak(context.curve, tcb, parameters),
    forgetPeak({ context, tcb }) {
      law.forgetPeak(context.curve, uninflatedCwnd(tcb));
      // No verdict on an earlier fast retransmit gives the old window back now, so the old curve must stay away too.
      context.undo = { ...context.curve };
    },
    cutSsthresh({ tcb, host, parameters }) {
      host.setSsthresh(law.reducedBytes(countedFlightBytes(tcb), tcb.smss, parameters));
    },
  },
});

const statechart = setup(logic).createMachine({
  id: 'cubic',
  context,
  initial: 'slowStart',
  states: {
    slowStart: {
      description: 'cwnd doubles each round trip.',
      on: {
        open: {
          guard: 'hasOwnInitialWindow',
          actions: 'setInitialWindow',
          meta: cite('rfc9438/4.10/slow-start'),
        },
      },
    },
    avoiding: {
      description: 'A new ACK in congestion avoidance: which region is this?',
      always: [
        {
          guard: 'curveBelowEstimate',
          actions: 'followEstimate',
          target: 'renoFriendly',
          meta: cite('rfc9438/4.3/reno-friendly'),
        },
        {
          guard: 'belowPeak',
          actions: 'approachTarget',
          target: 'concave',
          meta: cite('rfc9438/4.4/concave', 'rfc9438/4.2/target'),
        },
        {
          actions: 'approachTarget',
          target: 'convex',
          meta: cite('rfc9438/4.5/convex', 'rfc9438/5.1/c'),
        },
      ],
    },
    renoFriendly: { description: 'Reno would be faster than the curve, so cwnd keeps up with Reno.' },
    concave: { description: 'cwnd climbs back to where the last loss was, ever more slowly.' },
    convex: { description: 'cwnd probes beyond the last loss, ever faster.' },
    reduced: { description: 'A loss has cut the window. The next growth starts a new curve.' },
    timedOut: {
      description: 'The timer has resent the segment at SND.UNA.',
      on: {
        ack: { guard: 'acksNewData', target: 'slowStart', meta: cite('rfc9438/4.8/timeout') },
        timeout: { guard: 'notUndone', actions: 'setLossWindow', meta: cite('rfc5681/3.1/hold-ssthresh') },
        fastRetransmit: {
          actions: ['saveCurve', 'rememberPeak', 'cutSsthresh'],
          meta: cite('rfc9438/4.6/reduce'),
        },
      },
    },
  },
  on: {
    grow: [
      { guard: 'isApplicationLimited', meta: cite('rfc9438/5.8/application-limited') },
      {
        guard: 'belowSsthresh',
        actions: 'addAckedBytes',
        target: '.slowStart',
        meta: cite('rfc9438/4.10/slow-start'),
      },
      {
        guard: 'hasNoEpoch',
        actions: ['startEpoch', 'updateEstimate'],
        target: '.avoiding',
        meta: cite('rfc9438/4.2/epoch', 'rfc9438/4.10/no-loss'),
      },
      {
        actions: ['advanceClock', 'updateEstimate'],
        target: '.avoiding',
        meta: cite('rfc9438/4.3/estimate', 'rfc9438/4.3/alpha'),
      },
    ],
    output: [
      {
        guard: 'idleOverRto',
        actions: ['setRestartWindow', 'advanceClock', 'noteLimit'],
        meta: cite('rfc5681/4.1/restart'),
      },
      { actions: ['advanceClock', 'noteLimit'], meta: cite('rfc9438/5.8/application-limited') },
    ],
    fastRetransmit: {
      actions: ['saveCurve', 'rememberPeak', 'cutSsthresh'],
      target: '.reduced',
      meta: cite('rfc9438/4.6/reduce', 'rfc9438/4.6/beta', 'rfc9438/4.7/fast-convergence'),
    },
    timeout: {
      actions: ['forgetPeak', 'cutSsthresh', 'setLossWindow'],
      target: '.timedOut',
      meta: cite('rfc9438/4.8/timeout'),
    },
    spuriousFastRetransmit: {
      guard: 'windowComesBack',
      actions: 'restoreCurve',
      meta: cite('rfc9438/4.9.2/undo'),
    },
    lateSpuriousFastRetransmit: {
      guard: 'withinPrior',
      actions: 'restoreCurve',
      meta: cite('rfc9438/4.9.2/undo'),
    },
  },
});

export const cubic: Machine = {
  id: 'cubic',
  role: 'window',
  summary:
    'A window that follows a cubic curve in time, and keeps 0.7 of the flight after a loss (RFC 9438).',
  statechart,
  variables: {
    curve: 'W_max, cwnd_prior, K, t and W_est. A W_est of 0 says that no epoch has begun.',
    undo: 'The same before the last fast retransmit, unless a timeout has followed.',
    isCwndLimited: 'Whether the data and the receive window sufficed to fill cwnd at the last output.',
    clockAtUs: 'When t was last brought up to date.',
    grownBytes: 'cwnd as congestion avoidance last left it.',
    carryBytes: 'The fraction of a byte that cwnd is owed.',
  },
  parameters: law.CUBIC_PARAMETERS,
  ranges: { c: { above: 0, most: 1000 }, beta: { above: 0, below: 1 }, initialWindow: countFrom(0) },
  laws: ({ c, beta, initialWindow }: Settings) => ({
    avoidanceSegmentsPerRtt: null,
    cubicC: c,
    decrease: beta,
    decreasesFromCwnd: true,
    ...(initialWindow > 0 && { initialWindowSegments: initialWindow }),
  }),
  properties: ['cubic-curve'],
  fluid: law.cubicFluid,
  performanceLimits: {
    'bdp-buffer-fills-link':
      'Convex growth loses several segments at once, which NewReno without SACK repairs only by a timeout.',
  },
};
