import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'any-sack': {
      says: 'One SACK suffices, however many segments are unheard of.',
      parameters: { anySack: true },
    },
    'ignores-new-data': {
      says: 'The threshold is lowered though new data could go.',
      guards: {
        isStarvedOfDuplicates: ({ tcb, ack }: Sender) => ack.isDuplicate && tcb.flightSize < 4 * tcb.smss,
      },
    },
  },
};
