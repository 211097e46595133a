import { seqDiff } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['fack+eifel'],
  slips: {
    'three-segments': {
      says: 'A SACK just three segments ahead starts recovery.',
      guards: {
        firstIsLost: ({ tcb }: Sender, original) =>
          original() || seqDiff(tcb.sacked.at(-1)?.[1] ?? tcb.sndUna, tcb.sndUna) === 3 * tcb.smss,
      },
    },
  },
};
