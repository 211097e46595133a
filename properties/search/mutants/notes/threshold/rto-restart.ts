import type { MutantNotes, Sender } from '../../notes.js';

export const notes: MutantNotes = {
  slips: {
    'five-segments': { says: 'rrthresh is five.', parameters: { rrthresh: 5 } },
    'from-first-copy': {
      says: 'The timer runs from the first transmission of a segment that was resent.',
      actions: {
        setTEarliest: ({ tcb, host }: Sender) =>
          host.set('rtoOffsetUs', tcb.nowUs - (tcb.queue[tcb.queueHead]?.firstSentAtUs ?? tcb.nowUs)),
      },
    },
  },
};
