import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['sack-recovery+tlp'],
  slips: {
    'no-ack-delay': {
      says: 'A lone segment gets no time for a delayed ACK.',
      parameters: { maxAckDelayUs: 0 },
    },
    'repair-on-own-ack': {
      says: "The probe's own ACK is taken to show a repaired loss.",
      guards: {
        acksBeyondProbe: ({ context, tcb }: Sender<{ endSeq: number }>, original) =>
          original() || tcb.sndUna === context.endSeq,
      },
    },
  },
};
