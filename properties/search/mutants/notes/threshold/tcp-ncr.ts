import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: {
    'recovering.output.recoveryEnded/stays': 'Equivalent: the same ACK leads out of either state.',
  },
  slips: {
    aggressive: {
      says: 'The careful variant skips nothing, and waits for half the flight.',
      parameters: { variant: 'aggressive' },
    },
  },
};
