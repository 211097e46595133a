import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['f-rto', 'tlp', 'fast-timeout', 'westwood-br', 'ts2'],
  slips: {
    'no-karn': {
      says: 'An ACK of resent data resets the backoff.',
      guards: {
        givesSample: ({ context, ack }: Sender<{ hasSample: boolean }>) =>
          context.hasSample && ack.ackedBytes > 0,
      },
    },
    'low-floor': { says: 'The floor is 200 ms.', parameters: { minRtoUs: 200_000 } },
  },
};
