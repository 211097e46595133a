import { type AnyStateMachine, setup } from 'xstate';
import type { ClauseId } from '../../spec/clauses/index.js';
import {
  ELIGIBLE_RATE,
  ELIGIBLE_RATE_VARIABLES,
  type EligibleRate,
  measureAdaptively,
} from '../estimate/eligible-rate.js';
import { measurePerAck, type RateEstimate } from '../estimate/rate.js';
import { type SenderWorld, senderLogicWith } from '../host/sender-world.js';
import type { Machine } from '../machine/definition.js';
import { cite, type Scope } from '../machine/logic.js';
import { perAckFluidLaw } from './westwood-fluid.js';
import {
  growthStates,
  WESTWOOD_CONTEXT,
  WESTWOOD_LAWS,
  WESTWOOD_PROPERTIES,
  WESTWOOD_VARIABLES,
  WINDOW_KEPT,
  westwoodActions,
  westwoodFluidLaw,
  westwoodGuards,
} from './westwood-steps.js';

/** The estimate, which is all that Westwood+ changes. */
export interface WestwoodVariant<Estimate, Settings> {
  readonly id: string;
  readonly estimate: Estimate;
  readonly clauses: readonly [ClauseId, ...ClauseId[]];
  measure(scope: Scope<SenderWorld<Settings>, Estimate>): void;
}

export function westwoodStatechart<Estimate extends RateEstimate, Settings>(
  variant: WestwoodVariant<Estimate, Settings>,
): AnyStateMachine {
  const context: RateEstimate & typeof WESTWOOD_CONTEXT = { ...variant.estimate, ...WESTWOOD_CONTEXT };
  const measure = variant.measure as (scope: Scope<SenderWorld<Settings>, RateEstimate>) => void;
  const logic = senderLogicWith<Settings>()({
    context,
    guards: westwoodGuards,
    actions: { ...westwoodActions, measure },
  });

  return setup(logic).createMachine({
    id: variant.id,
    context,
    initial: 'slowStart',
    states: {
      ...growthStates(),
      windowKept: {
        description: 'In fast recovery, with a window that the estimate says the path can carry.',
        on: {
          output: {
            guard: 'recoveryEnded',
            actions: 'releaseSsthresh',
            target: 'slowStart',
            meta: cite('westwood/II/keep-window'),
          },
          resume: { target: 'slowStart', meta: cite('eifel-draft/3/once') },
        },
      },
    },
    on: {
      ack: { guard: 'reportsData', actions: 'measure', meta: cite(...variant.clauses) },
      rttSample: { actions: 'noteRtt', meta: cite('westwood/II/rtt-min') },
      fastRetransmit: [
        {
          guard: 'windowOverEstimate',
          actions: ['ssthreshToEstimate', 'resetCount'],
          target: '.congestionAvoidance',
          meta: cite('westwood/II/duplicates'),
        },
        { actions: 'holdWindow', target: '.windowKept', meta: cite('westwood/II/keep-window') },
      ],
      timeout: {
        actions: ['ssthreshToEstimate', 'setLossWindow'],
        target: '.slowStart',
        meta: cite('westwood/II/timeout'),
      },
      output: {
        guard: 'idleOverRto',
        actions: ['setRestartWindow', 'resetCount'],
        meta: cite('rfc5681/4.1/restart'),
      },
    },
  });
}

const parameters = { estimator: 'per-ack', alpha: 19 / 21 };

export { parameters as WESTWOOD_PARAMETERS };

export function measureRate({
  context,
  tcb,
  ack,
  parameters: { estimator, alpha },
}: Scope<SenderWorld<typeof parameters>, EligibleRate>): void {
  if (estimator === 'adaptive') measureAdaptively(context, tcb, ack);
  else measurePerAck(context, tcb, ack, alpha);
}

export const westwood: Machine = {
  id: 'westwood',
  role: 'window',
  summary: 'After a loss, the window that carries the rate measured from each ACK (TCP Westwood).',
  statechart: westwoodStatechart<EligibleRate, typeof parameters>({
    id: 'westwood',
    estimate: ELIGIBLE_RATE,
    clauses: ['westwood/II.A/sample', 'westwood/III.C/filter', 'astart/II.B/interval'],
    measure: measureRate,
  }),
  variables: { ...ELIGIBLE_RATE_VARIABLES, ...WESTWOOD_VARIABLES },
  parameters,
  ranges: { alpha: { least: 0, below: 1 } },
  choices: { estimator: ['per-ack', 'adaptive'] },
  laws: WESTWOOD_LAWS,
  properties: WESTWOOD_PROPERTIES,
  limits: [WINDOW_KEPT],
  fluid: ({ estimator, alpha }: typeof parameters) =>
    estimator === 'adaptive' ? westwoodFluidLaw((flow) => flow.rttUs) : perAckFluidLaw(alpha),
  performanceLimits: {
    'fair-share':
      "A loss sets ssthresh to the flow's own estimated rate, so the flow that is ahead can stay ahead.",
    'friendly-to-newreno':
      'Its per-ACK filter can overestimate its share, and it then gives up less on a loss than NewReno does.',
  },
};
