import type { Examples } from '../example.js';

// C is 0.4, beta 0.7, and alpha 3 (1 - beta) / (1 + beta) = 0.529. A range allows for rounding to bytes.

/** A loss at a cwnd of 16. ACK 30 ends the recovery, ACKs 31 to 38 come with it, and ACK 39 a round later. */
const LOSS = 'gap 0ms; rtt 400ms; write 200000; lose segment 13';

export const cubic: Examples = {
  cubic: [
    {
      name: 'no-loss',
      clauses: ['rfc9438/4.10/no-loss', 'rfc9438/4.3/alpha', 'rfc9438/4.5/convex', 'rfc9438/4.2/target'],
      scenario: 'profile cubic+rto[initialRtoUs=3000000]; gap 0ms; rtt 2s; ssthresh 4000; write 30000',
      facts: [
        // W_est is at cwnd_prior already, so each ACK adds SMSS / cwnd segments.
        'ack 1-4: cwnd 4250 4485 4708 4920',
        // W_cubic(2 + 2) = 29600 is held to 1.5 cwnd, so each adds half a segment.
        'ack 5-8: cwnd 5420 5920 6420 6920',
      ],
    },
    {
      name: 'concave',
      clauses: [
        'rfc9438/4.6/reduce',
        'rfc9438/4.2/epoch',
        'rfc9438/4.3/reno-friendly',
        'rfc9438/4.4/concave',
      ],
      scenario: `profile cubic+sack-recovery; ${LOSS}`,
      facts: [
        'ack 15: ssthresh 11200',
        // At t = 0 the curve is below W_est, which gains 529 / 11.2.
        'ack 30-32: cwnd 11200 11247 11294',
        // K = cbrt(4.8 / 0.4) = 2.289, so W_cubic(0.4 + 0.4) = 14678, and (14678 - 11572) / 11.572 = 268.
        'ack 38-40: cwnd 11572 11840 12079..12080',
      ],
    },
    {
      name: 'fast-convergence',
      clauses: ['rfc9438/4.7/fast-convergence'],
      scenario: `profile cubic+sack-recovery; ${LOSS}; lose segment 31`,
      // W_max = 0.85 * 11200 = 9520 and K = 1.657, so W_cubic(0.8) = 9268, and (9268 - 7768) / 7.768 = 193.
      facts: ['ack 33: ssthresh 7699..7700', 'ack 43-45: cwnd 7699..7700 7767..7768 7960..7961'],
    },
    {
      name: 'undo',
      clauses: ['rfc9438/4.9.2/undo'],
      scenario: `profile cubic+sack-recovery+eifel; ${LOSS}; delay segment 39 by 20ms`,
      // The old curve goes on from its epoch: W_cubic(0.8 + 0.4) = 15483, and (15483 - 11572) / 11.572 = 338.
      facts: ['ack 49-50: cwnd 11572 11909..11911'],
    },
    {
      name: 'timeout',
      clauses: ['rfc9438/4.8/timeout', 'rfc5681/3.1/hold-ssthresh'],
      scenario: 'gap 0ms; write 60000; lose segment 5-12; lose retransmission 1-2',
      // Slow start ends at 6000, below the cwnd_prior of 8000: W_est gains 529 / 6.
      facts: ['timer 1-3: ssthresh 5600 5600 5600; cwnd 1000 1000 1000', 'ack 8-10: cwnd 5000 6000 6088'],
    },
    {
      name: 'application-limited',
      clauses: ['rfc9438/5.8/application-limited', 'rfc5681/4.1/restart'],
      scenario: 'profile cubic[initialWindow=10]; write 2000; write 20000 at 500ms; write 20000 at 3s',
      facts: ['open: cwnd 10000', 'ack 1-3: cwnd 10000 10000 11000', 'write 3: cwnd 10000'],
    },
    {
      name: 'duplicates-between-timeouts',
      clauses: ['rfc5681/3.1/hold-ssthresh'],
      scenario: 'write 12000; lose segment 5; stall segment 6 for 1.1s; lose retransmission 1',
      facts: ['timer 1-2: ssthresh 5600 5600'],
    },
    {
      name: 'limited-after-idling',
      clauses: ['rfc9438/5.8/application-limited'],
      scenario: 'write 1000; write 20000 at 3s',
      facts: ['ack 1-2: cwnd 4000 5000'],
    },
    {
      name: 'clock-stands-still',
      clauses: ['rfc9438/5.8/application-limited'],
      scenario: 'gap 0ms; rtt 700ms; ssthresh 4000; write 8000; write 20000 at 1650ms',
      // Without the pause t is 1.4 at ACK 9, where the curve (5098) is still below W_est.
      facts: ['ack 5-9: cwnd 5123 5123 5123 5123 5319'],
    },
    {
      name: 'no-undo-on-ecn-echo',
      clauses: ['rfc9438/4.9.2/undo'],
      scenario: `profile cubic+sack-recovery+eifel; ${LOSS}; delay segment 39 by 20ms; echo-congestion ack 49`,
      // W_max stays 0.85 * 11572 = 9836, so K = 1.748, W_cubic(0.8) = 9495, and (9495 - 8169) / 8.169 = 162.
      facts: ['ack 57-58: cwnd 8167..8169 8328..8334'],
    },
    {
      name: 'idle-with-a-small-window',
      clauses: ['rfc9438/5.8/application-limited'],
      scenario: 'write 1000; lose segment 1; write 2000 at 1.2s; write 20000 at 5s',
      // The restart leaves cwnd as it is. t is 0.1 at ACK 4, so W_est leads: 529 / 2, and 529 / 2.264.
      facts: ['ack 1-4: cwnd 2000 2264 2264 2498'],
    },
    {
      name: 'fast-retransmit-between-timeouts',
      clauses: ['rfc9438/4.6/reduce', 'rfc5681/3.1/hold-ssthresh'],
      scenario:
        'profile reno+cubic; write 28000; lose segment 13; stall segment 14 for 1.1s; lose retransmission 1-2',
      // 0.7 of the 16 segments, 0.7 of that, and then no more.
      facts: ['timer 1-2: ssthresh 11200 7839..7840; cwnd 1000 1000'],
    },
  ],
};
