import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: {
    'quick.segment.budgetIsSpent/stays': 'Equivalent: the budget stays spent, so the same actions run.',
  },
};
