import { seqAfter } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';

const NO_SECOND_OPEN = 'Equivalent: a connection opens once, and neither state does anything else.';

export const notes: MutantNotes = {
  harmless: {
    'negotiating.open.lacksTimestamps/stays': NO_SECOND_OPEN,
    'negotiating.open.lacksOtsOk/stays': NO_SECOND_OPEN,
  },
  slips: {
    'upper-bound-only': {
      says: 'PASA tests only that the echo is not from the future.',
      guards: {
        failsPasa: ({ context, ack }: Sender<{ sndMaxTs: number }>) =>
          seqAfter(ack.packet.tsecr ?? 0, context.sndMaxTs),
      },
    },
  },
};
