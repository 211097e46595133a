import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'short-period': { says: 'The window is halved after a minute.', parameters: { nvpUs: 60_000_000 } },
    'halves-cwnd': {
      says: 'A loss halves the cwnd that was not validated.',
      actions: {
        halveUsed({ tcb, host }: Sender, original) {
          original();
          host.setSsthresh(Math.max(tcb.cwnd >> 1, 2 * tcb.smss));
        },
      },
    },
  },
  alsoIn: ['new-cwv+ecn', 'new-cwv+eifel'],
};
