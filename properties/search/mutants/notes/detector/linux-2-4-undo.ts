import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: {
    'any.fastRetransmit.echoesCongestion/stays': 'Equivalent: the same ACK has just led to idle.',
  },
  slips: {
    'equal-echo': {
      says: "An echo equal to the retransmission's timestamp counts as older.",
      guards: {
        echoesOriginal: ({ context, ack }: Sender<{ retransTsval: number }>, original) =>
          original() || (ack.ackedBytes > 0 && ack.packet.tsecr === context.retransTsval),
      },
    },
    'first-dsack': { says: 'The first DSACK is taken for all.', guards: { allDsacked: () => true } },
  },
};
