import type { Examples } from '../example.js';
import { GROWTH, REPEATED_TIMEOUT, RESTART_IN_AVOIDANCE } from './as-reno.js';

const THREE_LOSSES =
  'gap 0ms; write 28000; lose segment 13; write 12000 at 500ms; lose segment 37; write 20000 at 1.5s; lose segment 60';

/** Flights of 4, 8, 16 and 32 segments, whose ACKs come at 100, 225, 350 and 475 ms. */
const SLOWER = 'gap 0ms; delay segment 5-12 by 25ms';
const PAUSE_THEN_LOSS = `${SLOWER}; delay segment 13-60 by 25ms; write 60000; write 4000 at 2s; lose segment 61`;

/** The threshold is 8 + 0.8, rounded down. Segment 5 is resent at the eighth duplicate, and DSACKed. */
const FALSE_RETRANSMIT = 'gap 0ms; write 19000; delay segment 5 by 150ms';

export const wireless: Examples = {
  'tax-rebate': [
    REPEATED_TIMEOUT,
    {
      name: 'three-decreases',
      clauses: ['tax-rebate/III.A/first-decrease', 'tax-rebate/III.A/decrease', 'tax-rebate/III.A/epsilon'],
      scenario: THREE_LOSSES,
      facts: [
        'ack 15: ssthresh 8000',
        // W = (8 + 8) / 2 and Np = 1 + 12, so epsilon is 0.05 of a half of 8000.
        'ack 39: ssthresh 4200',
        // W = 0.75 * 8 + 0.25 * (7 + 4.2) / 2 = 7.4 and Np = 0.75 * 13 + 0.25 * 21 = 15: 3500 * 1.076.
        'ack 59: cwnd 7000',
        'timer 1: cwnd 1000; ssthresh 3765..3766',
      ],
    },
    {
      name: 'increase',
      clauses: ['tax-rebate/III.A/increase', 'tax-rebate/III.A/gamma'],
      scenario: `profile tax-rebate[tax=0.05]; ${THREE_LOSSES}`,
      facts: [
        // epsilon = 0.05 * (13 - 8), and gamma = 0.05 * 8.
        'ack 39: ssthresh 5000',
        // cnt stood at 2/8. Steps of 1.4/5, 1.4/6 and 1.4/7 take 3, 5 and 5 ACKs to reach 1.
        'ack 43-56: cwnd 5000 5000 5000 6000 6000 6000 6000 6000 7000 7000 7000 7000 7000 8000',
      ],
    },
    {
      name: 'restart',
      clauses: ['tax-rebate/III.A/slow-start', 'rfc5681/4.1/restart'],
      scenario: 'write 2000; write 8000 at 2s',
      facts: ['ack 1-2: cwnd 5000 6000', 'write 2: sends 3-6; cwnd 4000'],
    },
  ],
  // Rates are bytes a millisecond. For a period of 125 ms, equation 3 is BWE = 7/9 BWE + (bwe + the one before) / 9.
  // The first ACK only starts the clock, so the first sample is 3000/125 = 24, and fills the filter.
  caiad: [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    {
      name: 'loss',
      clauses: ['caiad/3.2/eq3', 'caiad/3.2/eq4', 'caiad/3.3/case-2', 'caiad/3.3/period'],
      scenario: `${SLOWER}; write 28000; lose segment 13; delay segment 14-28 by 25ms; delay retransmission 1 by 25ms; write 1000 at 600ms; lose segment 29`,
      facts: [
        // A sample of 64 gives 28.44.
        'ack 15: cwnd 5844; ssthresh 2844',
        // The 15 duplicates are a sample of 120: 42.57.
        'timer 1: cwnd 1000; ssthresh 4256',
      ],
    },
    {
      name: 'damage-in-slow-start',
      clauses: ['caiad/3.2/eq1', 'caiad/3.2/eq2', 'caiad/3.3/case-3', 'caiad/3.3/case-4', 'caiad/3.3/both'],
      scenario: `${SLOWER}; write 12000; corrupt segment 5; delay retransmission 1 by 25ms; write 4000 at 340ms; corrupt segment 13; write 1000 at 700ms; lose segment 17`,
      facts: [
        // Every second duplicate adds alpha, which is still 1.
        'ack 5-13: sends 5; cwnd 8000 9000 9000 10000 10000 11000 11000 12000 13000',
        // D = 8000 and C = 1000, so alpha = 8/9, bwe = 8889/125 = 71.11, and BWE = 29.23.
        'ack 14-17: sends 13; cwnd 13000 13888 13888 14776',
        // In 190 ms, D = 5000 and C = 1000: bwe = 5833/190 = 30.70. BWE = (810 * 29.23 + 190 * 101.81) / 1190.
        'timer 1: ssthresh 3615',
      ],
    },
    {
      name: 'damage-in-avoidance',
      clauses: ['caiad/3.3/case-4'],
      scenario: 'gap 0ms; ssthresh 4000; write 20000; corrupt segment 5',
      // Two of five duplicates count a segment each. With the five that ACK 10 covers, that leaves two towards 6000.
      facts: ['ack 9-14: cwnd 5000 6000 6000 6000 6000 7000'],
    },
    {
      name: 'window-kept',
      clauses: ['caiad/3.3/case-2', 'caiad/3.2/eq3'],
      scenario: `${PAUSE_THEN_LOSS}; write 6000 at 2.5s; write 1000 at 5s`,
      facts: [
        // After the pause cwnd is 4000. A period of 1625 ms leaves nothing of BWE: (128 + 32000/1625) / 2 = 73.85.
        '2100ms: cwnd 7000; ssthresh 4000',
        '2200ms: cwnd 2000; ssthresh 7384',
        '5s: cwnd 4000',
      ],
    },
    {
      name: 'timeout-with-window-kept',
      clauses: ['caiad/3.2/eq4'],
      scenario: `${PAUSE_THEN_LOSS}; lose retransmission 1; write 1000 at 2150ms`,
      // A fourth duplicate ends a period of 150 ms: (850 * 73.85 + 150 * (20 + 19.69)) / 1150 = 59.76.
      facts: ['timer 1: cwnd 1000; ssthresh 5975', 'ack 65: ssthresh 5975'],
    },
  ],
  'caiad-receiver': [
    {
      name: 'discarded-data-keeps-the-cycle',
      clauses: ['caiad/3.1/cycle'],
      scenario:
        'send 0-999; send 2000-2999; send 3000-3999; send 1000-1999; send 2000-2999; renege retransmission 1; corrupt retransmission 2',
      // The gap is not gone before 4000, so the report does not say No-Congestion.
      facts: ['reply 5: option.corrupted 2000; option.noCongestion -'],
    },
  ],
  'eifel-flag': [
    {
      name: 'timeout-in-a-genuine-recovery',
      clauses: ['eifel-draft/2/save'],
      scenario: 'gap 0ms; write 12000; lose segment 5; delay segment 8 by 1.3s; lose retransmission 2-3',
      // The timeout saves nothing, so the ACK of the late original, which has no echo, undoes nothing.
      facts: ['timer 1: ssthresh 2000', '1.5s: acks 12000; ssthresh 2000'],
    },
  ],
  'rn-tcp': [
    {
      name: 'false-retransmit',
      clauses: ['rn-tcp/4.2/threshold', 'rn-tcp/4.2/k', 'rn-tcp/4.2/false-retransmit'],
      scenario: `${FALSE_RETRANSMIT}; write 20000 at 1s; delay segment 20 by 450ms`,
      facts: [
        'ack 5-12: sends 13-19 5',
        // cwnd is 4 segments and k is 0.2, so the threshold is 4 + 1.
        'ack 21-25: resends - | - | - | - | 20',
      ],
    },
    {
      name: 'timeout-resets-k',
      clauses: ['rn-tcp/4.2/timeout'],
      scenario: `${FALSE_RETRANSMIT}; write 2000 at 1s; delay segment 20 by 1.5s; write 2000 at 2.7s; write 20000 at 3s; delay segment 24 by 450ms`,
      // cwnd is 3 segments, so the threshold is its least, 4.
      facts: ['timer 1: sends 20', 'ack 26-29: resends - | - | - | 24'],
    },
  ],
  epdn: [
    {
      name: 'plain-gateway-drops-damage',
      clauses: ['rn-tcp/2/checksum'],
      scenario: 'profile epdn[plainHop=1]; write 8000; corrupt segment 5',
      // With no bit, the third duplicate resends it.
      facts: ['segment 5: fates lost-to-error', 'ack 5-7: resends - | - | 5'],
    },
  ],
  'fast-timeout': [
    {
      name: 'duplicates-after-the-timer',
      clauses: ['wcdma/6.1/4', 'wcdma/6.1/5', 'wcdma/6.1/6', 'rfc5681/3.1/hold-ssthresh'],
      scenario:
        'rtt 400ms; gap 0ms; write 12000; lose segment 5; stall segment 6 for 1.2s; lose retransmission 1',
      facts: [
        // RTTVAR is 200 * 11/12 * 11/12 * 15/16 = 157.55 (RFC 7323, appendix G), so the RTO is 400 + 630.21.
        'timer 1: at 1430.2..1430.22; cwnd 1000',
        // Half of the stored 8000, and three segments more.
        'ack 5-7: sends -; cwnd 1000 1000 7000; ssthresh 4000 4000 4000',
        // From 2000 ms, 800 + 630.21. The timer has resent this segment before, so ssthresh is held.
        'timer 2: at 3430.2..3430.22; ssthresh 4000',
      ],
    },
  ],
};
