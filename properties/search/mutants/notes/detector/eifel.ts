import type { MutantNotes, Sender } from '../../notes.js';
import { NOTES_ONLY_DSACKS } from '../reasons.js';

type Eifel = Sender<{ retransmitTs: number }>;

export const notes: MutantNotes = {
  harmless: {
    'any.ack.carriesDsack/forced': NOTES_ONLY_DSACKS,
  },
  slips: {
    'equal-echo': {
      says: 'An echo equal to RetransmitTS counts as older.',
      guards: {
        echoesOriginal: ({ context, ack }: Eifel, original) =>
          original() || ack.packet.tsecr === context.retransmitTs,
      },
    },
    'plain-compare': {
      says: 'Timestamps are compared without regard to the wrap.',
      guards: {
        echoesOriginal: ({ context, ack }: Eifel) => (ack.packet.tsecr ?? 0) < context.retransmitTs,
      },
    },
  },
};
