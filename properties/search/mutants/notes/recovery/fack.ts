import { seqDiff } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';
import { NO_DUPLICATES_COUNTED, NO_GROWTH, NOTHING_IN_ORDER } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'lossRecovery.nextSegment.hasNewData/forced':
      'Equivalent: with no new data nothing leaves, and FACK has no further rule to try.',

    'afterTimeout.ack.acksNewData/forced': NO_GROWTH,

    'open.ack.acksNewData/restarts': NO_DUPLICATES_COUNTED,
    'lossRecovery.nextSegment/removed': NOTHING_IN_ORDER,
  },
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
