import { seqAfter } from '../../../../../spec/sequence.js';
import type { MutantNotes, Receiver } from '../../notes.js';

const NO_OPTION = 'Equivalent: the option is off, and only a new cycle turns it on.';

export const notes: MutantNotes = {
  harmless: {
    'corruptionOnly.segment/stays': NO_OPTION,
    'corruptionOnly.corrupted/stays': NO_OPTION,
    'corruptionOnly.pressure.leavesGap/stays': NO_OPTION,
    'corruptionOnly.pressure.leavesGap/without-noteDiscarded':
      'Equivalent: in this state all that is held came in order, so the pointer is beyond it already.',
  },
  slips: {
    'any-later': {
      says: 'Any segment beyond the highest is in order.',
      guards: {
        isInOrder: ({ context, arrival }: Receiver<{ highest: number }>, original) =>
          original() || seqAfter(arrival.segment.seq, context.highest),
      },
    },
  },
};
