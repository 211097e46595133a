import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = { alsoIn: ['bbr+tlp+eifel+dsack-undo'] };
