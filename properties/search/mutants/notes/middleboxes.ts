import type { Notebook } from '../notes.js';

export const middleboxes: Notebook = {
  'dupack-withholding': {
    slips: {
      'three-early': {
        says: 'Three duplicates go at once, in place of two.',
        parameters: { earlyDuplicates: 3 },
      },
      'short-history': { says: 'Only the last two strides are remembered.', parameters: { history: 2 } },
    },
  },
  'std-proxy': {
    harmless: {
      'timing.ack.isNewAck/without-removeAcked':
        'Equivalent: the next ACK drops those segments, and nothing is sent on before three more.',
    },
    slips: {
      'no-gain': { says: 'T is the mean gap itself.', parameters: { gain: 1 } },
      'high-gain': { says: 'T is four times the mean gap.', parameters: { gain: 4 } },
    },
  },
  lpd: {
    alsoIn: ['lpd-sender[stale=truncate]', 'lpd-sender[stale=forward]'],
    harmless: {
      'stale.always/removed':
        'Equivalent: it strands only a flow that wants stale packets forwarded, and from then on all of them are.',
    },
  },
};
