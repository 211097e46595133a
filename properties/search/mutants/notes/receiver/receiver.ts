import { seqAdd } from '../../../../../spec/sequence.js';
import type { MutantNotes, Receiver } from '../../notes.js';

const SAME_ANSWER =
  'Equivalent: the last transition gives the same answer. This one stands apart for its clauses.';
const BEYOND_LAST_ACK =
  'Equivalent: a segment that leaves a gap starts beyond the last ACK, so its timestamp is never taken.';

export const notes: MutantNotes = {
  harmless: {
    'idle.segment.leavesGap/without-recordTimestamp': BEYOND_LAST_ACK,
    'idle.segment.isOldOrOutsideWindow/removed': SAME_ANSWER,
    'idle.segment.isOldOrOutsideWindow/forced': SAME_ANSWER,
    'idle.segment.isOldOrOutsideWindow/negated': SAME_ANSWER,
    'delaying.segment.leavesGap/without-recordTimestamp': BEYOND_LAST_ACK,
    'delaying.segment/without-recordTimestamp':
      'A second segment starts beyond the last ACK unless it is a duplicate, whose timestamp need not be taken.',
    'delaying.timer/stays': 'Equivalent: the ACK that it sends ends the delay.',
  },
  alsoIn: ['dsack-undo', 'eifel'],
  slips: {
    'latest-echo': {
      says: 'The echo is that of the latest segment, even one out of order.',
      actions: {
        recordTimestamp: ({ arrival, host }: Receiver) => host.setTsRecent(arrival.segment.tsval ?? 0),
      },
    },
    'long-dsack': {
      says: 'A DSACK block is one byte too long.',
      actions: {
        acknowledge({ arrival: { duplicate }, host }: Receiver) {
          host.acknowledge(duplicate && [duplicate[0], seqAdd(duplicate[1], 1)]);
        },
      },
    },
    'long-delay': {
      says: 'An ACK can wait for 600 ms.',
      actions: { startDelay: ({ host }: Receiver) => host.startTimer(600_000) },
    },
  },
};
