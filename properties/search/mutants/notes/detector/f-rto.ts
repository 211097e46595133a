import type { MutantNotes, Sender, Slip } from '../../notes.js';
import { GUARD_REMEMBERS } from '../reasons.js';

export const F_RTO_SLIPS: Readonly<Record<string, Slip>> = {
  'plain-compare': {
    says: 'The ACK is compared with the recovery point without regard to the wrap.',
    guards: { coversRecover: ({ tcb }: Sender) => tcb.sndUna >= tcb.recoveryPoint },
  },
  'tests-without-data': {
    says: 'The test goes on though no new segment could be sent.',
    guards: { canSendNew: ({ tcb }: Sender) => tcb.unsentBytes > 0 },
  },
};

const SAME_SEGMENT = 'Equivalent: a repeated timeout resends the same segment, whose end is noted already.';
export const REPEATED_TIMEOUT = {
  'awaitingFirstAck.timeout/removed': SAME_SEGMENT,
  'awaitingFirstAck.timeout/without-noteResent': SAME_SEGMENT,
};

export const notes: MutantNotes = {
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
};
