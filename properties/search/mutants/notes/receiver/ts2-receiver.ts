import type { MutantNotes, Receiver } from '../../notes.js';

export const notes: MutantNotes = {
  alsoIn: ['ts2[answer=ts1]'],
  slips: {
    'keeps-latest': {
      says: 'A delayed ACK echoes the latest segment, not the oldest.',
      actions: {
        keepLeast({ context, arrival }: Receiver<{ recentTs: number }>) {
          context.recentTs = arrival.segment.tsval ?? 0;
        },
      },
    },
  },
};
