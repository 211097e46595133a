import type { Examples } from '../example.js';

export const windowAndTimer: Examples = {
  'reno-window': [
    {
      name: 'growth',
      clauses: ['rfc5681/3.1/eq2', 'rfc5681/3.1/phase', 'rfc5681/3.1/byte-counting'],
      scenario: 'ssthresh 6000; write 40000; divide ack 1 into 2',
      facts: [
        'ack 1-3: cwnd 4500 5000 6000',
        // From ssthresh on, a segment for each cwnd of bytes: after 6 ACKs, and after 7 more.
        'ack 8-9: cwnd 6000 7000',
        'ack 15-16: cwnd 7000 8000',
      ],
    },
    {
      name: 'half-the-flight',
      clauses: ['rfc5681/3.1/eq4', 'rfc5681/3.1/byte-counting'],
      scenario: 'ssthresh 7000; write 11000; lose segment 6; write 20000 at 1s',
      facts: [
        // cwnd is 7000, and the flight 6000.
        'ack 8: ssthresh 3000',
        // From the 2000 that recovery leaves, one ACK of slow start and three of a new count.
        'ack 11-15: cwnd 2000 3000 3000 3000 4000',
      ],
    },
    {
      name: 'restart',
      clauses: ['rfc5681/4.1/restart'],
      scenario: 'write 4000; write 6000 at 900ms; write 6000 at 2s',
      // The first pause is under the RTO of 1 s, and the second over it.
      facts: ['write 2-3: cwnd 8000 4000; sends 5-10 | 11-14', 'ack 11: cwnd 5000'],
    },
    {
      name: 'restart-in-avoidance',
      clauses: ['rfc5681/4.1/restart', 'rfc5681/3.1/avoidance'],
      scenario: 'ssthresh 4000; write 6000; write 10000 at 2s',
      // The restart window is earned whole before it grows.
      facts: ['ack 6-10: cwnd 5000 4000 4000 4000 5000'],
    },
    {
      name: 'timeouts',
      clauses: ['rfc5681/3.1/eq4', 'rfc5681/3.1/hold-ssthresh', 'rfc5681/3.1/loss-window'],
      scenario: 'write 12000; lose segment 5-12; lose retransmission 1-2; lose retransmission 4-5',
      // Segment 5 costs one cut for three timeouts, and segment 6 another.
      facts: ['timer 1-4: sends 5 5 5 6; ssthresh 4000 4000 4000 2000; cwnd 1000 1000 1000 1000'],
    },
    {
      name: 'duplicates-between-timeouts',
      clauses: ['rfc5681/3.1/hold-ssthresh'],
      scenario: 'write 12000; lose segment 5; stall segment 6 for 1.1s; lose retransmission 1',
      facts: ['timer 1-2: ssthresh 4000 4000'],
    },
    {
      name: 'count-after-a-loss',
      clauses: ['rfc5681/3.1/byte-counting'],
      scenario: 'profile sack-recovery; ssthresh 4000; write 40000; lose segment 7',
      // The 2000 bytes that were counted before the loss buy nothing after it.
      facts: ['ack 13-16: cwnd 2500 2500 2500 3500'],
    },
    {
      name: 'count-after-slow-start',
      clauses: ['rfc5681/3.1/byte-counting'],
      scenario:
        'profile dsack-undo; gap 0ms; write 60000; delay segment 5 by 20ms; delay retransmission 1 by 50ms',
      // The undo breaks off a count. Four ACKs of slow start follow, and then eight of a new one.
      facts: ['ack 17: cwnd 4000; ssthresh 8000', 'ack 28-29: cwnd 8000 9000'],
    },
    {
      name: 'fast-retransmit-between-timeouts',
      clauses: ['rfc5681/4.3/two-signals', 'rfc5681/3.1/hold-ssthresh'],
      scenario:
        'profile reno+reno-window; write 28000; lose segment 13; stall segment 14 for 1.1s; lose retransmission 1-2',
      // Half of the 16 segments, half of that, and then no more.
      facts: ['timer 1-2: ssthresh 8000 4000; cwnd 1000 1000'],
    },
  ],
  rto: [
    {
      name: 'backoff',
      clauses: ['rfc6298/2.1', 'rfc6298/5.5', 'rfc6298/2.5'],
      scenario: 'write 1000; lose segment 1; lose retransmission 1-7',
      // The RTO starts at 1 s and doubles, up to 60 s: 1, 2, 4, 8, 16, 32, 60, 60.
      facts: ['all: timers 1000 3000 7000 15000 31000 63000 123000 183000'],
    },
    {
      name: 'first-sample',
      clauses: ['rfc6298/2.1', 'rfc6298/2.2', 'rfc6298/3/karn'],
      scenario:
        'profile rto[initialRtoUs=3000000]; rtt 600ms; write 1000; write 1000 at 4s; write 1000 at 5s; lose segment 1; lose segment 3',
      // Segment 2 gives the first sample: 600 + 4 * 300.
      facts: ['all: timers 3000 6800'],
    },
    {
      name: 'estimator',
      clauses: ['rfc6298/2.3', 'rfc6298/3/karn', 'rfc6298/5.2'],
      scenario: `rtt 600ms; write 1000; write 1000 at 1s; delay segment 2 by 200ms; write 1000 at 2s; write 1000 at 5s;
        lose segment 3-4; write 1000 at 10s; write 1000 at 11s; lose segment 6`,
      // After 600 and 800, SRTT is 625 and RTTVAR 275: an RTO of 1725. It stays doubled for segment 4.
      // Another 600 makes them 621.875 and 212.5: 1471.875.
      facts: ['all: timers 3725 8450 12471.875'],
    },
    {
      name: 'restart-and-floor',
      clauses: ['rfc6298/5.3', 'rfc6298/2.4', 'rfc6298/5.1'],
      scenario: 'gap 0ms; write 3000; lose segment 2-4; write 1000 at 500ms; lose segment 3 copy 2',
      // 1 s from the ACK at 100 ms, whatever is sent later. Then 2 s from the ACK at 1200 ms.
      facts: ['all: timers 1100 3200'],
    },
    {
      name: 'closed-window',
      clauses: ['rfc9293/3.8.6.1/probe', 'rfc9293/3.8.6.1/probe-timing', 'rfc9293/3.8.6.2.2/window-update'],
      scenario: 'gap 0ms; window 2000; write 4000; pause-reading segment 1 for 5s; lose ack 6-7',
      // The window closes at 100 ms and opens at 5100. What then leaves has an RTO of 1 s.
      facts: ['all: timers 1100 3100 6100', 'timer 1-2: lengths 1 1', 'ack 5: at 5100; window 2000'],
    },
    {
      name: 'sample-while-probing',
      clauses: ['ts2/5.2/sample', 'rfc9293/3.8.6.1/probe-timing'],
      scenario:
        'profile ts2; gap 0ms; rtt 600ms; window 2000; write 3000; pause-reading segment 1 for 9s; repeat ack 2 after 400ms; lose ack 6',
      // Two samples of 600 give the probes an RTO of 1500. The copy's sample of 1000 does not start them again,
      // but what leaves at 9600 ms has an RTO of 650 + 4 * 268.75.
      facts: ['timer 1-3: at 2100..2100.1 5100..5100.1 11324.9..11325.1'],
    },
    {
      name: 'set-anew-while-stopped',
      clauses: ['rfc4015/3.1/11'],
      scenario:
        'profile eifel; gap 0ms; rtt 400ms; write 13000; stall segment 5 for 2s; write 1000 at 3.3s; lose segment 14',
      // The last ACK, at 3200 ms, sets SRTT to 402 and RTTVAR to 200: an RTO of 1202.
      facts: ['timer 2: at 4502; sends 14'],
    },
  ],
  'window-validation': [
    {
      name: 'half-way',
      clauses: ['linux-2-4/4.4/validate'],
      scenario: 'write 2000; write 1000 at 500ms; write 1000 at 1s; write 1000 at 1.5s; write 1000 at 2s',
      // (7000 + 2000) / 2 after the first RTO, and (6500 + 1000) / 2 after the second.
      facts: ['write 2-5: cwnd 6000 4500 5500 3750'],
    },
    {
      name: 'remembered-in-ssthresh',
      clauses: ['linux-2-4/4.4/validate'],
      scenario: 'ssthresh 2000; write 1000; write 2000 at 500ms; write 1000 at 1s',
      facts: ['write 3: ssthresh 3000; cwnd 3000'],
    },
    {
      name: 'filled-in-between',
      clauses: ['linux-2-4/4.4/validate'],
      scenario: 'write 1000; write 5000 at 600ms; write 1000 at 1.2s; write 5000 at 1.9s',
      // Full at 600 ms, so nothing is due at 1.2 s. At 1.9 s it is (11000 + 5000) / 2.
      facts: ['write 3-4: cwnd 10000 8000'],
    },
    {
      name: 'from-when-it-was-full',
      clauses: ['linux-2-4/4.4/validate'],
      scenario: 'write 5000; write 1000 at 1030ms',
      // The window was full until 100 ms, which is less than an RTO ago.
      facts: ['write 2: cwnd 9000'],
    },
  ],
};
