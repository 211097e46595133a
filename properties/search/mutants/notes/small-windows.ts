import { seqDiff } from '../../../../spec/sequence.js';
import type { Notebook, Sender } from '../notes.js';

export const smallWindows: Notebook = {
  fack: {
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
  },
  'early-retransmit': {
    slips: {
      'any-sack': {
        says: 'One SACK suffices, however many segments are unheard of.',
        parameters: { anySack: true },
      },
      'ignores-new-data': {
        says: 'The threshold is lowered though new data could go.',
        guards: {
          isStarvedOfDuplicates: ({ tcb, ack }: Sender) => ack.isDuplicate && tcb.flightSize < 4 * tcb.smss,
        },
      },
    },
  },
};
