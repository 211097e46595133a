import type { MutantNotes } from '../../notes.js';

export const ONE_VERDICT = {
  'trusting.ack.indicatesLoss/restarts':
    'Equivalent: there is no further third duplicate before the next ACK of new data, which sets the state anew.',
};

export const notes: MutantNotes = {
  harmless: ONE_VERDICT,
  slips: {
    'any-advance': {
      says: 'An advance of up to eight segments counts as small.',
      parameters: { maxJumpSegments: 8 },
    },
    'one-segment': {
      says: 'Only an advance of one segment counts as small.',
      parameters: { maxJumpSegments: 1 },
    },
  },
};
