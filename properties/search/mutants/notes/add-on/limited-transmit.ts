import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'no-cap': {
      says: 'Three segments may go beyond cwnd.',
      guards: { withinTwoSegments: ({ tcb }: Sender) => tcb.flightSize <= tcb.cwnd + 2 * tcb.smss },
    },
  },
};
