import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['prr+eifel'],
  slips: {
    'whole-flight': {
      says: 'RecoverFS is the whole flight, with what was SACKed before, as in RFC 6937.',
      actions: {
        initialize({ context, tcb }: Sender<{ recoverFs: number }>, original) {
          original();
          context.recoverFs = tcb.flightSize;
        },
      },
    },
    'always-safe': {
      says: 'Every ACK that advances counts as safe.',
      guards: { isSafeAck: ({ ack }: Sender) => ack.ackedBytes > 0 },
    },
  },
};
