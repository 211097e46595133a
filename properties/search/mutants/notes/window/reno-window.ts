import type { MutantNotes, Sender } from '../../notes.js';
import { SAME_PHASE } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'any.fastRetransmit/stays': SAME_PHASE,

    'any.output.idleOverRto/restarts': SAME_PHASE,
  },
  alsoIn: ['fast-timeout', 'dsack-undo'],
  slips: {
    'halves-cwnd': {
      says: 'ssthresh is half of cwnd, not of the flight.',
      actions: {
        halveSsthresh: ({ tcb, host }: Sender) => host.setSsthresh(Math.max(tcb.cwnd >> 1, 2 * tcb.smss)),
      },
    },
    'counts-acks': {
      says: 'Slow start adds a segment for an ACK of any size.',
      actions: { addAckedBytes: ({ tcb, host }: Sender) => host.setCwnd(tcb.cwnd + tcb.smss) },
    },
  },
};
