import type { MutantNotes } from '../../notes.js';

const NAMES_THE_GAIN = 'Equivalent: the state only names the gain, which each output chooses anew.';

export const notes: MutantNotes = {
  harmless: {
    'any.output.knowsNoRoundTrip/restarts': NAMES_THE_GAIN,
    'any.output.belowSsthresh/stays': NAMES_THE_GAIN,
    'any.output/stays': NAMES_THE_GAIN,
  },
  slips: {
    faster: { says: 'The pace is four windows a round trip.', parameters: { slowStartGain: 4, gain: 4 } },
    'long-bursts': { says: 'Ten segments may leave together.', parameters: { burstSegments: 10 } },
    slower: { says: 'Slow start is paced as congestion avoidance is.', parameters: { slowStartGain: 1.2 } },
  },
};
