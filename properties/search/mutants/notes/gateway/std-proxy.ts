import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  harmless: {
    'timing.ack.isNewAck/without-removeAcked':
      'Equivalent: the next ACK drops those segments, and nothing is sent on before three more.',
  },
  slips: {
    'no-gain': { says: 'T is the mean gap itself.', parameters: { gain: 1 } },
    'high-gain': { says: 'T is four times the mean gap.', parameters: { gain: 4 } },
  },
};
