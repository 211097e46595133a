import type { MutantNotes, Sender } from '../../notes.js';

type Flag = Sender<{ sentHigh: number; retransmits: number }>;

const isPlainlyBeyond = ({ context, tcb }: Flag): boolean => tcb.sndUna > context.sentHigh;
const reachesSentHigh = ({ context, tcb }: Flag, original: () => unknown): boolean =>
  original() === true || tcb.sndUna === context.sentHigh;

export const notes: MutantNotes = {
  alsoIn: ['eifel-flag[synAck=both]', 'eifel-flag+reno'],
  slips: {
    'plain-compare': {
      says: 'The ACK is compared with `sent_high` without regard to the wrap.',
      guards: { beyondSentHigh: isPlainlyBeyond, provesNothing: isPlainlyBeyond },
    },
    'strict-range': {
      says: 'An ACK of exactly `sent_high` counts as beyond it.',
      guards: { beyondSentHigh: reachesSentHigh, provesNothing: reachesSentHigh },
    },
    'counts-on': {
      says: 'The count of retransmissions is not cleared when a recovery starts.',
      actions: {
        saveState({ context }: Flag, original) {
          const { retransmits } = context;
          original();
          context.retransmits = retransmits;
        },
      },
    },
  },
};
