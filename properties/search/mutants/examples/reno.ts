import type { Examples } from '../example.js';

// With the scenario's defaults, a segment is 1,000 bytes, the first window 4 segments, and the round trip 100 ms.

export const reno: Examples = {
  reno: [
    {
      name: 'one-loss',
      clauses: ['rfc5681/3.1/eq4'],
      scenario: 'write 20000; lose segment 5',
      facts: [
        // Four ACKs of slow start bring cwnd to 8 segments, and 5 to 12 are in flight.
        'ack 1-4: sends 5-12; cwnd 5000 6000 7000 8000',
        // The third duplicate: ssthresh = 8000 / 2, and cwnd = ssthresh + 3 SMSS.
        'ack 5-7: sends - | - | 5; cwnd 8000 8000 7000; ssthresh unlimited unlimited 4000',
        // Each further one adds a segment, and data leaves once cwnd is past the flight of 8.
        'ack 8-11: sends - | 13 | 14 | 15; cwnd 8000 9000 10000 11000',
        // The ACK of the retransmission deflates to ssthresh, with 3 in flight.
        'ack 12: sends 16; cwnd 4000',
      ],
    },
  ],
  rto: [
    {
      name: 'backoff',
      clauses: ['rfc5681/3.1/eq4'],
      scenario: 'write 1000; lose segment 1; lose retransmission 1-7',
      // The RTO starts at 1 s and doubles, up to 60 s: 1, 2, 4, 8, 16, 32, 60, 60.
      facts: ['all: timers 1000 3000 7000 15000 31000 63000 123000 183000'],
    },
  ],
};
