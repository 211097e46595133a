import type { MutantNotes } from '../../notes.js';

const NOTHING_RESENT =
  'Equivalent: the start of the history matters only once a recovery has begun, and that sets it.';

export const notes: MutantNotes = {
  harmless: {
    'idle.open/removed': NOTHING_RESENT,
    'idle.open/without-forgetAcknowledged': NOTHING_RESENT,
    'disabled.retransmitted/removed': 'Equivalent: the history grows, but is never read again.',
  },
  alsoIn: ['dsack-undo+reno'],
  slips: {
    'one-report': {
      says: 'The first DSACK undoes the recovery.',
      guards: { someUnreported: () => false },
    },
  },
};
