import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = { alsoIn: ['ecn+dsack-undo', 'ecn+eifel'] };
