import type { MutantNotes, Sender, Slip } from '../../notes.js';
import { NO_GROWTH } from '../reasons.js';

export const INFLATION_SLIPS: Readonly<Record<string, Slip>> = {
  'second-duplicate': {
    says: 'The second duplicate ACK starts a fast retransmit.',
    guards: { isThirdDuplicate: ({ tcb, ack }: Sender) => ack.isDuplicate && tcb.dupAcks === 2 },
  },
  'update-inflates': {
    says: 'A window update counts as a duplicate ACK in recovery.',
    guards: { isDuplicate: ({ tcb, ack }: Sender) => ack.packet.ack === tcb.sndUna && ack.ackedBytes === 0 },
  },
};

export const notes: MutantNotes = {
  harmless: {
    'open.ack.acksNewData/forced': NO_GROWTH,
  },
  slips: INFLATION_SLIPS,
};
