import type { AssociationWorld } from '../../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Sender<Context = object> = Scope<AssociationWorld, Context>;

export const notes: MutantNotes = {
  harmless: {
    'plain.open.peerListedIt/forced': 'Equivalent: a peer that did not list the chunk sends no NR blocks.',
  },
  slips: {
    'frees-gap-blocks': {
      says: 'Every gap block is freed, non-renegable or not.',
      actions: { freeNrBlocks: ({ sack, host }: Sender) => host.free(sack.packet.sack) },
    },
  },
};
