import type { MutantNotes, Slip } from '../../notes.js';
import { ESTIMATE_SLIPS } from '../window/westwood.js';

export const notes: MutantNotes = {
  slips: {
    'latest-rtt': ESTIMATE_SLIPS['latest-rtt'] as Slip,
    'no-first-ssthresh': {
      says: 'ssthresh starts at 64 segments.',
      parameters: { initialSsthreshSegments: 64 },
    },
  },
};
