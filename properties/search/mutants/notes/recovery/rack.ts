import type { RACK_CONTEXT } from '../../../../../models/recovery/rack-steps.js';
import type { MutantNotes, Sender } from '../../notes.js';

type Rack = Sender<typeof RACK_CONTEXT>;

export const notes: MutantNotes = {
  alsoIn: ['rack+prr', 'tlp', 'rack+eifel'],
  slips: {
    'deaf-to-dsack': {
      says: 'A DSACK does not widen the reordering window.',
      actions: {
        noteDelivered({ context }: Rack, original) {
          original();
          context.reoWndMult = 1;
        },
      },
    },
    'forgets-reordering': {
      says: 'Reordering is never noted, so three SACKs always suffice.',
      actions: {
        noteDelivered({ context }: Rack, original) {
          original();
          context.reorderingSeen = false;
        },
      },
    },
    'no-tie-break': {
      says: 'Segments that left in the same instant do not overtake each other.',
      actions: {
        noteDelivered({ context, tcb }: Rack, original) {
          original();
          context.endSeq = tcb.sndUna;
        },
      },
    },
  },
};
