import type { MutantNotes, Sender } from '../../notes.js';
import { NO_DUPLICATES_COUNTED, NO_GROWTH, NOTHING_IN_ORDER } from '../reasons.js';

export const notes: MutantNotes = {
  harmless: {
    'open.ack.acksNewData/restarts': NO_DUPLICATES_COUNTED,
    'lossRecovery.nextSegment/removed': NOTHING_IN_ORDER,

    'afterTimeout.ack.acksNewData/forced': NO_GROWTH,
  },
  alsoIn: ['dsack-undo', 'eifel+sack-recovery'],
  slips: {
    'any-room': {
      says: 'One byte of room in cwnd is enough for a segment.',
      guards: { pipeIsFull: ({ context, tcb }: Sender<{ pipe: number }>) => context.pipe >= tcb.cwnd },
    },
    'plain-compare': {
      says: 'The ACK is compared with RecoveryPoint without regard to the wrap.',
      guards: { coversRecoveryPoint: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
    },
    'old-blocks-count': {
      says: 'Any ACK with a SACK block counts as a duplicate, new or not.',
      guards: { sacksNewData: ({ ack }: Sender) => ack.packet.sack.length > 0 },
    },
  },
};
