import type { MutantNotes, Sender } from '../../notes.js';
import { ALREADY_ONE_SEGMENT } from '../reasons.js';

const ALREADY_OPEN = 'Equivalent: only an ACK of new data leads here, and that has made the state open.';

export const notes: MutantNotes = {
  alsoIn: ['tcp-acc+rto[minRtoUs=100000]'],
  harmless: {
    'timedOut.timeout.notUndone/without-setLossWindow': ALREADY_ONE_SEGMENT,
    'any.ack.acksNewData/restarts': ALREADY_OPEN,
    'any.grow.belowSsthresh/restarts': ALREADY_OPEN,
    'any.grow.hasLossRate/restarts': ALREADY_OPEN,
    'any.grow/restarts': ALREADY_OPEN,
    'any.output.idleOverRto/restarts': 'Equivalent: with nothing outstanding, the state is open.',
  },
  slips: {
    'no-cap': { says: 'The increase has no cap.', parameters: { delta: 1000 } },
    'every-run-late': {
      says: 'Every fast retransmit counts as one for a late segment.',
      parameters: { lateRuns: 'all' },
    },
    'never-falls': {
      says: 'rtt_last keeps its maximum for ever, as printed.',
      parameters: { rttLast: 'printed' },
    },
    'any-block': {
      says: 'A SACK block that closes a hole is timed by its far end.',
      actions: {
        timeSacked({ context }: Sender<{ sackedEdge: number | null }>, original) {
          context.sackedEdge = null;
          original();
        },
      },
    },
  },
};
