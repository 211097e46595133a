import type { MutantNotes } from '../../notes.js';
import { NEVER_READ_AGAIN, NOTHING_RESENT } from '../reasons.js';

const ONE_VERDICT = "Equivalent: SCTP's verdict does not say what began the recovery.";

export const notes: MutantNotes = {
  harmless: {
    'idle.open/removed': NOTHING_RESENT,
    'idle.open/without-forgetAcknowledged': NOTHING_RESENT,
    'disabled.resent/removed': NEVER_READ_AGAIN,
    'any.timeout.startsRecovery/without-noteTimeout': ONE_VERDICT,
    'any.fastRetransmit.startsRecovery/without-noteFastRetransmit': ONE_VERDICT,
  },
};
