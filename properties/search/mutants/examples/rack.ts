import type { Examples } from '../example.js';

// With `gap 0ms`, SRTT and min_RTT are 100 ms. Of a write of 8000, segments 5 to 8 leave at 100 ms.

export const rack: Examples = {
  rack: [
    {
      name: 'reordering-timer',
      clauses: ['rfc8985/6.2/4', 'rfc8985/6.2/5-timer', 'rfc8985/8/one-timer'],
      scenario: 'gap 0ms; write 8000; lose segment 7; lose retransmission 1',
      // xmit_ts + rtt + min_RTT / 4. The RTO runs from there.
      facts: ['timer 1-2: at 225 1225; sends 7 7; cwnd 2000 1000'],
    },
    {
      name: 'three-sacks',
      clauses: ['rfc8985/6.2/4', 'rfc8985/9.3/cwnd'],
      scenario: 'write 30000; lose segment 5',
      facts: [
        'ack 5-7: sends 13 | 14 | 5; cwnd 8000 8000 4000',
        // Seven are in flight after the retransmission.
        'ack 8-14: sends - | - | - | 15 | 16 | 17 | 18',
        'ack 17-18: cwnd 4000 5000',
        'all: timers -',
      ],
    },
    {
      name: 'lost-retransmission',
      clauses: ['rfc8985/9.3/lost-retransmission', 'rfc8985/6.2/2'],
      scenario: 'write 30000; lose segment 5; lose retransmission 1',
      // Segment 15 is the first that left after the retransmission.
      facts: ['ack 13-14: resends - | 5; ssthresh 4000 2000'],
    },
    {
      name: 'reordering-seen',
      clauses: ['rfc8985/6.2/3'],
      scenario: 'gap 0ms; write 10000; delay segment 2 by 10ms; lose segment 5',
      // Five SACKs by 210 ms no longer suffice.
      facts: ['retransmission 1: at 225; sends 5'],
    },
    {
      name: 'dsack-widens',
      clauses: ['rfc8985/6.2/4-dsack'],
      scenario: 'options dsack; gap 0ms; write 8000; duplicate segment 1 times 1; lose segment 7',
      facts: ['retransmission 1: at 250; sends 7'],
    },
    {
      name: 'timeout',
      clauses: ['rfc8985/6.3/timeout', 'rfc8985/9.3/cwnd'],
      scenario: 'gap 0ms; write 20000; lose segment 5-12',
      facts: ['timer 1: at 1100; sends 5', 'ack 5-12: sends 6 7 | 8 9 | 10 11 | 12 | 13 | 14 | 15 16 | 17'],
    },
    {
      name: 'timer-in-recovery',
      clauses: ['rfc8985/6.2/5-timer', 'rfc8985/8/one-timer'],
      scenario:
        'gap 0ms; write 10000; delay segment 2 by 10ms; lose segment 5; write 1000 at 240ms; lose retransmission 1-2',
      // Segment 11 overtakes the retransmission of 225 ms, which then has its reordering window too.
      facts: ['timer 1-3: at 225 350 1350; sends 5 5 5', 'timer 1-2: ssthresh 3000 2000'],
    },
    {
      name: 'timeout-without-a-sample',
      clauses: ['rfc8985/6.3/timeout'],
      scenario: 'write 2000; lose segment 1-2',
      // Both were sent an RTO ago, so both are lost.
      facts: ['all: timers 1000', 'ack 1: sends 2'],
    },
    {
      name: 'loss-after-timeout',
      clauses: ['rfc8985/9.3/lost-retransmission'],
      scenario: 'profile rack+prr; gap 0ms; write 12000; lose segment 5-12; lose segment 6 copy 2',
      // The copy of 7 left in the same instant, with a higher sequence. PRR sends one for one.
      facts: ['ack 6: at 1300; sends 6; ssthresh 2000; cwnd 1000'],
    },
    {
      name: 'loss-as-recovery-ends',
      clauses: ['rfc8985/6.2/5'],
      scenario:
        'write 30000; lose segment 5; lose segment 15; delay retransmission 1 by 100ms; lose ack 14-15',
      // The ACK that ends the recovery is the first to SACK 16 and 17.
      facts: ['ack 14: at 402; acks 14000; resends 15'],
    },
    {
      name: 'window-is-back-after-timeout',
      clauses: ['rfc8985/6.2/4'],
      scenario: 'gap 0ms; write 14000; lose segment 5-13; lose ack 12',
      // The ACK at 1500 ms ends the recovery and SACKs 14, so 13 has its 25 ms.
      facts: ['segment 13 copy 2: at 1525'],
    },
    {
      name: 'second-cut-under-prr',
      clauses: ['rfc9937/6.4/complete', 'rfc8985/9.3/lost-retransmission'],
      scenario: 'profile rack+prr; write 60000; lose segment 17-31; lose retransmission 1',
      // ACK 22 SACKs the copy of 18. PRR's episode completes with cwnd = ssthresh, and that is halved.
      facts: ['ack 21-22: ssthresh 10000 5000'],
    },
    {
      name: 'loss-behind-a-spike',
      clauses: ['rfc8985/9.2/not-6675', 'rfc8985/6.2/5'],
      scenario:
        'profile rack+f-rto-sack; gap 0ms; write 14000; stall segment 5 for 1.2s; lose segment 6; lose segment 8-14; lose retransmission 1',
      // No ACK follows the undo. Segment 6 is lost at 100 + 1300 + 25 ms.
      facts: ['ack 6: ssthresh unlimited', 'retransmission 2: at 1425; sends 6'],
    },
    {
      name: 'ecn-echo-behind-a-spike',
      clauses: ['rfc4015/3.1/9-ece'],
      scenario: 'profile rack+eifel; gap 0ms; write 30000; stall segment 5 for 1.2s; echo-congestion ack 5',
      // Nothing is undone, so the ACK is one of slow start.
      facts: ['ack 5: cwnd 2000; ssthresh 4000'],
    },
  ],
  tlp: [
    {
      name: 'repairs-the-last',
      clauses: ['rfc8985/7.2/delayed-ack', 'rfc8985/7.3/last-segment', 'rfc8985/7.4.2/repaired'],
      scenario: 'gap 0ms; write 8000; lose segment 8; write 2000 at 800ms; lose segment 10',
      facts: [
        // 2 SRTT + 200 ms after the ACK at 200 ms, and again after that at 900.
        'all: timers 600 1300; resends 8 10',
        // Only an ACK beyond the probe shows the repair.
        'ack 8-9: ssthresh unlimited 2000',
        'ack 9: cwnd 2000',
      ],
    },
    {
      name: 'lost-probe',
      clauses: ['rfc8985/7.2/pto', 'rfc8985/7.3/rearm'],
      scenario: 'gap 0ms; write 8000; lose segment 7-8; lose retransmission 1',
      facts: ['timer 1-2: at 400 1400; sends 8 7'],
    },
    {
      name: 'new-data',
      clauses: ['rfc8985/7.3/new-data', 'rfc8985/7.3/rearm'],
      scenario: 'gap 0ms; write 20000; lose segment 5-13',
      facts: ['timer 1-2: at 300 1300; sends 13 5'],
    },
    {
      name: 'new-data-delivered',
      clauses: ['rfc8985/7.4.2/new-data'],
      scenario: 'gap 0ms; write 14000; stall segment 5 for 250ms; lose segment 14',
      // Nine ACKs at 450 ms take SRTT to 167.5, and the last leaves one segment: 450 + 335 + 200.
      facts: ['timer 1-2: at 300 984..986; sends 13 14; ssthresh unlimited unlimited'],
    },
    {
      name: 'no-sample',
      clauses: ['rfc8985/7.3/fresh-sample'],
      scenario: 'write 1000; lose segment 1',
      facts: ['timer 1-2: at 1000 2000; sends - | 1'],
    },
    {
      name: 'needless-by-dsack',
      clauses: ['rfc8985/7.4.2/no-loss'],
      scenario: 'options dsack; gap 0ms; write 8000; stall segment 8 for 500ms; write 2000 at 900ms',
      facts: ['all: resends 8; ssthresh unlimited'],
    },
    {
      name: 'needless-by-duplicate',
      clauses: ['rfc8985/7.4.2/no-loss'],
      scenario: 'gap 0ms; write 8000; stall segment 8 for 500ms; write 2000 at 900ms',
      facts: ['all: resends 8; ssthresh unlimited'],
    },
    {
      name: 'no-later-than-the-rto',
      clauses: ['rfc8985/7.2/schedule', 'rfc8985/7.2/pto'],
      scenario: `write 1000; write 1000 at 200ms; write 1000 at 550ms; write 1000 at 700ms; write 1000 at 850ms;
        write 1000 at 1020ms; lose segment 2-6`,
      // Each send moves the probe on, but the RTO has run since 200 ms.
      facts: ['timer 1: at 1200; sends 6'],
    },
    {
      name: 'sack-of-the-probe',
      clauses: ['rfc8985/6.1/transmit', 'rfc8985/7.1/reset'],
      scenario: 'gap 0ms; write 8000; lose segment 7-8; write 2000 at 700ms',
      // RACK knows when the probe left, so 7 is lost at once. The recovery is the only reduction.
      facts: ['retransmission 1-2: at 400 500; sends 8 7', 'ack 8-10: cwnd 2000 2000 3000'],
    },
    {
      name: 'one-probe-at-a-time',
      clauses: ['rfc8985/7.3/one-probe', 'rfc8985/7.3/rearm'],
      scenario: 'gap 0ms; write 8000; lose segment 8-9; write 1000 at 800ms',
      // An ACK that just reaches TLP.end_seq leaves it set.
      facts: ['timer 1-3: at 600 1200 2200; sends 8 | - | 9'],
    },
    {
      name: 'rto-after-a-skipped-probe',
      clauses: ['rfc8985/7.2/pto', 'rfc8985/7.3/rearm'],
      scenario: 'write 1000; write 1000 at 1.5s; lose segment 1-2',
      // The second send puts the probe at the RTO, which has run since 1000 ms.
      facts: ['all: timers 1000 2000 3000'],
    },
    {
      name: 'probe-after-a-probe-of-new-data',
      clauses: ['rfc8985/7.2/schedule'],
      scenario:
        'gap 0ms; write 4000; write 9000 at 500ms; stall ack 5 for 300ms; write 2000 at 3s; lose segment 14-15',
      // SRTT is between 100 and 400 ms, so the next tail is probed before its RTO of a second or more.
      facts: ['segment 13: at 700', 'segment 15 copy 2: at 3200..3800'],
    },
  ],
};
