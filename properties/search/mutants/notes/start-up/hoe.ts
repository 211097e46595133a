import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'any-spacing': {
      says: 'ACKs of different round trips count as closely spaced.',
      guards: { followsClosely: ({ ack }: Sender) => ack.ackedBytes > 0 },
    },
  },
};
