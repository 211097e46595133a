import type { Examples } from '../example.js';
import { SLOW_START_AFTER_TIMEOUT } from './as-reno.js';

const OVERDUE = 'gap 0ms; write 12000; lose segment 5; delay segment 6-8 by 150ms; lose segment 9-12';
const LATE_PAIR = 'options sack dsack; gap 0ms; write 12000; delay segment 5-6 by 10ms';

// After four ACKs, cwnd is 8 segments, 5 to 12 are in flight, and the RTO is 100 + 4 * 50 ms.
export const linux24: Examples = {
  'linux-2-4': [
    SLOW_START_AFTER_TIMEOUT,
    {
      name: 'rate-halving',
      clauses: ['linux-2-4/3/disorder', 'linux-2-4/3/recovery', 'linux-2-4/3/mark', 'linux-2-4/3/send'],
      scenario: 'gap 0ms; write 40000; lose segment 5; lose segment 8; lose segment 11',
      facts: [
        // In Recovery, in flight is 10 - 3 SACKed - 2 lost, so three segments go.
        'ack 5-7: sends 13 | 14 | 5 8 15; cwnd 8000 8000 8000; ssthresh unlimited unlimited 4000',
        // Every second ACK takes a segment off cwnd. The SACK of 12 marks 11 lost, which makes room for it.
        'ack 8-15: sends 16 | 11 | 17 | - | 18 | - | 19 | -; cwnd 8000 7000 7000 6000 6000 5000 5000 4000',
        'ack 16-20: cwnd 4000 4000 4000 4000 5000',
      ],
    },
    {
      name: 'without-sack',
      clauses: ['linux-2-4/3/in-flight', 'linux-2-4/3/mark'],
      scenario: 'options none; gap 0ms; write 40000; lose segment 5; lose segment 8',
      facts: [
        'ack 5-12: sends 13 | 14 | 5 15 | 16 | - | 17 | - | 18; cwnd 8000 8000 8000 8000 7000 7000 6000 6000',
        // The partial ACK covers two of the 8 duplicates, and marks 8 lost: in flight is 11 - 6 - 1.
        'ack 13-16: sends 8 | 19 | - | 20; cwnd 5000 5000 4000 4000',
      ],
    },
    {
      name: 'burst-and-timer',
      clauses: ['linux-2-4/3/burst', 'linux-2-4/4.1/rearm'],
      scenario: 'gap 0ms; write 8000; lose segment 5; lose retransmission 1',
      // In flight is 3, 2 and 1, and cwnd three more. The timer runs from the fast retransmit at 200 ms.
      facts: ['ack 5-7: cwnd 6000 5000 4000', 'timer 1: at 500'],
    },
    {
      name: 'overdue',
      clauses: ['linux-2-4/4.1/timed-out', 'linux-2-4/3/burst'],
      scenario: OVERDUE,
      // At the partial ACK, 9 to 12 are 350 ms old, which is over the RTO. All are lost, and three may go.
      facts: ['ack 8: at 450; sends 9-11; cwnd 3000'],
    },
    {
      name: 'overdue-without-sack',
      clauses: ['linux-2-4/4.1/timed-out', 'linux-2-4/3/burst'],
      scenario: `options none; ${OVERDUE}`,
      facts: ['ack 8: at 450; sends 9-11; cwnd 3000'],
    },
    {
      name: 'back-to-open',
      clauses: ['linux-2-4/3/open', 'linux-2-4/3/disorder'],
      scenario: 'gap 0ms; write 40000; delay segment 5 by 10ms; delay segment 8-40 by 20ms',
      facts: ['ack 5-7: sends 13 | 14 | 15-16; cwnd 8000 8000 9000'],
    },
    {
      name: 'back-to-open-without-data',
      clauses: ['linux-2-4/3/burst'],
      scenario: 'gap 0ms; write 12000; delay segment 5 by 10ms; delay segment 8-12 by 20ms',
      // Five segments are in flight, so cwnd cannot grow to 9.
      facts: ['ack 7: cwnd 8000'],
    },
    {
      name: 'cwr',
      clauses: ['linux-2-4/4.5/ecn', 'linux-2-4/3/cwr'],
      scenario: 'gap 0ms; write 40000; echo-congestion ack 5',
      facts: [
        // Half of the 7 segments in flight. The first ACK past that flight completes the reduction.
        'ack 5: ssthresh 3500',
        'ack 5-13: sends 13 | 14 | - | 15 | - | 16 | - | 17 | -; cwnd 8000 8000 7000 7000 6000 6000 5000 5000 3500',
      ],
    },
    {
      name: 'loss-in-cwr',
      clauses: ['linux-2-4/3/cwr', 'linux-2-4/3/mark'],
      scenario: 'gap 0ms; write 40000; echo-congestion ack 5; lose segment 8; lose segment 10',
      // The SACK of 11 marks both holes, and leaves 4 in flight. There is no second halving.
      facts: ['ack 8-9: sends 15 | 8 10; cwnd 7000 6000; ssthresh 3500 3500'],
    },
    {
      name: 'loss-in-cwr-without-sack',
      clauses: ['linux-2-4/3/cwr', 'linux-2-4/3/in-flight'],
      scenario: 'options none; gap 0ms; write 40000; echo-congestion ack 5; lose segment 8',
      facts: ['ack 8-10: sends 15 | - | 8 16; cwnd 7000 6000 6000'],
    },
    {
      name: 'burst-in-cwr',
      clauses: ['linux-2-4/3/burst'],
      scenario: 'gap 0ms; write 12000; echo-congestion ack 5; lose ack 6-10',
      facts: ['ack 6: acks 11000; cwnd 4000'],
    },
    {
      name: 'burst-and-timer-from-cwr',
      clauses: ['linux-2-4/3/burst', 'linux-2-4/4.1/rearm'],
      scenario:
        'gap 0ms; write 9000; echo-congestion ack 5; lose segment 6-8; delay segment 9 by 50ms; lose retransmission 1-3',
      // In flight is 4, and then the one retransmission. RTTVAR has fallen to 37.5, so the RTO is 250 ms.
      facts: ['ack 5-6: sends - | 6-8; cwnd 7000 4000', 'timer 1: at 500'],
    },
    {
      name: 'timeout-in-cwr',
      clauses: ['linux-2-4/3/loss'],
      scenario: 'gap 0ms; write 8000; echo-congestion ack 5; lose segment 6-8',
      facts: ['timer 1: sends 6; cwnd 1000', 'ack 6: sends 7-8; cwnd 2000'],
    },
    {
      name: 'new-data-in-loss',
      clauses: ['linux-2-4/3/send'],
      scenario: 'gap 0ms; write 12000; lose segment 1-4',
      // The last lost segment has been resent, and a cwnd of three leaves room for two more.
      facts: ['ack 3: cwnd 3000; sends 5-6'],
    },
  ],
  'linux-2-4-undo': [
    {
      name: 'in-loss',
      clauses: ['linux-2-4/4.2/undo-loss'],
      scenario: 'gap 0ms; write 40000; stall segment 5 for 400ms; lose segment 8',
      facts: [
        'timer 1: sends 5; ssthresh 4000',
        // Twice ssthresh, and new data.
        'ack 5-6: sends 13 | 14-15; cwnd 8000 9000; ssthresh unlimited unlimited',
        // The state is Open again, so a real loss gets its fast retransmit.
        'ack 8-10: resends - | - | 8',
      ],
    },
    {
      name: 'in-recovery',
      clauses: ['linux-2-4/4.2/undo-recovery', 'linux-2-4/4.2/save'],
      scenario: 'gap 0ms; ssthresh 4000; write 40000; delay segment 5 by 10ms; delay segment 9-40 by 20ms',
      // Half of 5 segments, twice that again, and no more halving.
      facts: ['ack 7-9: sends 5 12 | 13 | 14; cwnd 5000 5000 5000; ssthresh 2500 4000 4000'],
    },
    {
      name: 'by-dsack',
      clauses: ['linux-2-4/4.2/undo-dsack'],
      scenario: LATE_PAIR,
      // Two retransmissions take two DSACKs.
      facts: ['all: resends 5 6', 'ack 13-14: ssthresh 4000 unlimited', 'ack 14: cwnd 8000'],
    },
    {
      name: 'not-after-ecn-echo',
      clauses: ['linux-2-4/4.2/save'],
      scenario: `${LATE_PAIR}; echo-congestion ack 6`,
      facts: ['all: resends 5 6; ssthresh 4000'],
    },
  ],
  'linux-2-4-timer': [
    {
      name: 'sudden-drop',
      clauses: ['linux-2-4/4.1/mdev', 'linux-2-4/4.1/rttvar'],
      scenario: 'window 1000; write 4000; delay segment 1 by 300ms; delay segment 3 by 300ms; lose segment 4',
      // Samples of 400, 100 and 400 ms, each a round trip of its own. SRTT is 400, 362.5 and 367.19, and MDEV 200,
      // 200 + 100/32 and 161.72. So the RTO is 1014.06, from 900 ms.
      facts: ['timer 1: at 1914.06..1914.07'],
    },
    {
      name: 'rises-at-once',
      clauses: ['linux-2-4/4.1/rttvar'],
      scenario: 'gap 0ms; write 4000; delay segment 3 by 160ms; lose segment 4',
      // Samples of 100, 100 and 260 ms in one round trip. MDEV is 50, 37.5 and 68.125, and SRTT 120: 260 + 392.5.
      facts: ['timer 1: at 652.5'],
    },
    {
      name: 'holds-for-a-round-trip',
      clauses: ['linux-2-4/4.1/rttvar'],
      scenario: 'gap 0ms; write 3000; lose segment 3',
      // MDEV has fallen to 37.5, but RTTVAR is still 50.
      facts: ['timer 1: at 400'],
    },
  ],
  // A segment arrives 50 ms after it is sent. The first, at 100 ms, starts the estimated gap at 100.
  'quick-ack': [
    {
      name: 'quick-then-adaptive',
      clauses: ['linux-2-4/4.3/quick', 'linux-2-4/4.3/adaptive'],
      scenario:
        'window 4000; ack-delay 500ms; send 0-999 at 50ms; send 1000-1999 at 70ms; send 2000-2999 at 90ms; send 3000-3999 at 190ms; send 4000-4999 at 350ms; send 5000-5999 at 360ms; send 6000-6999 at 370ms',
      // Half the window is two quick ACKs. The estimate goes on 60, 40, 70, 115, 62.5 and 36.25, and a lone
      // segment waits for twice that.
      facts: ['all: replies 1000 2000 3000 4000 6000 7000; replies-at 100 120 220 380 410 492.5'],
    },
    {
      name: 'data-both-ways',
      clauses: ['linux-2-4/4.3/quick', 'linux-2-4/4.3/adaptive'],
      scenario:
        'ack-delay 500ms; send 0-999 at 50ms; peer-data segment 1 times 1; send 1000-1999 at 70ms; send 2000-2999 at 250ms',
      // No more quick ACKs. The estimates are 60 and 120, and twice the second is over the cap of 200 ms.
      facts: ['all: replies-at 100 100 240 500'],
    },
  ],
};
