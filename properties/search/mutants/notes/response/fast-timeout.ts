import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'halves-flight': {
      says: 'The flight is stored in place of cwnd.',
      actions: {
        storeWindow({ context, tcb }: Sender<{ cwndPrev: number }>) {
          context.cwndPrev = tcb.flightSize;
        },
      },
    },
  },
};
