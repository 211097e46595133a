import { MILLISECOND_US } from '../../spec/units.js';
import { measurePerRtt, RATE_ESTIMATE, RATE_VARIABLES, type RateEstimate } from '../estimate/rate.js';
import type { Machine } from '../machine/definition.js';
import { westwoodStatechart } from './westwood.js';
import {
  WESTWOOD_LAWS,
  WESTWOOD_PROPERTIES,
  WESTWOOD_VARIABLES,
  WINDOW_KEPT,
  westwoodFluidLaw,
} from './westwood-steps.js';

const parameters = { tauUs: 500 * MILLISECOND_US };

export const westwoodPlus: Machine = {
  id: 'westwood-plus',
  role: 'window',
  summary: 'Westwood with one sample a round trip, which compressed ACKs cannot inflate (Westwood+).',
  statechart: westwoodStatechart<RateEstimate, typeof parameters>({
    id: 'westwood-plus',
    estimate: RATE_ESTIMATE,
    clauses: ['westwood-plus/3.2/sample', 'westwood-plus/3.2/filter'],
    measure: ({ context, tcb, ack, parameters }) => measurePerRtt(context, tcb, ack, parameters.tauUs),
  }),
  variables: { ...RATE_VARIABLES, ...WESTWOOD_VARIABLES },
  parameters,
  laws: WESTWOOD_LAWS,
  properties: WESTWOOD_PROPERTIES,
  limits: [WINDOW_KEPT],
  fluid: ({ tauUs }: typeof parameters) => westwoodFluidLaw(() => tauUs),
};
