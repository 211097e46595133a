import type { MutantNotes } from '../../notes.js';
import { ONE_VERDICT } from './ack-heuristic.js';

export const notes: MutantNotes = { harmless: ONE_VERDICT };
