import type { Examples } from '../example.js';

// A packet holds one chunk of 1,000 bytes, and an ACK is one past the Cumulative TSN Ack.

export const sctp: Examples = {
  'sctp-timer': [
    {
      name: 'stops-when-all-is-acknowledged',
      clauses: ['rfc9260/6.3.2/R2'],
      scenario: 'write 1000',
      facts: ['all: acks 1; timers -'],
    },
  ],
  'sctp-receiver': [
    {
      name: 'every-second-packet',
      clauses: ['rfc9260/6.2/delay'],
      scenario:
        'ack-delay 200ms; write 1000; write 2000 at 1s; write 1000 at 2s; write 1000 at 3s; peer-data segment 5 times 1',
      // The last SACK rides on the peer's own data.
      facts: ['reply 2-4: replies 3 4 5; at 1051 2250 3050'],
    },
  ],
};
