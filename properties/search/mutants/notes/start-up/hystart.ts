import type { MutantNotes } from '../../notes.js';
import { NOT_STARTED } from '../reasons.js';

export const notes: MutantNotes = {
  alsoIn: ['hystart+prr'],
  harmless: {
    'watching.open/restarts': NOT_STARTED,
    'watching.ack.roundEnded/restarts':
      'Equivalent: CSS takes each ACK itself, so this is in the first state already.',
    'watching.css.ack.lastRoundEnded/stays':
      'Equivalent: cwnd is at ssthresh now, so the output for this ACK ends the watch.',
  },
  slips: {
    'low-threshold': { says: 'A rise of 4 ms always suffices.', parameters: { maxRttThreshUs: 4000 } },
    'few-samples': { says: 'One sample decides a round.', parameters: { nRttSample: 1 } },
    'half-growth': { says: 'CSS grows by a half.', parameters: { cssGrowthDivisor: 2 } },
    'four-rounds': { says: 'CSS ends a round too soon.', parameters: { cssRounds: 4 } },
  },
};
