import type { Example, Examples } from '../example.js';

/** 5 to 12 leave at 100 ms, the timer fires at 1100, and their ACKs come at 1400. */
const SPIKE = 'gap 0ms; write 30000; stall segment 5 for 1.2s';

/** What sections 2.1 and 3.1 of RFC 5682 have alike. */
function alike(section: '2.1' | '3.1'): Example[] {
  return [
    {
      name: 'spike',
      clauses: [`rfc5682/${section}/2b`, `rfc5682/${section}/3b`],
      scenario: `${SPIKE}; update-window segment 5 times 1`,
      // ACK 6 is a window update. Then cwnd = FlightSize + bytes_acked = 8000 + 1000.
      facts: [
        'ack 5-7: sends 13 14 | - | 15; cwnd 2000 2000 9000; ssthresh 4000 4000 unlimited',
        'all: resends 5',
      ],
    },
    {
      name: 'two-timeouts',
      clauses: [`rfc5682/${section}/restart`],
      scenario: 'gap 0ms; write 30000; update-window segment 4 times 1; stall ack 5 for 3.5s',
      // The first ACK to come is a window update, which is waited out.
      facts: ['timer 1-2: at 1100 3100', 'ack 5-7: sends - | 13 14 | 15'],
    },
    {
      name: 'lost-flight',
      clauses: [`rfc5682/${section}/3a`],
      scenario: 'gap 0ms; write 30000; lose segment 5-12',
      facts: ['ack 5-8: sends 13 14 | 6-8 | - | 9 10; cwnd 2000 3000 3000 4000'],
    },
    {
      name: 'bare-duplicate',
      clauses: [`rfc5682/${section}/3a`],
      scenario: `${SPIKE}; duplicate segment 5 times 1`,
      facts: ['ack 6-7: sends 6-8 | 9 10; cwnd 3000 4000'],
    },
    {
      name: 'no-new-data',
      clauses: [`rfc5682/${section}/2b-no-data`],
      scenario: 'gap 0ms; window 8000; write 30000; pause-reading segment 5 for 1s; stall segment 5 for 1.2s',
      facts: ['ack 5-6: sends 6 7 | 8 9; ssthresh 4000 4000'],
    },
    {
      name: 'covers-recover',
      clauses: [`rfc5682/${section}/2a`],
      scenario: 'gap 0ms; write 30000; lose ack 5-12; stall segment 15 for 2s',
      facts: [
        'ack 5-7: sends 13 14 | 15 16 | 17 18; ssthresh 4000 4000 4000',
        // The next timeout is tested anew.
        'ack 8-9: sends 19 20 | 21; ssthresh 2000 4000',
      ],
    },
    {
      name: 'timeout-in-step-3',
      clauses: [`rfc5682/${section}/1`],
      scenario: 'gap 0ms; write 30000; lose segment 5-14; lose segment 7 copy 2; lose segment 8 copy 2',
      // Already in RTO recovery, the second and the third timeout go back in slow start.
      facts: ['timer 2-3: sends 6 7', 'ack 6-7: sends 7 8 | 8 9'],
    },
    {
      name: 'after-a-real-loss',
      clauses: [`rfc5682/${section}/1`],
      scenario: 'gap 0ms; write 15000; lose segment 5-12; write 20000 at 3s; stall segment 16 for 1.2s',
      // That recovery is over, so the next timeout is tested.
      facts: ['3s-9s: timers 4000; resends 16'],
    },
    {
      name: 'new-data-waits',
      clauses: [`rfc5682/${section}/2b`],
      scenario: 'write 100; lose segment 1; write 500 at 1050ms',
      // It would fit into the loss window, but nothing new leaves before the first ACK.
      facts: ['write 2: sends -'],
    },
  ];
}

export const fRto: Examples = {
  'f-rto': [
    ...alike('2.1'),
    {
      name: 'duplicate-first',
      clauses: ['rfc5682/2.1/2a'],
      scenario: 'gap 0ms; write 30000; lose segment 5; stall segment 6 for 1.1s; lose segment 12',
      facts: ['ack 11: acks 11000; sends 12 13'],
    },
    {
      name: 'half-acknowledged',
      clauses: ['rfc5682/2.1/2a'],
      scenario: `${SPIKE}; divide ack 5 into 2`,
      facts: ['ack 5-6: sends 6 | 7; cwnd 1500 2000'],
    },
    {
      name: 'in-sack-recovery',
      clauses: ['rfc5682/2.1/other-recovery'],
      scenario:
        'profile f-rto+sack-recovery; gap 0ms; write 30000; lose segment 5; lose segment 9-14; lose retransmission 1',
      facts: ['ack 8: acks 8000; sends 9 10'],
    },
    {
      name: 'one-ack-ends-recovery',
      clauses: ['rfc5682/2.1/1'],
      scenario:
        'gap 0ms; write 6000; lose segment 5; stall segment 6 for 1.1s; write 1000 at 1.5s; write 20000 at 3s; stall segment 8 for 1.2s',
      facts: ['3s-9s: timers 4000; resends 8'],
    },
  ],
  'f-rto-sack': [
    ...alike('3.1'),
    {
      name: 'reordered-behind-the-spike',
      clauses: ['rfc5682/3.1/3b'],
      scenario: `${SPIKE}; delay segment 6 by 10ms`,
      facts: ['ack 6: sack 6000:7000; ssthresh unlimited; resends -'],
    },
    {
      name: 'duplicates-first',
      clauses: ['rfc5682/3.1/2'],
      scenario: 'gap 0ms; write 30000; lose segment 5; stall segment 6 for 1.1s; lose segment 12',
      facts: ['ack 5-10: sends -', 'ack 11: acks 11000; sends 13 14'],
    },
    {
      name: 'in-recovery',
      clauses: ['rfc5682/3.1/1'],
      scenario: 'gap 0ms; write 30000; lose segment 5; lose segment 9-14; lose retransmission 1',
      facts: ['ack 7: sends 5', 'ack 8: acks 8000; sends 9 10'],
    },
    {
      name: 'ack-beyond-recovery-point',
      clauses: ['rfc5682/3.1/3a'],
      scenario: `${SPIKE}; lose ack 6-13; stall segment 15 for 2.5s`,
      // Going back resends 14. The recovery is over, so the next timeout is tested.
      facts: ['ack 6: acks 13000; cwnd 3000', 'all: resends 5 14 15'],
    },
    {
      name: 'undone-on-the-second-ack',
      clauses: ['rfc5682/3.1/3b', 'rfc4015/3.1/8'],
      scenario:
        'profile f-rto-sack+dsack-undo; ack-delay 200ms; write 17000; delay segment 9-11 by 1s; delay segment 12-16 by 1.2s',
      // The DSACK gives the window back first. The verdict that follows must still end the going back.
      facts: ['all: resends 9'],
    },
  ],
};
