import type { MutantNotes } from '../../notes.js';
import { GUARD_REMEMBERS } from '../reasons.js';
import { F_RTO_SLIPS, REPEATED_TIMEOUT } from './f-rto.js';

export const notes: MutantNotes = {
  harmless: {
    'idle.timeout.inRecovery/stays': GUARD_REMEMBERS,
    'advanced.always/restarts': GUARD_REMEMBERS,
    'deciding.always.reportsBeyondRecover/restarts': GUARD_REMEMBERS,
    'deciding.always/restarts': GUARD_REMEMBERS,
    'conventional.always.coversRecover/forced': GUARD_REMEMBERS,
    ...REPEATED_TIMEOUT,
  },
  slips: F_RTO_SLIPS,
};
