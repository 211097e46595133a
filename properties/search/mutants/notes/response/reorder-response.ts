import type { MutantNotes, Sender } from '../../notes.js';

const ONE_VERDICT =
  'Equivalent: a recovery gets one early verdict, and the next fast retransmit saves the window anew.';
const TIMEOUT_VERDICT =
  'Equivalent: a recovery that a timeout begins gets a verdict on that timeout, which this machine ignores.';

export const notes: MutantNotes = {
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
};
