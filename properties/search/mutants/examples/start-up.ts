import type { Examples } from '../example.js';
import { REPEATED_TIMEOUT } from './as-reno.js';

export const startUp: Examples = {
  // Rates are bytes a millisecond, and RTTmin and SRTT are 100 ms.
  // After a step of t ms, ERE = ((200 - t) ERE + t (sample + the sample before)) / (200 + t).
  astart: [
    {
      name: 'follows-the-flights',
      clauses: ['astart/IV/raise', 'astart/II.B/filter'],
      scenario: 'gap 0ms; ssthresh 4000; write 30000',
      // Flights of 4, 5, 6 and 7 segments are samples of 40 to 70: ERE is 13.33, 34.44, 48.15 and 59.38.
      facts: ['300ms: ssthresh 4000', '400ms: ssthresh 4814', '500ms: ssthresh 5938'],
    },
    {
      name: 'packet-pairs',
      clauses: ['astart/II.B/interval', 'astart/IV/raise'],
      // The coarse clock makes every round trip 100 ms. The peer's own data, at 153 ms, is no sample.
      scenario:
        'options timestamps; tick 100ms; ssthresh 2000; write 5000; peer-data segment 4 times 1; delay ack 5 by 50ms',
      facts: [
        // Three samples of 1000, at steps of 1 ms: 4.98, 14.88, 24.68.
        'ack 3-5: ssthresh 2000 2467 2467',
        // RE = (103 * 24.68 + 97 * 1040) / 297 is over cwnd / RTTmin. So T is below zero, and the sample is the
        // last pair, 1000/97: ERE = (103 * 24.68 + 97 * 1010.31) / 297 = 338.52.
        'ack 6: ssthresh 33852',
      ],
    },
    {
      name: 'again-after-a-timeout',
      clauses: ['astart/III.A/ssthresh', 'astart/IV/leave', 'astart/IV/timeout'],
      scenario: 'gap 0ms; write 28000; lose segment 13; lose retransmission 1',
      facts: [
        'ack 14-15: ssthresh 32000 8000',
        'timer 1: at 1200; ssthresh 4000',
        // A step of a second leaves only the last two samples: (80 + 15000/1000) / 2.
        'ack 28: ssthresh 4750',
      ],
    },
  ],
  hoe: [
    {
      name: 'least-squares',
      clauses: ['astart/III.C/hoe'],
      scenario: 'gap 10ms; write 3000; delay segment 3 by 10ms',
      // The line through (0, 0), (10, 1000) and (30, 2000) has a slope of 450/7 bytes a millisecond.
      facts: ['ack 2-3: ssthresh unlimited 6428'],
    },
  ],
  // The difference is cwnd (1 - 100 ms / RTT), in segments. With `gap 0ms` a round is a flight; with
  // `window 1000` it is one ACK. The ACK that ends a round gives its sample to the next.
  vegas: [
    REPEATED_TIMEOUT,
    {
      name: 'slow-start',
      clauses: ['astart/III.D/doubling', 'astart/III.D/exit'],
      scenario: 'gap 0ms; write 70000; delay segment 21-36 by 14ms',
      facts: [
        'ack 1-5: cwnd 5000 6000 7000 8000 8000',
        'ack 12-13: cwnd 8000 9000',
        'ack 20-21: cwnd 16000 16000',
        // 16 * 14/114 rounds to 2, which is over 1. An eighth goes.
        'ack 36-37: cwnd 16000 14000; ssthresh unlimited 14000',
        // The next round finds no queue, so the one after it adds a segment.
        'ack 65-66: cwnd 14000 15000',
      ],
    },
    {
      name: 'avoidance',
      clauses: ['astart/III.D/avoidance', 'astart/III.D/difference'],
      scenario: 'gap 0ms; ssthresh 4000; write 70000; delay segment 20-70 by 150ms',
      facts: [
        // With no queue, each round from the second on adds a segment.
        'ack 7-8: cwnd 4000 5000',
        'ack 12-13: cwnd 5000 6000',
        'ack 18-19: cwnd 6000 7000',
        'ack 25-26: cwnd 7000 8000',
        // At 250 ms, 8 * 0.6, 7 * 0.6 and 6 * 0.6 each round to over 3.
        'ack 27: cwnd 7000',
        'ack 34-35: cwnd 7000 6000',
        'ack 41-42: cwnd 6000 5000',
        // 5 * 0.6 is not over 3.
        'ack 70: cwnd 5000',
      ],
    },
    {
      name: 'between-the-thresholds',
      clauses: ['astart/III.D/avoidance'],
      scenario: 'window 1000; ssthresh 4000; write 6000; delay segment 2 by 100ms',
      // At ACK 3 the difference is 4 * 0.5. So the four ACKs that add a segment are 2, 4, 5 and 6.
      facts: ['ack 5-6: cwnd 4000 5000'],
    },
    {
      name: 'decrease-and-restart',
      clauses: ['astart/III.D/avoidance', 'rfc5681/4.1/restart'],
      scenario: 'window 1000; ssthresh 5000; write 13000; delay segment 5 by 300ms; write 4000 at 5s',
      facts: [
        // 5 * 0.75 rounds to 4. ssthresh follows cwnd down, and the next segment takes a whole window of ACKs.
        'ack 5-10: cwnd 5000 4000 4000 4000 4000 5000; ssthresh 5000 4000 4000 4000 4000 4000',
        // So it does after the pause.
        'ack 13-17: cwnd 5000 4000 4000 4000 5000',
      ],
    },
    {
      name: 'restart-below-ssthresh',
      clauses: ['astart/III.D/doubling', 'rfc5681/4.1/restart'],
      scenario: 'window 1000; ssthresh 6000; write 5000; write 4000 at 3s',
      // Slow start grows in every other round, before the pause and after it.
      facts: ['ack 1-9: cwnd 5000 5000 6000 6000 6000 4000 5000 5000 6000'],
    },
    {
      name: 'timeout',
      clauses: ['rfc5681/3.1/loss-window', 'astart/III.D/doubling'],
      scenario: 'window 1000; ssthresh 4000; write 8000; lose segment 4',
      // A round doubles, one holds, one finds ssthresh reached, and then two ACKs add a segment.
      facts: ['timer 1: cwnd 1000; ssthresh 2000', 'ack 4-8: cwnd 2000 2000 2000 2000 3000'],
    },
    {
      name: 'loss-in-avoidance',
      clauses: ['rfc5681/3.2/2', 'astart/III.D/avoidance'],
      scenario: 'gap 0ms; ssthresh 4000; write 20000; lose segment 7',
      // Half of 4 segments. The two ACKs from before the loss earn nothing after it.
      facts: ['ack 9: ssthresh 2000', 'ack 10-12: cwnd 2000 2000 3000'],
    },
    {
      name: 'loss-in-slow-start',
      clauses: ['rfc5681/3.2/2', 'astart/III.D/difference'],
      scenario:
        'gap 0ms; write 30000; lose segment 5; delay segment 2-4 by 400ms; delay segment 6-12 by 400ms',
      // Half of 8 segments. The samples of 500 ms belong to the round before the loss, so the next one grows.
      facts: ['ack 7: ssthresh 4000', 'ack 12-16: cwnd 4000 4000 4000 4000 5000'],
    },
    {
      name: 'fast-retransmit-between-timeouts',
      clauses: ['rfc5681/4.3/two-signals'],
      scenario:
        'profile reno+vegas; write 12000; lose segment 5; stall segment 6 for 1.1s; lose retransmission 1-2',
      // Half of the 8 segments, and half of that.
      facts: ['timer 1-2: ssthresh 4000 2000; cwnd 1000 1000'],
    },
  ],
};
