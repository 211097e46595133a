import type { MutantNotes } from '../../notes.js';
import { SAME_PHASE } from '../reasons.js';
import { ESTIMATE_SLIPS } from './westwood.js';

export const notes: MutantNotes = {
  harmless: {
    'any.output.idleOverRto/restarts': SAME_PHASE,
  },
  slips: {
    ...ESTIMATE_SLIPS,
    'gap-as-printed': {
      says: 'A large rate gap is an error, as in the pseudo-code.',
      parameters: { largeGap: 'error' },
    },
    'no-hysteresis': {
      says: 'Spike leaves congestion mode at the bound where it enters.',
      parameters: { spikeEnd: 0.4 },
    },
  },
};
