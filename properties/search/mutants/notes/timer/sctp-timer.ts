import type { MutantNotes } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['sctp-eifel+sctp-timer[minRtoUs=200000]', 'sctp-timer[maxRetrans=0]', 'sctp-timer[maxRetrans=1]'],
  slips: {
    'low-floor': { says: 'RTO.Min is 200 ms.', parameters: { minRtoUs: 200_000 } },
    'hasty-failover': { says: 'A path is inactive one timeout too soon.', parameters: { maxRetrans: 4 } },
  },
};
