import { seqBefore } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';
import { NOTES_ONLY_DSACKS } from '../reasons.js';

type Eifel = Sender<{ retransmitTs: number }>;

export const notes: MutantNotes = {
  harmless: {
    'any.ack.carriesDsack/forced': NOTES_ONLY_DSACKS,
  },
  slips: {
    'older-echo': {
      says: "An echo older than the original's timestamp counts too.",
      guards: {
        echoesOriginal: ({ context, ack }: Eifel, original) =>
          original() || seqBefore(ack.packet.tsecr ?? 0, context.retransmitTs),
      },
    },
  },
};
