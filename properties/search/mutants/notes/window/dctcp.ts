import type { MutantNotes, Sender } from '../../notes.js';
import { NOT_STARTED, SAME_PHASE } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'any.open/restarts': NOT_STARTED,
    'any.fastRetransmit/stays': SAME_PHASE,
    'any.output.idleOverRto/restarts': SAME_PHASE,
    'any.mark.windowEnded/restarts': SAME_PHASE,
    'any.mark/restarts': SAME_PHASE,
  },
  slips: {
    'quick-gain': { says: 'The gain is a half.', parameters: { g: 0.5 } },
    'whole-alpha': {
      says: 'A mark takes Alpha off cwnd, not half of it.',
      actions: {
        cutByAlpha: ({ context, tcb, host }: Sender<{ alpha: number }>) =>
          host.setSsthresh(Math.max(Math.floor(tcb.cwnd * (1 - context.alpha)), 2 * tcb.smss)),
      },
    },
  },
};
