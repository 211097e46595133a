import type { MutantNotes, Sender } from '../../notes.js';

const RECOVERY_WAITS =
  'Equivalent: after a timeout, SACK recovery allows no fast retransmit until the gap is filled.';

export const notes: MutantNotes = {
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
};
