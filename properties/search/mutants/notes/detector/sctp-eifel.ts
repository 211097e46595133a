import type { AssociationWorld } from '../../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Sender<Context = object> = Scope<AssociationWorld, Context>;

export const notes: MutantNotes = {
  slips: {
    'no-cover-ack': {
      says: "It decides on the first SACK of new data, as TCP's Eifel does.",
      parameters: { coverAck: false },
    },
    'equal-echo': {
      says: 'An echo equal to RetransmitTS counts as older.',
      guards: {
        echoesRetransmission: ({ context, sack }: Sender<{ retransmitTs: number }>, original) =>
          original() && sack.packet.tsecr !== context.retransmitTs,
      },
    },
  },
};
