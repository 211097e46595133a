import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['epdn[plainHop=1]'],
  harmless: {
    'listing.acking.bitIsSet/forced': 'Equivalent: it clears a bit that is clear.',
  },
};
