import type { SctpReceiverWorld } from '../../../../../models/host/sctp/receiver-world.js';
import type { Scope } from '../../../../../models/machine/logic.js';
import type { MutantNotes } from '../../notes.js';

type Receiver = Scope<SctpReceiverWorld, object>;

const ENDS_DELAY = 'Equivalent: the SACK that it sends ends the delay.';
const NEVER_RENEGES = 'More cautious: the receiver keeps what it has reported, as 6.2 prefers.';

export const notes: MutantNotes = {
  harmless: {
    'delaying.timer/restarts': ENDS_DELAY,
    'delaying.peerData/restarts': ENDS_DELAY,
    'any.pressure/restarts':
      'Equivalent: only a gap gives something to renege on, and then no SACK is delayed.',
    'any.pressure/removed': NEVER_RENEGES,
    'any.pressure/without-renege': NEVER_RENEGES,
  },
  alsoIn: ['sctp-eifel', 'sctp-eifel[variant=bit]'],
  slips: {
    'one-order': {
      says: 'An ordered message waits for every earlier TSN, of any stream.',
      guards: { isInTurn: ({ tcb, arrival }: Receiver) => arrival.chunk.tsn === tcb.rcvNxt },
    },
  },
};
