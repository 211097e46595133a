import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'three-early': {
      says: 'Three duplicates go at once, in place of two.',
      parameters: { earlyDuplicates: 3 },
    },
    'short-history': { says: 'Only the last two strides are remembered.', parameters: { history: 2 } },
  },
};
