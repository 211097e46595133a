import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['f-rto', 'dsack-undo', 'eifel+reno'],
  slips: {
    bursts: {
      says: 'The undo adds all that was acknowledged, with no limit of a first window.',
      actions: {
        restoreWindow({ tcb, host }: Sender, original) {
          original();
          host.setCwnd(tcb.flightSize + tcb.bytesAcked);
        },
      },
    },
  },
};
