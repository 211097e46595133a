import { ANY_FAULT, type Limit } from '../../spec/limit.js';
import { WINDOW_KEPT } from './westwood-steps.js';

const ANY_LOSS = { network: [ANY_FAULT] };

/** Bulk Repeat leaves RFC 5681 and RFC 6298 whenever it sees no congestion, and it can be wrong about that. */
export const BULK_REPEAT_LIMITS: readonly Limit[] = [
  {
    ...WINDOW_KEPT,
    clause: 'westwood-br/IV/rate-gap',
    why: 'Congestion that has not lengthened the round trip, as at a short queue, passes for an error and costs nothing.',
  },
  {
    ...ANY_LOSS,
    property: 'no-masked-loss',
    kind: 'no-loss-window',
    clause: 'westwood-br/III.C/keep',
    why: 'A timeout that is taken for an error keeps cwnd, and resends the whole window at once.',
  },
  {
    property: 'no-masked-loss',
    kind: 'second-window',
    network: ['loss'],
    clause: 'westwood-br/III.A/bulk',
    why: 'Segments that a bulk loses to congestion are resent in the next bulk, with no further reduction.',
  },
  {
    ...ANY_LOSS,
    property: 'cwnd-conservation',
    kind: 'overfilled',
    cause: 'bulk',
    clause: 'westwood-br/III.A/bulk',
    why: 'Each partial ACK resends all the rest, while the copies of the last bulk are still on their way.',
  },
  {
    ...ANY_LOSS,
    property: 'cwnd-conservation',
    kind: 'not-deflated',
    clause: 'westwood-br/III.C/keep',
    why: 'After a loss that is taken for an error, recovery ends at the old cwnd, which can be above ssthresh.',
  },
  {
    ...ANY_LOSS,
    property: 'timer-backoff',
    kind: 'no-doubling',
    clause: 'westwood-br/III.B/fixed',
    why: 'No ACK comes from a path that has collapsed, so the last judgement stands, and the timer may never back off.',
  },
  {
    ...ANY_LOSS,
    property: 'timer-backoff',
    kind: 'ambiguous-sample',
    clause: 'westwood-br/III.B/reset',
    why: "An ACK of resent data ends the backoff, against Karn's rule.",
  },
];

export const BULK_INTO_CONGESTION: Limit = {
  ...ANY_LOSS,
  property: 'no-bulk-after-reduction',
  kind: 'bulk',
  clause: 'westwood-br/IV/rate-gap',
  why: 'The reduction itself closes the rate gap, so the partial ACKs of a congestion loss pass for errors.',
};
