import { hasEcnEcho } from '../../../../../spec/notices.js';
import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    deaf: { says: 'An echo only holds the growth.', guards: { isNewSignal: () => false } },
    'every-echo': {
      says: 'Each echo cuts the window.',
      guards: { isNewSignal: ({ ack }: Sender) => hasEcnEcho(ack.packet) },
    },
    'cwr-stays-on': {
      says: 'CWR is set on every new segment after a reduction.',
      actions: {
        setFlags({ context }: Sender<{ owesCwr: boolean }>, original) {
          const { owesCwr } = context;
          original();
          context.owesCwr = owesCwr;
        },
      },
    },
  },
  alsoIn: ['ecn+dsack-undo', 'ecn+eifel'],
};
