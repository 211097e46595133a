import { seqAfter } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['ts2-slid[form=una]'],
  harmless: {
    'inferred.retransmitted/without-watchSegment':
      'More cautious: only the NXT form watches a segment that it cannot judge, and an older target draws its border earlier.',
  },
  slips: {
    'border-at-probe': {
      says: "The echo is compared with the probe's timestamp, as Eifel would.",
      guards: {
        echoesPastBorder: ({ context, ack }: Sender<{ probeTs: number }>) =>
          !seqAfter(context.probeTs, ack.packet.tsecr ?? 0),
      },
    },
  },
};
