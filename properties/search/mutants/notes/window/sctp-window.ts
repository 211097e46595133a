import type { PathWorld } from '../../../../../models/host/sctp/sender-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Path = Scope<PathWorld, object>;

export const notes: MutantNotes = {
  slips: {
    'grows-unused': {
      says: 'Slow start does not ask whether cwnd is in full use.',
      guards: { maySlowStart: ({ tcb }: Path) => tcb.lossRecovery !== 'fast' },
    },
    'grows-in-recovery': {
      says: 'Slow start goes on in Fast Recovery.',
      guards: { maySlowStart: ({ path }: Path) => path.flightBefore >= path.cwnd },
    },
    'uncapped-slow-start': {
      says: 'Slow start adds all that a SACK acknowledges.',
      actions: { slowStart: ({ path, host }: Path) => host.setCwnd(path, path.cwnd + path.ackedBytes) },
    },
  },
};
