import type { GatewayWorld } from '../../../../models/host/gateway.js';
import type { Scope } from '../../../../models/machine/logic.js';
import { seqAfter } from '../../../../spec/sequence.js';
import type { Notebook, Receiver, Sender } from '../notes.js';
import { ALREADY_ONE_SEGMENT } from './reasons.js';

type Gateway = Scope<GatewayWorld, { min: number; max: number }>;

const ALREADY_OPEN = 'Equivalent: only an ACK of new data leads here, and that has made the state open.';
const NO_OPTION = 'Equivalent: the option is off, and only a new cycle turns it on.';
const RECOVERY_WAITS =
  'Equivalent: after a timeout, SACK recovery allows no fast retransmit until the gap is filled.';

export const reordering: Notebook = {
  'tcp-acc': {
    alsoIn: ['tcp-acc+rto[minRtoUs=100000]'],
    harmless: {
      'timedOut.timeout.notUndone/without-setLossWindow': ALREADY_ONE_SEGMENT,
      'any.ack.acksNewData/restarts': ALREADY_OPEN,
      'any.rttSample/restarts': ALREADY_OPEN,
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
  },
  caiad: {
    alsoIn: ['caiad+eifel'],
    harmless: {
      'waiting.timeout/without-forgetReports':
        'Equivalent: after a timeout, NewReno allows no fast retransmit for what was outstanding.',
      'otherCases.always.isNoDuplicate/without-forgetRepaired':
        'Equivalent until the sequence numbers come round again: only the report for SND.UNA is looked up.',
      'otherCases.always.saysNoCongestion/without-sendIfInflating':
        'Equivalent as printed, and more cautious with `inflates=true`: it sends less.',
    },
    slips: {
      'each-duplicate': {
        says: 'Every No-Congestion duplicate grows cwnd.',
        parameters: { growsOn: 'each' },
      },
      'plain-compare': {
        says: 'A report is compared with SND.UNA without regard to the wrap.',
        guards: {
          reportsCorruption: ({ tcb, ack }: Sender, original) =>
            original() && (ack.packet.options?.corrupted as number) >= tcb.sndUna,
        },
      },
    },
  },
  'caiad-receiver': {
    harmless: {
      'corruptionOnly.segment/stays': NO_OPTION,
      'corruptionOnly.corrupted/stays': NO_OPTION,
      'corruptionOnly.pressure.leavesGap/stays': NO_OPTION,
      'corruptionOnly.pressure.leavesGap/without-noteDiscarded':
        'Equivalent: in this state all that is held came in order, so the pointer is beyond it already.',
    },
    slips: {
      'any-later': {
        says: 'Any segment beyond the highest is in order.',
        guards: {
          isInOrder: ({ context, arrival }: Receiver<{ highest: number }>, original) =>
            original() || seqAfter(arrival.segment.seq, context.highest),
        },
      },
    },
  },
  'rn-tcp': {
    harmless: {
      'waiting.fastRetransmit/stays': 'Equivalent: the next ACK sets the state anew.',
      'waiting.timeout/without-resetThreshold': RECOVERY_WAITS,
      'waiting.timeout/stays': RECOVERY_WAITS,
      'timedOut.ack.gapIsOpen/removed': RECOVERY_WAITS,
      'timedOut.ack.gapIsOpen/restarts': RECOVERY_WAITS,
    },
    slips: {
      'one-short': {
        says: 'The raised threshold is one too low.',
        actions: {
          raiseThreshold({ tcb, host }: Sender, original) {
            original();
            host.setDupThresh(tcb.dupThresh - 1);
          },
        },
      },
      'no-cap': {
        says: 'Limited transmit goes on beyond one more cwnd.',
        actions: {
          raiseThreshold({ tcb, host }: Sender, original) {
            original();
            host.set('limitedTransmitCapBytes', tcb.dupThresh * tcb.smss + tcb.cwnd);
          },
        },
      },
    },
  },
  'rn-tcp-receiver': {
    alsoIn: ['epdn[plainHop=1]'],
    harmless: {
      'listing.acking.bitIsSet/forced': 'Equivalent: it clears a bit that is clear.',
      'arrived.always.ttlsDiffer/without-clearBit':
        'Equivalent while the route stays: the first packet shows it, before any bit is set.',
      'arrived.always.ttlsDiffer/restarts': 'Equivalent while the route stays: each packet shows it again.',
    },
  },
  epdn: {
    slips: {
      'latest-drop': {
        says: 'A second drop replaces the entry.',
        actions: {
          widenEntry({ context, tcb }: Gateway, original) {
            context.min = tcb.segment?.seq ?? 0;
            original();
          },
        },
      },
      'plain-compare': {
        says: 'The entry is widened without regard to the wrap.',
        actions: {
          widenEntry({ context, tcb: { segment } }: Gateway) {
            context.min = Math.min(context.min, segment?.seq ?? 0);
            context.max = Math.max(context.max, ((segment?.seq ?? 0) + (segment?.length ?? 0)) >>> 0);
          },
        },
      },
    },
  },
};
