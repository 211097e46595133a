import type { Curve } from '../../../../../models/window/cubic-curve.js';
import type { MutantNotes, Sender } from '../../notes.js';

const REGION = 'Equivalent: outside a timeout, the state only names the region, and nothing depends on it.';
const SAME_LAW = 'Equivalent: the concave and the convex region grow by the same formula.';

export const notes: MutantNotes = {
  alsoIn: ['cubic+reno', 'cubic[initialWindow=10]+eifel+dsack-undo+sack-recovery'],
  harmless: {
    'avoiding.always.curveBelowEstimate/restarts': REGION,
    'avoiding.always.belowPeak/removed': SAME_LAW,
    'avoiding.always.belowPeak/forced': SAME_LAW,
    'avoiding.always.belowPeak/negated': SAME_LAW,
    'avoiding.always.belowPeak/restarts': REGION,
    'avoiding.always/restarts': REGION,
    'any.grow.isApplicationLimited/restarts': REGION,
    'any.grow.belowSsthresh/stays': REGION,
    'any.output.idleOverRto/restarts': REGION,
    'any.fastRetransmit/stays': REGION,
    'any.spuriousFastRetransmit.windowComesBack/restarts': REGION,
    'any.lateSpuriousFastRetransmit.withinPrior/restarts': REGION,
  },
  slips: {
    'no-fast-convergence': {
      says: 'W_max is always cwnd at the loss.',
      parameters: { fastConvergence: false },
    },
    steeper: { says: 'C is 4.', parameters: { c: 4 } },
    'alpha-one': {
      says: "W_est grows at Reno's full rate from the start.",
      actions: {
        rememberPeak({ context }: Sender<{ curve: Curve }>, original) {
          original();
          context.curve.cwndPrior = 1;
        },
      },
    },
  },
};
