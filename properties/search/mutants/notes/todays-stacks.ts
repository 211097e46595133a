import type { RACK_CONTEXT } from '../../../../models/recovery/rack-steps.js';
import type { Curve } from '../../../../models/window/cubic-curve.js';
import type { Notebook, Sender } from '../notes.js';
import { ALREADY_ONE_SEGMENT } from './reasons.js';

type Rack = Sender<typeof RACK_CONTEXT>;

const REGION = 'Equivalent: outside a timeout, the state only names the region, and nothing depends on it.';
const SAME_LAW = 'Equivalent: the concave and the convex region grow by the same formula.';

export const todaysStacks: Notebook = {
  prr: {
    alsoIn: ['prr+eifel'],
    slips: {
      'whole-flight': {
        says: 'RecoverFS is the whole flight, with what was SACKed before, as in RFC 6937.',
        actions: {
          initialize({ context, tcb }: Sender<{ recoverFs: number }>, original) {
            original();
            context.recoverFs = tcb.flightSize;
          },
        },
      },
      'always-safe': {
        says: 'Every ACK that advances counts as safe.',
        guards: { isSafeAck: ({ ack }: Sender) => ack.ackedBytes > 0 },
      },
    },
  },
  rack: {
    alsoIn: ['rack+prr', 'tlp', 'rack+eifel'],
    slips: {
      'deaf-to-dsack': {
        says: 'A DSACK does not widen the reordering window.',
        actions: {
          noteDelivered({ context }: Rack, original) {
            original();
            context.reoWndMult = 1;
          },
        },
      },
      'forgets-reordering': {
        says: 'Reordering is never noted, so three SACKs always suffice.',
        actions: {
          noteDelivered({ context }: Rack, original) {
            original();
            context.reorderingSeen = false;
          },
        },
      },
      'no-tie-break': {
        says: 'Segments that left in the same instant do not overtake each other.',
        actions: {
          noteDelivered({ context, tcb }: Rack, original) {
            original();
            context.endSeq = tcb.sndUna;
          },
        },
      },
    },
  },
  tlp: {
    alsoIn: ['sack-recovery+tlp'],
    slips: {
      'no-ack-delay': {
        says: 'A lone segment gets no time for a delayed ACK.',
        parameters: { maxAckDelayUs: 0 },
      },
      'repair-on-own-ack': {
        says: "The probe's own ACK is taken to show a repaired loss.",
        guards: {
          acksBeyondProbe: ({ context, tcb }: Sender<{ endSeq: number }>, original) =>
            original() || tcb.sndUna === context.endSeq,
        },
      },
    },
  },
  cubic: {
    alsoIn: ['cubic[initialWindow=10]+eifel+dsack-undo+sack-recovery'],
    harmless: {
      'avoiding.always.curveBelowEstimate/restarts': REGION,
      'avoiding.always.belowPeak/removed': SAME_LAW,
      'avoiding.always.belowPeak/forced': SAME_LAW,
      'avoiding.always.belowPeak/negated': SAME_LAW,
      'avoiding.always.belowPeak/restarts': REGION,
      'avoiding.always/restarts': REGION,
      'timedOut.timeout.notUndone/without-setLossWindow': ALREADY_ONE_SEGMENT,
      'any.grow.isApplicationLimited/restarts': REGION,
      'any.grow.belowSsthresh/stays': REGION,
      'any.output.idleOverRto/restarts': REGION,
      'any.fastRetransmit/stays': REGION,
      'any.spuriousFastRetransmit.windowComesBack/restarts': REGION,
      'any.lateSpuriousFastRetransmit.withinPrior/restarts': REGION,
    },
    slips: {
      'no-fast-convergence': {
        says: 'W_max is always cwnd at the loss.',
        parameters: { fastConvergence: false },
      },
      steeper: { says: 'C is 4.', parameters: { c: 4 } },
      'alpha-one': {
        says: "W_est grows at Reno's full rate from the start.",
        actions: {
          rememberPeak({ context }: Sender<{ curve: Curve }>, original) {
            original();
            context.curve.cwndPrior = 1;
          },
        },
      },
    },
  },
};
