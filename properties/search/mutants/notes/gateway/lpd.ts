import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['lpd-sender[stale=truncate]', 'lpd-sender[stale=forward]'],
  harmless: {
    'stale.always/removed':
      'Equivalent: it strands only a flow that wants stale packets forwarded, and from then on all of them are.',
  },
};
