import type { SctpReceiverWorld } from '../../../../../models/host/sctp/receiver-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Receiver = Scope<SctpReceiverWorld, object>;

export const notes: MutantNotes = {
  slips: {
    'promises-waiting': {
      says: 'Chunks that wait for their turn are reported as non-renegable too.',
      actions: {
        reportDeliverable: ({ tcb, host }: Receiver) =>
          host.setNonRenegable({ blocks: tcb.queued, isAll: false }),
      },
    },
  },
};
