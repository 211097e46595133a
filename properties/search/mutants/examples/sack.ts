import type { Examples } from '../example.js';

// RFC 9937's figures start from a window of 20 segments, which slow start reaches at ACK 16. So their segment 0 is
// segment 17 here, and the first ACK that they show is ACK 17.
const FIGURE_1 = 'write 60000; lose segment 17';
const FIGURE_2 = 'write 60000; lose segment 17-31';

export const sack: Examples = {
  'sack-recovery': [
    {
      name: 'rfc9937-figure-1',
      clauses: ['rfc6675/5/3', 'rfc6675/5/4.2', 'rfc6675/5/4.3', 'rfc6675/4/next-seg-2', 'rfc6675/5/A'],
      scenario: FIGURE_1,
      facts: [
        'ack 17-19: sends 37 | 38 | 17; cwnd 20000 20000 10000',
        'ack 20-28: sends -',
        'ack 29-38: sends 39 | 40 | 41 | 42 | 43 | 44 | 45 | 46 | 47 | 48',
        // Recovery is over, and ten ACKs of congestion avoidance add a segment.
        'ack 47-48: cwnd 10000 11000',
      ],
    },
    {
      name: 'rfc9937-figure-2',
      clauses: ['rfc6675/4/next-seg-1', 'rfc6675/4/set-pipe', 'rfc6675/5/C'],
      scenario: FIGURE_2,
      facts: ['ack 17-21: sends 37 | 38 | 17-22 | 23 | 24; cwnd 20000 20000 10000 10000 10000'],
    },
    {
      name: 'last-resorts',
      clauses: ['rfc6675/4/next-seg-3', 'rfc6675/4/next-seg-4', 'rfc6675/4/next-seg-5'],
      scenario: 'write 12000; lose segment 5; lose segment 11',
      // With a cwnd of 4, ACK 9 leaves room and no candidate. ACK 10 SACKs above 11, which is rule 3.
      // ACK 11 passes RescueRxt, which is rule 4.
      facts: ['ack 7-11: sends 5 | - | - | 11 | 11', 'all: resends 5 11 11'],
    },
    {
      name: 'small-segments',
      clauses: ['rfc6675/5/1'],
      scenario: 'write 100; write 100; write 100; write 100; lose segment 1',
      facts: ['ack 1-3: sends - | - | 1; cwnd 4000 4000 2000'],
    },
    {
      name: 'one-ack-sacks-three',
      clauses: ['rfc6675/5/2', 'rfc6675/4/is-lost'],
      scenario: 'write 20000; lose segment 5-6; lose ack 5-6',
      // The pipe is 10 to 12 and the copy of 5, which fills the new cwnd.
      facts: ['ack 5-6: sends 5 | 6; cwnd 4000 4000'],
    },
    {
      name: 'one-ack-sacks-two',
      clauses: ['rfc6675/5/3', 'rfc6675/2/duplicate-ack'],
      scenario: 'write 20000; lose segment 5; lose ack 5; duplicate ack 6 times 2',
      // Its copies SACK nothing new, so they are no duplicates.
      facts: ['ack 5-8: sends 13 14 | - | - | 5'],
    },
    {
      name: 'count-starts-again',
      clauses: ['rfc6675/5/dupacks'],
      scenario: 'write 30000; delay segment 5 by 2.5ms; delay segment 9 by 1.5ms',
      facts: ['ack 5-9: sends 13 | 14 | 15 16 | 17 18 | 19', 'all: resends -'],
    },
    {
      name: 'sacks-after-timeout',
      clauses: ['rfc6675/5.1/timeout'],
      scenario:
        'gap 0ms; write 12000; lose segment 5; stall segment 6 for 1.1s; write 20000 at 1.5s; lose segment 15',
      // No recovery starts until ACK 12 reaches RecoveryPoint. Then one can.
      facts: ['ack 5-11: sends -', 'ack 12-14: cwnd 2000 3000 4000', 'ack 15-17: sends 19 | 20 | 15'],
    },
    {
      name: 'advance-with-sack',
      clauses: ['rfc6675/5/3'],
      scenario: 'write 20000; lose segment 6; lose ack 5',
      // It counts for slow start too, and leaves a pipe of 6.
      facts: ['ack 5: cwnd 9000; sends 13-15'],
    },
    {
      name: 'copy-of-an-ack',
      clauses: ['rfc6675/5/dupacks'],
      scenario: 'write 100; write 100; write 100; write 100; lose segment 1; duplicate ack 2 times 1',
      // The copy neither counts nor resets the count.
      facts: ['ack 1-4: sends - | - | - | 1'],
    },
  ],
  prr: [
    {
      name: 'rfc9937-figure-1',
      clauses: [
        'rfc9937/6.1/initialize',
        'rfc9937/6.2/proportional',
        'rfc9937/6.3/count',
        'rfc9937/6.4/complete',
      ],
      scenario: FIGURE_1,
      facts: [
        'ack 19-26: cwnd 19000 18000 18000 17000 17000 16000 16000 15000; sends 17 | - | 39 | - | 40 | - | 41 | -',
        'ack 27-34: cwnd 15000 14000 14000 13000 13000 12000 12000 11000; sends 42 | - | 43 | - | 44 | - | 45 | -',
        // At inflight = ssthresh the code of 6.2 sends nothing, so segment 46 leaves one ACK later than in the figure.
        'ack 35-38: cwnd 10000 10000 10000 10000; sends - | 46 | 47 | 48',
      ],
    },
    {
      name: 'rfc9937-figure-2',
      clauses: ['rfc9937/6.2/conservative', 'rfc9937/6.2/safe-ack'],
      scenario: FIGURE_2,
      facts: [
        'ack 19-23: cwnd 5000 5000 5000 5000 5000; sends 17 | 18 | 19 | 20 | 21',
        // Once SND.UNA advances, each ACK adds a segment, up to ssthresh.
        'ack 24-29: cwnd 6000 7000 8000 9000 10000 10000; sends 22 23 | 24 25 | 26 27 | 28 29 | 30 31 | 39',
      ],
    },
    {
      name: 'forced-retransmission',
      clauses: ['rfc9937/6.2/force'],
      scenario: 'write 6000; lose segment 1',
      // inflight is ssthresh already, so SndCnt would be 0.
      facts: ['ack 3: ssthresh 2000; cwnd 3000; sends 1'],
    },
    {
      name: 'nothing-delivered',
      clauses: ['rfc9937/6.2/nothing-delivered'],
      scenario: 'write 7000; lose segment 2-4; duplicate ack 6 times 1',
      // ssthresh is 2500. ACK 7 is a copy, and changes nothing.
      facts: ['ack 4-7: cwnd 1000 2000 2500 2500'],
    },
    {
      name: 'advance-with-further-loss',
      clauses: ['rfc9937/6.2/safe-ack'],
      scenario: `${FIGURE_2}; lose segment 35; lose ack 21-22`,
      // ACK 21 delivers 3 segments and shows that 35 is lost. With 1 in flight, it earns no extra one.
      facts: ['ack 21: cwnd 4000; sends 19-21'],
    },
  ],
  'tcp-ncr': [
    {
      name: 'careful',
      clauses: [
        'rfc4653/3.1/I.3',
        'rfc4653/3.3/E.2',
        'rfc4653/3.3/E.4',
        'rfc4653/3.3/E.6',
        'rfc4653/3.4/reduce',
      ],
      scenario: 'write 60000; lose segment 5',
      // DupThresh is 2/3 of 9, 10 and then 11 segments. IsLost() wants more than 7.33 - 1 of them SACKed.
      facts: ['ack 5-11: sends 13 | - | 14 | - | 15 | - | 5', 'ack 11: ssthresh 4000; cwnd 4000'],
    },
    {
      name: 'aggressive',
      clauses: ['rfc4653/3/variant'],
      scenario: 'profile tcp-ncr[variant=aggressive]; write 60000; lose segment 5',
      // Half of 13 segments is 6.5, and the sixth SACK is more than 6.5 - 1.
      facts: ['ack 5-10: sends 13 | 14 | 15 | 16 | 17 | 5', 'ack 10: ssthresh 4000'],
    },
    {
      name: 'hole-fills',
      clauses: ['rfc4653/3.2/T.1', 'rfc4653/3.2/T.2', 'rfc4653/3.1/I.2'],
      scenario: 'write 60000; delay segment 5 by 4.5ms; lose segment 13',
      facts: [
        // min(5000 + SMSS, 8000), and slow start back to FlightSizePrev.
        'ack 9-11: cwnd 6000 7000 8000; ssthresh 8000 8000 8000; sends 15 | 16 17 | 18 19',
        // The next hole starts afresh, with a flight of 13 to 20.
        'ack 13-19: sends 21 | - | 22 | - | 23 | - | 13',
      ],
    },
    {
      name: 'another-hole',
      clauses: ['rfc4653/3.2/T.4'],
      scenario: 'write 60000; delay segment 5 by 4.5ms; lose segment 8',
      facts: ['ack 9: cwnd 8000; ssthresh 8000; sends 15 16', 'all: resends 8; ssthresh 4000'],
    },
    {
      name: 'one-ack-sacks-three',
      clauses: ['rfc4653/3.1/I.3', 'rfc4653/3.3/E.2'],
      scenario: 'write 60000; lose segment 5; lose ack 5-6',
      // DupThresh is 5.33 at once. pipe + Skipped goes 5, 7, 9 against a bound of 7.
      facts: ['ack 5: sends 13 14'],
    },
    {
      name: 'second-hole-is-lost',
      clauses: ['rfc4653/3.2/T.4', 'rfc4653/3.4/reduce'],
      scenario: 'write 12000; delay segment 5 by 4.5ms; lose segment 6; lose ack 8',
      // The flight is now 7, so four SACKs are more than 4.67 - 1. It is still FlightSizePrev that is halved.
      facts: ['ack 8: acks 5000; sends 6; ssthresh 4000'],
    },
    {
      name: 'hole-after-recovery',
      clauses: ['rfc4653/3.1/enter'],
      scenario: 'write 60000; lose segment 5; lose segment 16',
      // ACK 15 ends the recovery with no SACK, and leaves a flight of 4.
      facts: ['ack 16-18: sends 20 | - | 16'],
    },
    {
      name: 'sacks-outlast-recovery',
      clauses: ['rfc4653/3.4/hold', 'rfc4653/3.1/enter'],
      scenario: 'write 60000; lose segment 5; lose segment 16; delay retransmission 1 by 100ms',
      // No ACK without a SACK has come, so the third SACK suffices.
      facts: ['ack 17-18: acks 15000 15000; resends - | 16'],
    },
    {
      name: 'stays-standard',
      clauses: ['rfc4653/3.1/enter'],
      scenario: 'write 60000; lose segment 5; lose segment 16; delay retransmission 1 by 97ms',
      facts: ['ack 17: sends 20 21', 'ack 16-18: acks 15000 15000 15000; resends - | - | 16'],
    },
    {
      name: 'hole-fills-with-cwnd-full',
      clauses: ['rfc4653/3.2/T.4', 'rfc4653/3.3/E.2'],
      scenario: 'write 6000; delay segment 2 by 1s; delay segment 1 by 100ms',
      // cwnd has no room in step T.3, but pipe is two segments under FlightSizePrev.
      facts: ['ack 3: cwnd 4000; sends 6'],
    },
    {
      name: 'patient-again',
      clauses: ['rfc4653/3.1/enter'],
      scenario:
        'write 17000; lose segment 4; lose segment 14; lose segment 10; write 90000 at 900ms; delay segment 74 by 4ms',
      // An ACK without SACKs has ended the usual threshold, so three duplicates resend nothing.
      facts: ['all: resends 4 10 14'],
    },
  ],
};
