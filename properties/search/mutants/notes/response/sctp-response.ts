import type { AssociationWorld } from '../../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Sender<Context = object> = Scope<AssociationWorld, Context>;

export const notes: MutantNotes = {
  slips: {
    'primary-only': {
      says: 'The window is given back to the primary, whichever path lost it.',
      actions: {
        saveWindow({ context }: Sender<{ path: number }>, original) {
          original();
          context.path = 0;
        },
      },
    },
  },
};
