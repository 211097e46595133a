import { measurePerAck, type RateEstimate } from '../../../../../models/estimate/rate.js';
import type { MutantNotes, Sender } from '../../notes.js';
import { ESTIMATE_SLIPS, WESTWOOD_HARMLESS } from './westwood.js';

export const notes: MutantNotes = {
  harmless: WESTWOOD_HARMLESS,
  slips: {
    ...ESTIMATE_SLIPS,
    'per-ack': {
      says: 'Each ACK gives a sample, as in Westwood.',
      actions: {
        measure: ({ context, tcb, ack }: Sender<RateEstimate>) => measurePerAck(context, tcb, ack, 0.9),
      },
    },
  },
};
