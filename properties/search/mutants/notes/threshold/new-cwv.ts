import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = { alsoIn: ['new-cwv+ecn', 'new-cwv+eifel'] };
