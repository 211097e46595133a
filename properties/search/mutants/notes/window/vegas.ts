import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['vegas+linux-2-4'],
  slips: {
    'late-exit': { says: 'Slow start ends at two queued packets, not one.', parameters: { gamma: 2 } },
    'long-queue': { says: 'The window falls at four queued packets, not three.', parameters: { beta: 4 } },
    'plain-compare': {
      says: 'The end of a round is compared without regard to the wrap.',
      guards: {
        roundEnded: ({ context, tcb }: Sender<{ roundEnd: number }>) => tcb.sndUna > context.roundEnd,
      },
    },
  },
};
