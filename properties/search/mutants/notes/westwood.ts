import { measurePerAck, type RateEstimate } from '../../../../models/estimate/rate.js';
import type { MutantNotes, Notebook, Sender, Slip } from '../notes.js';
import { ALREADY_ONE_SEGMENT, SAME_PHASE } from './reasons.js';

const ESTIMATE_SLIPS: Readonly<Record<string, Slip>> = {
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

const WESTWOOD_HARMLESS: MutantNotes['harmless'] = {
  'congestionAvoidance.grow.belowSsthresh/stays': SAME_PHASE,
  'any.fastRetransmit.windowOverEstimate/stays': SAME_PHASE,
  'any.output.idleOverRto/restarts': SAME_PHASE,
};

export const westwood: Notebook = {
  westwood: {
    harmless: WESTWOOD_HARMLESS,
    slips: {
      ...ESTIMATE_SLIPS,
      'short-memory': { says: 'The filter keeps a half.', parameters: { alpha: 0.5 } },
    },
  },
  'westwood-plus': {
    harmless: WESTWOOD_HARMLESS,
    slips: {
      ...ESTIMATE_SLIPS,
      'per-ack': {
        says: 'Each ACK gives a sample, as in Westwood.',
        actions: {
          measure: ({ context, tcb, ack }: Sender<RateEstimate>) => measurePerAck(context, tcb, ack, 0.9),
        },
      },
    },
  },
  'westwood-br': {
    harmless: {
      'any.output.idleOverRto/restarts': SAME_PHASE,
    },
    slips: {
      ...ESTIMATE_SLIPS,
      'gap-as-printed': {
        says: 'A large rate gap is an error, as in the pseudo-code.',
        parameters: { largeGap: 'error' },
      },
      'no-hysteresis': {
        says: 'Spike leaves congestion mode at the bound where it enters.',
        parameters: { spikeEnd: 0.4 },
      },
    },
  },
  astart: {
    slips: {
      'latest-rtt': ESTIMATE_SLIPS['latest-rtt'] as Slip,
      'no-first-ssthresh': {
        says: 'ssthresh starts at 64 segments.',
        parameters: { initialSsthreshSegments: 64 },
      },
    },
  },
  hoe: {
    slips: {
      'any-spacing': {
        says: 'ACKs of different round trips count as closely spaced.',
        guards: { followsClosely: ({ ack }: Sender) => ack.ackedBytes > 0 },
      },
    },
  },
  vegas: {
    alsoIn: ['vegas+linux-2-4'],
    harmless: {
      'timedOut.timeout.notUndone/without-setLossWindow': ALREADY_ONE_SEGMENT,
    },
    slips: {
      'late-exit': { says: 'Slow start ends at two queued packets, not one.', parameters: { gamma: 2 } },
      'long-queue': { says: 'The window falls at four queued packets, not three.', parameters: { beta: 4 } },
      'plain-compare': {
        says: 'The end of a round is compared without regard to the wrap.',
        guards: {
          roundEnded: ({ context, tcb }: Sender<{ roundEnd: number }>) => tcb.sndUna > context.roundEnd,
        },
      },
    },
  },
};
