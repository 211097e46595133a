import type { Examples } from '../example.js';

// A segment is 1,000 bytes, the first window 4 segments, and the round trip 100 ms. So slow start sends 1 to 4 at
// 0 ms, 5 to 12 at 100 ms and 13 to 28 at 200 ms. With `gap 0ms`, a flight's ACKs all come at one instant.

export const reno: Examples = {
  reno: [
    {
      name: 'one-loss',
      clauses: ['rfc5681/3.2/2', 'rfc5681/3.2/3', 'rfc5681/3.2/4', 'rfc5681/3.2/5', 'rfc5681/3.2/6'],
      scenario: 'write 30000; lose segment 5; lose segment 17',
      facts: [
        'ack 1-4: sends 5-12; cwnd 5000 6000 7000 8000',
        // The third duplicate: ssthresh = 8000 / 2, and cwnd = ssthresh + 3 SMSS.
        'ack 5-7: sends - | - | 5; cwnd 8000 8000 7000; ssthresh unlimited unlimited 4000',
        // Each further one adds a segment, and data leaves once cwnd is past the flight of 8.
        'ack 8-11: sends - | 13 | 14 | 15; cwnd 8000 9000 10000 11000',
        // The ACK of the retransmission deflates to ssthresh, with 3 in flight.
        'ack 12: sends 16; cwnd 4000',
        // A round later the flight is 5, and a new loss halves that.
        'ack 19: sends 17; ssthresh 2500; cwnd 5500',
      ],
    },
    {
      name: 'window-update',
      clauses: ['rfc5681/2/duplicate-ack'],
      scenario: 'write 20000; lose segment 5; update-window segment 9 times 1',
      // ACK 9 changes the window, so it neither inflates nor ends the recovery.
      facts: ['ack 7-10: cwnd 7000 8000 8000 9000'],
    },
    {
      name: 'timeout-in-recovery',
      clauses: ['rfc5681/3.1/loss-window', 'rfc5681/4.3/two-signals'],
      scenario: 'write 28000; lose segment 13; lose retransmission 1',
      // 16 segments are halved twice. The next ACK is one of slow start, and deflates nothing.
      facts: ['timer 1: sends 13; cwnd 1000; ssthresh 4000', 'ack 28: cwnd 2000'],
    },
  ],
  newreno: [
    {
      name: 'three-losses',
      clauses: ['rfc6582/3.2/2', 'rfc6582/3.2/3-partial', 'rfc6582/3.2/3-full'],
      scenario: 'gap 0ms; write 40000; lose segment 13; lose segment 15; lose segment 17',
      facts: [
        'ack 15: sends 13; ssthresh 8000; cwnd 11000',
        'ack 20-25: sends - | 29 | 30 | 31 | 32 | 33; cwnd 16000 17000 18000 19000 20000 21000',
        // A partial ACK of two segments takes off two and adds one back.
        'ack 26-27: sends 15 34 | 35; cwnd 20000 21000',
        'ack 32-33: sends 17 40 | -; cwnd 24000 25000',
        // The full ACK leaves one segment out: min(8000, 1000 + SMSS). Slow start follows.
        'ack 39-40: cwnd 2000 3000',
      ],
    },
    {
      name: 'impatient-timer',
      clauses: ['rfc6582/3.2/3-timer', 'rfc6582/3.2/4'],
      scenario:
        'gap 0ms; write 28000; lose segment 13; lose segment 15; lose segment 17; lose retransmission 3',
      // Of the partial ACKs at 400 and 500 ms, only the first restarts the timer.
      facts: ['all: timers 1400; resends 13 15 17 17', 'ack 28: cwnd 2000'],
    },
    {
      name: 'ack-on-recover',
      clauses: ['rfc6582/3.2/3-full', 'rfc5681/2/duplicate-ack'],
      scenario: 'write 12000; lose segment 5; update-window segment 9 times 1',
      // ACK 9 is a window update. ACK 13 covers just `recover`, and leaves no flight: min(4000, SMSS + SMSS).
      facts: ['ack 7-13: cwnd 7000 8000 8000 9000 10000 11000 2000', 'all: resends 5'],
    },
    {
      name: 'first-segment',
      clauses: ['rfc6582/3.2/1', 'rfc6582/3.2/2'],
      scenario: 'write 4000; seq 5000; lose segment 1',
      // The duplicates cover no more than `recover`, which is the initial sequence number.
      facts: ['ack 1-3: sends -', 'timer 1: at 1000; sends 1'],
    },
    {
      name: 'needless-copies',
      clauses: ['rfc6582/3.2/4', 'rfc6582/3.2/2'],
      scenario: 'gap 0ms; write 30000; stall segment 5 for 1.2s',
      facts: [
        'ack 5-12: sends 6 7 | 8 9 | 10 11 | 12 | 13 | 14 | 15 16 | 17',
        // The eight copies bring eight duplicates, none past `recover`.
        'ack 13-20: sends -',
        'all: resends 5-12; ssthresh 4000',
      ],
    },
    {
      name: 'two-recoveries',
      clauses: ['rfc6582/3.2/3-full'],
      scenario: 'write 30000; lose segment 5; lose segment 17',
      // The second starts from a flight of 5, whatever the first left.
      facts: ['ack 12: cwnd 4000', 'ack 19: sends 17; ssthresh 2500'],
    },
  ],
  'limited-transmit': [
    {
      name: 'two-segments',
      clauses: ['rfc3042/2/send', 'rfc3042/2/cwnd-unchanged', 'rfc5681/3.2/2'],
      scenario: 'write 20000; lose segment 5',
      // The two do not count in the flight that is halved.
      facts: ['ack 5-8: sends 13 | 14 | 5 | -; cwnd 8000 8000 7000 8000', 'ack 7: ssthresh 4000'],
    },
    {
      name: 'no-new-sack',
      clauses: ['rfc3042/2/new-sack'],
      scenario: 'options sack; write 20000; invent ack 4 times 2',
      facts: ['ack 5-6: acks 4000 4000; sends -'],
    },
    {
      name: 'two-beyond-cwnd',
      clauses: ['rfc3042/2/two-segments'],
      scenario: 'profile reno+limited-transmit; write 40000; lose segment 13; lose segment 27',
      // Reno deflates to 8 segments with 27 to 36 outstanding, which is cwnd + 2 already.
      facts: ['ack 29-31: acks 26000 26000 26000; cwnd 8000 8000 8000; sends -'],
    },
  ],
  'early-retransmit': [
    {
      name: 'three-outstanding',
      clauses: ['rfc5827/3.2/without-sack', 'rfc5827/3.2/otherwise'],
      scenario: 'write 7000; lose segment 5; write 30000 at 1s; delay segment 20 by 2.5ms',
      // ER_thresh = 3 - 1. The later flight is large, so its reordering by two segments starts nothing.
      facts: ['ack 5-6: sends - | 5', 'all: resends 5'],
    },
    {
      name: 'data-waits',
      clauses: ['rfc5827/3.2/conditions'],
      // A window of three segments that does not grow, so (3.a) holds and (3.b) does not.
      scenario: 'mss 2000; ssthresh 1000; write 20000; lose segment 2',
      facts: ['ack 2-3: acks 2000 2000; sends -'],
    },
    {
      name: 'all-but-one-sacked',
      clauses: ['rfc5827/3.2/with-sack'],
      scenario:
        'profile sack-recovery+early-retransmit; write 7000; lose segment 5; write 30000 at 1s; delay segment 20 by 2.5ms',
      facts: ['ack 5-6: sends - | 5', 'all: resends 5'],
    },
    {
      name: 'one-ack-sacks-two',
      clauses: ['rfc5827/3.2/with-sack'],
      scenario: 'profile sack-recovery+early-retransmit; write 7000; lose segment 5; lose ack 5',
      facts: ['ack 5: sends 5'],
    },
    {
      name: 'two-missing',
      clauses: ['rfc5827/3.2/with-sack'],
      scenario: 'profile sack-recovery+early-retransmit; write 7000; lose segment 5-6',
      facts: ['ack 5: sends -', 'timer 1: sends 5'],
    },
  ],
  'ack-heuristic': [
    {
      name: 'small-advance',
      clauses: ['ack-ambiguity/III.A/test'],
      scenario: 'gap 0ms; write 50000; lose segment 13-28; lose segment 20 copy 2',
      // Going back, the fourth round is 20 to 27. The last advance was one segment.
      facts: ['ack 20-22: sends - | - | 20; ssthresh 8000 8000 4000'],
    },
    {
      name: 'jump-of-five',
      clauses: ['ack-ambiguity/III.A/test', 'ack-ambiguity/IV/ack-loss'],
      scenario: 'gap 0ms; write 50000; lose segment 13-28; lose ack 20-23; lose segment 25 copy 2',
      facts: ['ack 19-23: acks 19000 24000 24000 24000 24000', 'ack 23: sends -; ssthresh 8000'],
    },
  ],
  'timestamp-heuristic': [
    {
      name: 'own-echo',
      clauses: ['ack-ambiguity/III.B/test'],
      scenario: 'gap 0ms; write 50000; lose segment 13-28; lose ack 20-23; lose segment 25 copy 2',
      // However far it jumps, ACK 20 echoes the latest copy of segment 24.
      facts: ['ack 21-23: sends - | - | 25'],
    },
    {
      name: 'older-echo',
      clauses: ['ack-ambiguity/III.B/store'],
      scenario: 'gap 0ms; write 30000; stall segment 5 for 1.2s',
      // ACK 12 echoes the original of a segment that has been resent.
      facts: ['ack 12: echo 101', 'all: resends 5-12'],
    },
  ],
};
