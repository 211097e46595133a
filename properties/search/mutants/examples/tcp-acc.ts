import type { Examples } from '../example.js';
import { GROWTH, REPEATED_TIMEOUT, RESTART_IN_AVOIDANCE } from './as-reno.js';

// By equation 13 an ACK adds sqrt(W^2 + 2 / P_loss) / W - 1 segments, which shows P_loss where delta does not cap it.

/** Segment 5 is missing at 220 ms, when the latest round trip, 120 ms, is the largest: the queue is long. */
const LONG_QUEUE = 'profile tcp-acc[delta=100]; gap 0ms; write 8000; delay segment 6-8 by 20ms';

/** Later, a timeout that follows a queueing delay of 0.503 of the largest, and then one more. */
const TWO_TIMEOUTS =
  'write 2000 at 2s; delay segment 10 by 10060us; lose segment 11; write 4000 at 3.5s; lose segment 15';

export const tcpAcc: Examples = {
  'tcp-acc': [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    REPEATED_TIMEOUT,
    {
      name: 'random-losses',
      clauses: ['tcp-acc/4.3/eq7', 'tcp-acc/4.3/eq9', 'tcp-acc/4.3/eq13', 'tcp-acc/4.3/eq14'],
      scenario:
        'window 1000; ssthresh 4000; write 4000; lose segment 3; lose retransmission 1; write 1000 at 4.3s; write 4000 at 4.5s; lose segment 6',
      facts: [
        // Periods with 1 loss in 3 packets, and 1 in 1: P_loss is 1/24, then 31/192. At W = 2 an ACK adds 1.024.
        'ack 3-4: cwnd 2000 3024',
        // One without loss: 0.1413. At W = 3.024 an ACK adds 0.596.
        'ack 5: cwnd 3620',
        // No queue was ever seen, so P_f = P_loss and nothing is taken off.
        'timer 3: cwnd 1000; ssthresh 3620',
        // 1 in 2: 0.1861. At W = 4 an ACK adds 0.293.
        'ack 6-9: cwnd 2000 3000 4000 4293',
      ],
    },
    {
      name: 'late-segment',
      clauses: ['tcp-acc/4.1/eq1', 'tcp-acc/4.1/eq2', 'tcp-acc/4.3/classify'],
      scenario: `${LONG_QUEUE}; delay segment 5 by 30ms; write 1000 at 500ms; ${TWO_TIMEOUTS}`,
      facts: [
        'ack 7: sends 5; ssthresh 4000',
        // Its ACK comes 10 ms later. Of 10 packets, P_loss = P_o = P_ooo = 1/80. At W = 4 an ACK adds 2.316.
        'timer 1: ssthresh 6316',
        // 0.503 is under (1 + 1/80) / 2, so that loss was random, and again nothing is taken off.
        'timer 2: ssthresh 5000',
      ],
    },
    {
      name: 'congestion',
      clauses: ['tcp-acc/4.3/eq8', 'tcp-acc/4.3/eq9', 'tcp-acc/4.3/classify'],
      scenario: `${LONG_QUEUE}; lose segment 5; duplicate segment 8 times 1; write 1000 at 250ms; ${TWO_TIMEOUTS}`,
      facts: [
        // P_loss = P_ooo = 1/80 as above, but P_f = 0: half of 6316.
        'timer 1: ssthresh 3158',
        // 1 random loss in 2 packets: P_loss = 47/640 and P_f = 40/640. cwnd grows to 4644, and keeps 87/94.
        'timer 2: ssthresh 4298',
      ],
    },
    {
      name: 'lost-retransmission',
      clauses: ['tcp-acc/4.3/eq7', 'tcp-acc/4.3/eq9', 'tcp-acc/4.3/classify'],
      scenario: `${LONG_QUEUE}; lose segment 5; lose retransmission 1; write 1000 at 300ms; write 2000 at 1.5s; lose segment 11; write 4000 at 3s`,
      facts: [
        // Segment 9 has found the queue empty, so of two losses in 10 packets the second is random.
        'timer 1: ssthresh 2000',
        // P_loss = 1/40. At W = 2 an ACK adds 3.582, and a loss keeps 3/4.
        '1600ms: cwnd 5582',
        'timer 2: ssthresh 4186',
        // 1 loss in 3 packets: P_loss = 0.06354. Slow start ends at W = 5, where an ACK adds 0.503.
        'all: cwnd 5503',
      ],
    },
    {
      name: 'timeout-of-the-next-segment',
      clauses: ['tcp-acc/4.3/eq9'],
      scenario: 'gap 0ms; write 12000; lose segment 5-12; lose segment 6-7 copy 2',
      // Half of 8000 while there is no rate. Then the one loss so far was random, and all of 2000 is kept.
      facts: ['timer 1-2: ssthresh 4000 2000'],
    },
    {
      name: 'fast-retransmit-without-a-rate',
      clauses: ['tcp-acc/4.3/no-loss'],
      scenario: 'gap 0ms; ssthresh 4000; write 12000; lose segment 3',
      // The two ACKs from before the loss earn nothing after it.
      facts: ['ack 8-10: cwnd 2000 2000 3000'],
    },
    {
      name: 'timeout-without-a-rate',
      clauses: ['tcp-acc/4.3/no-loss'],
      scenario: 'profile tcp-acc[periodUs=10000000]; window 1000; ssthresh 4000; write 5000; lose segment 3',
      facts: ['ack 3-5: cwnd 2000 2000 3000'],
    },
    {
      name: 'rsrtt',
      clauses: ['tcp-acc/4.2/eq4', 'tcp-acc/4.2/eq5'],
      scenario:
        'profile tcp-acc+rto[minRtoUs=100000]; gap 0ms; write 4000; delay segment 2 by 10ms; delay segment 3 by 8ms; delay segment 4 by 5ms; peer-data segment 4 times 1; write 1000 at 200ms; lose segment 5',
      // The peer's own data, between the duplicates, does not end their run.
      // Both duplicates use segment 4's 105 ms: rtt_last is 112 and 119.47, and then the sample, 110.
      // RSRTT goes from 100 to 101.5, 103.75 and 104.53. RTTVAR is 50 + (10 - 50) / 8, so the RTO is 284.53.
      facts: ['timer 1: at 484.52..484.54'],
    },
  ],
};
