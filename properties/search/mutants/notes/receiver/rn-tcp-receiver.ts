import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['epdn[plainHop=1]'],
  harmless: {
    'listing.acking.bitIsSet/forced': 'Equivalent: it clears a bit that is clear.',
    'arrived.always.ttlsDiffer/without-clearBit':
      'Equivalent while the route stays: the first packet shows it, before any bit is set.',
    'arrived.always.ttlsDiffer/restarts': 'Equivalent while the route stays: each packet shows it again.',
  },
};
