import { seqBefore } from '../../../../spec/sequence.js';
import type { Notebook, Sender, Slip } from '../notes.js';

type Eifel = Sender<{ retransmitTs: number }>;

const F_RTO_SLIPS: Readonly<Record<string, Slip>> = {
  'plain-compare': {
    says: 'The ACK is compared with the recovery point without regard to the wrap.',
    guards: { coversRecover: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
  },
  'tests-without-data': {
    says: 'The test goes on though no new segment could be sent.',
    guards: { canSendNew: ({ tcb }: Sender) => tcb.unsentBytes > 0 },
  },
};

const NOTES_ONLY_DSACKS = 'Equivalent: the action itself notes nothing for an ACK without a DSACK.';
const GUARD_REMEMBERS =
  'Equivalent: while the recovery lasts, the guard in the idle state keeps a further timeout untested too.';
const NOTHING_RESENT =
  'Equivalent: the start of the history matters only once a recovery has begun, and that sets it.';
const SAME_SEGMENT = 'Equivalent: a repeated timeout resends the same segment, whose end is noted already.';
const REPEATED_TIMEOUT = {
  'awaitingFirstAck.timeout/removed': SAME_SEGMENT,
  'awaitingFirstAck.timeout/without-noteResent': SAME_SEGMENT,
};

export const detectors: Notebook = {
  eifel: {
    harmless: {
      'any.ack.carriesDsack/forced': NOTES_ONLY_DSACKS,
    },
    slips: {
      'equal-echo': {
        says: 'An echo equal to RetransmitTS counts as older.',
        guards: {
          echoesOriginal: ({ context, ack }: Eifel, original) =>
            original() || ack.packet.tsecr === context.retransmitTs,
        },
      },
      'plain-compare': {
        says: 'Timestamps are compared without regard to the wrap.',
        guards: {
          echoesOriginal: ({ context, ack }: Eifel) => (ack.packet.tsecr ?? 0) < context.retransmitTs,
        },
      },
    },
  },
  'eifel-safe': {
    harmless: {
      'any.ack.carriesDsack/forced': NOTES_ONLY_DSACKS,
    },
    slips: {
      'older-echo': {
        says: "An echo older than the original's timestamp counts too.",
        guards: {
          echoesOriginal: ({ context, ack }: Eifel, original) =>
            original() || seqBefore(ack.packet.tsecr ?? 0, context.retransmitTs),
        },
      },
    },
  },
  'f-rto': {
    harmless: {
      'idle.timeout.inOtherRecovery/stays': GUARD_REMEMBERS,
      'advanced.always.resentUnacknowledged/restarts': GUARD_REMEMBERS,
      'advanced.always/restarts': GUARD_REMEMBERS,
      'conventional.ack.coversRecover/forced': GUARD_REMEMBERS,
      'awaitingSecondAck.ack.acksNewData/stays':
        'Equivalent: the response resumes at once, which ends the test.',
      ...REPEATED_TIMEOUT,
    },
    slips: {
      ...F_RTO_SLIPS,
      'any-ack': {
        says: 'A window update counts as progress.',
        guards: { acksNewData: ({ ack }: Sender) => !ack.isDuplicate },
      },
    },
  },
  'f-rto-sack': {
    harmless: {
      'idle.timeout.inRecovery/stays': GUARD_REMEMBERS,
      'advanced.always/restarts': GUARD_REMEMBERS,
      'deciding.always.reportsBeyondRecover/restarts': GUARD_REMEMBERS,
      'deciding.always/restarts': GUARD_REMEMBERS,
      'conventional.always.coversRecover/forced': GUARD_REMEMBERS,
      ...REPEATED_TIMEOUT,
    },
    slips: F_RTO_SLIPS,
  },
  'dsack-undo': {
    harmless: {
      'idle.open/removed': NOTHING_RESENT,
      'idle.open/without-forgetAcknowledged': NOTHING_RESENT,
      'disabled.retransmitted/removed': 'Equivalent: the history grows, but is never read again.',
    },
    alsoIn: ['dsack-undo+reno'],
    slips: {
      'one-report': {
        says: 'The first DSACK undoes the recovery.',
        guards: { someUnreported: () => false },
      },
    },
  },
};

const ONE_VERDICT =
  'Equivalent: a recovery gets one early verdict, and the next fast retransmit saves the window anew.';
const TIMEOUT_VERDICT =
  'Equivalent: a recovery that a timeout begins gets a verdict on that timeout, which this machine ignores.';

export const responses: Notebook = {
  'eifel-response': {
    alsoIn: ['f-rto', 'dsack-undo', 'eifel+reno'],
    slips: {
      bursts: {
        says: 'The undo adds all that was acknowledged, with no limit of a first window.',
        actions: {
          restoreWindow({ tcb, host }: Sender, original) {
            original();
            host.setCwnd(tcb.flightSize + tcb.bytesAcked);
          },
        },
      },
    },
  },
  'reorder-response': {
    harmless: {
      'resentTwice.spuriousFastRetransmit/stays': ONE_VERDICT,
      'resentTwice.spuriousFastRetransmit.echoesCongestion/stays': ONE_VERDICT,
      'resentMore.spuriousFastRetransmit/stays': ONE_VERDICT,
      'resentOnce.timeout.startsRecovery/removed': TIMEOUT_VERDICT,
      'resentOnce.timeout.startsRecovery/stays': TIMEOUT_VERDICT,
    },
    alsoIn: ['dsack-undo', 'dsack-undo+newreno', 'eifel+dsack-undo'],
    slips: {
      'keeps-inflation': {
        says: 'The saved cwnd is given back on top of the inflation.',
        actions: {
          restoreWindow({ tcb, host }: Sender, original) {
            original();
            host.setCwnd(tcb.cwnd + tcb.dupThresh * tcb.smss);
          },
        },
      },
    },
  },
};
