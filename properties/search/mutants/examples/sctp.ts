import type { Examples } from '../example.js';

// A packet holds one chunk of 1,000 bytes, 1,016 with its header, and an ACK is one past the Cumulative TSN Ack.

export const sctp: Examples = {
  sctp: [
    {
      name: 'window-opens-before-the-probe',
      clauses: ['rfc9260/6.1/probe-timing'],
      scenario: 'gap 0ms; window 2000; write 3000; pause-reading segment 1 for 500ms',
      facts: ['segment 3: at 600', 'all: timers -'],
    },
  ],
  'sctp-window': [
    {
      name: 'idle',
      clauses: ['rfc9260/7.2.1/slow-start', 'rfc9260/7.2.1/idle'],
      scenario: 'gap 0ms; write 4000',
      // Only the first SACK finds cwnd in full use, and adds 1016. An RTO later cwnd is max(5080 / 2, 4 PMDCS).
      facts: ['timer 1: at 1100; cwnd 4064; ssthresh 5080'],
    },
    {
      name: 'in-use-again',
      clauses: ['rfc9260/7.2.1/idle'],
      scenario: 'gap 0ms; write 4000; write 1000 at 500ms; lose segment 5',
      facts: ['timer 1: at 1500; sends 5'],
    },
  ],
  'sctp-eifel': [
    {
      name: 'peer-without-timestamps',
      clauses: ['sctp-eifel/4/timestamps'],
      scenario: 'options none; write 1000',
      facts: ['segment 1: tsval -'],
    },
    {
      name: 'peer-with-timestamps',
      clauses: ['sctp-eifel/4/timestamps'],
      scenario: 'write 1000',
      facts: ['segment 1: tsval 1'],
    },
  ],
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
    {
      name: 'no-delay',
      clauses: ['rfc9260/6.2/acknowledge'],
      scenario: 'gap 0ms; write 2000',
      facts: ['all: replies 1 2; replies-at 50 50'],
    },
  ],
};
