import type { RateEstimate } from '../../../../../models/estimate/rate.js';
import type { MutantNotes, Sender, Slip } from '../../notes.js';
import { SAME_PHASE } from '../reasons.js';

export const ESTIMATE_SLIPS: Readonly<Record<string, Slip>> = {
  'latest-rtt': {
    says: 'The estimate is multiplied by the latest round trip, not the least.',
    actions: {
      noteRtt({ context, tcb }: Sender<RateEstimate>) {
        context.rttMinUs = tcb.rttSampleUs;
      },
    },
  },
  'counts-twice': {
    says: 'A cumulative ACK reports again what the duplicates before it did.',
    actions: {
      measure({ context }: Sender<RateEstimate>, original) {
        context.creditedBytes = 0;
        original();
      },
    },
  },
  'no-floor': {
    says: 'ssthresh takes the estimate even below two segments.',
    actions: {
      ssthreshToEstimate: ({ context, host }: Sender<RateEstimate>) =>
        host.setSsthresh(Math.floor(context.rate * context.rttMinUs)),
    },
  },
};

export const WESTWOOD_HARMLESS: MutantNotes['harmless'] = {
  'congestionAvoidance.grow.belowSsthresh/stays': SAME_PHASE,
  'any.fastRetransmit.windowOverEstimate/stays': SAME_PHASE,
  'any.output.idleOverRto/restarts': SAME_PHASE,
};

export const notes: MutantNotes = {
  harmless: WESTWOOD_HARMLESS,
  slips: {
    ...ESTIMATE_SLIPS,
    'short-memory': { says: 'The filter keeps a half.', parameters: { alpha: 0.5 } },
  },
};
