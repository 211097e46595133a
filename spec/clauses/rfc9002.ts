import { may, type Source, should } from './clause.js';

export const rfc9002 = {
  id: 'rfc9002',
  title: 'RFC 9002: QUIC Loss Detection and Congestion Control',
  clauses: {
    '7.7/rate': should('Pace all packets, at a small multiple of cwnd for each smoothed round trip.', {
      reading:
        "TCP has no RFC on pacing, so this is QUIC's rule with the multiples of Linux: 2 in slow start, and 1.2 after it. What a machine sends whatever cwnd says, such as a fast retransmission or a probe, does not wait, but counts against the pace.",
    }),
    '7.7/burst': should('Keep any burst within the initial window.', {
      reading:
        'With no handshake, the models know no round trip before the first ACK. So the first window is one burst.',
    }),
    '7.7/bucket': may('Pace by a leaky bucket that holds the largest burst.'),
  },
} as const satisfies Source;
