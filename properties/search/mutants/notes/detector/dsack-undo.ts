import type { MutantNotes } from '../../notes.js';
import { NEVER_READ_AGAIN, NOTHING_RESENT } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'idle.open/removed': NOTHING_RESENT,
    'idle.open/without-forgetAcknowledged': NOTHING_RESENT,
    'disabled.retransmitted/removed': NEVER_READ_AGAIN,
  },
  alsoIn: ['dsack-undo+reno'],
  slips: {
    'one-report': {
      says: 'The first DSACK undoes the recovery.',
      guards: { someUnreported: () => false },
    },
  },
};
