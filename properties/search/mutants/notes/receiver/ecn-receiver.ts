import { hasCwr } from '../../../../../spec/packet.js';
import type { MutantNotes, Receiver } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: {
    'off.open.lacksEcn/removed':
      'Equivalent: without the agreement no segment is ECN-capable, so none is marked.',
  },
  slips: {
    'cwr-last': {
      says: 'CWR is taken after the mark of its own segment, and so wipes it out.',
      guards: { hasCwrAlone: ({ arrival }: Receiver) => hasCwr(arrival.segment) },
    },
  },
  alsoIn: ['dctcp'],
};
