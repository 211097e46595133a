import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: { 'unmeasured.rttSample/without-publish': "Equivalent: the first estimate is RFC 6298's." },
};
