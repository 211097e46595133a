import { seqAdd, seqAfter } from '../../../../../spec/sequence.js';
import type { MutantNotes, Sender } from '../../notes.js';
import { NO_GROWTH } from '../reasons.js';
import { INFLATION_SLIPS } from './reno.js';

export const notes: MutantNotes = {
  harmless: {
    'guarded.ack.acksNewData/forced': NO_GROWTH,
    'open.ack.acksNewData/forced': NO_GROWTH,
    'any.recovery.joined/without-setRecover':
      'Equivalent: the timeout has just set recover, and a window of one segment has sent nothing new since.',
  },
  alsoIn: ['eifel', 'f-rto', 'ack-heuristic', 'fast-timeout'],
  slips: {
    ...INFLATION_SLIPS,
    'plain-compare': {
      says: 'The ACK is compared with recover without regard to the wrap.',
      guards: {
        coversRecover: ({ context, tcb }: Sender<{ recover: number }>) => tcb.sndUna > context.recover,
      },
    },
    'on-recover': {
      says: 'An ACK that lands on the recovery point counts as partial.',
      guards: {
        coversRecover: ({ context, tcb }: Sender<{ recover: number }>) =>
          seqAfter(seqAdd(tcb.sndUna, -1), context.recover),
      },
    },
  },
};
