import type { AssociationWorld } from '../../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Sender<Context = object> = Scope<AssociationWorld, Context>;

export const notes: MutantNotes = {
  alsoIn: ['sctp+sctp-timer[minRtoUs=200000,maxRetrans=0]'],
  slips: {
    'no-htna': {
      says: 'Every SACK that shows a chunk missing counts a miss.',
      actions: {
        countBelowHtna: ({ tcb, host }: Sender) => host.countMisses(tcb.sacked.at(-1)?.[0] ?? tcb.sndUna),
      },
    },
    'exit-unwrapped': {
      says: 'The exit point is compared as a plain number.',
      guards: { reachesExitPoint: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
    },
    'exit-on-partial': {
      says: 'Any advance of the cumulative ack ends the recovery.',
      guards: { reachesExitPoint: ({ tcb, sack }: Sender) => tcb.sndUna !== sack.previousUna },
    },
  },
};
