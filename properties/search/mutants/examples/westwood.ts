import type { Example, Examples } from '../example.js';
import { GROWTH, RESTART_IN_AVOIDANCE } from './as-reno.js';

// Rates are bytes a millisecond, and RTTmin is 100 ms. Equation 7 is BWE = 19/21 BWE + (b + the b before) / 21.
// With `gap 25ms` every sample is 40, so n of them give BWE RTTmin = 4000 (1 - 20/21 (19/21)^(n-1)).

const EARLY_LOSS: Example = {
  name: 'early-loss',
  clauses: ['westwood/II/duplicates', 'westwood/II/growth'],
  scenario: 'gap 25ms; ssthresh 4000; write 20000; lose segment 3',
  facts: [
    // Four samples give at most 1178, so the floor holds.
    'ack 5: ssthresh 2000',
    // The ACKs from before the loss earn nothing after it.
    'ack 6-8: cwnd 2000 2000 3000',
  ],
};

const EARLY_TIMEOUT: Example = {
  name: 'early-timeout',
  clauses: ['westwood/II/timeout', 'westwood/II/growth'],
  scenario: 'window 1000; ssthresh 4000; write 6000; lose segment 3',
  // A segment a round trip is under the floor. The ACKs from before the timeout earn nothing after it.
  facts: ['timer 1: ssthresh 2000', 'ack 3-5: cwnd 2000 2000 3000'],
};

export const westwood: Examples = {
  westwood: [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    EARLY_LOSS,
    EARLY_TIMEOUT,
    {
      name: 'window-over-estimate',
      clauses: ['westwood/II/duplicates', 'westwood/II.A/sample', 'westwood/III.C/filter'],
      scenario: 'gap 25ms; write 28000; lose segment 13',
      // The third duplicate brings sample 14: 2962.9. Fast recovery adds three segments.
      facts: ['ack 14-15: cwnd 16000 5962; ssthresh unlimited 2962'],
    },
    {
      name: 'window-kept',
      clauses: ['westwood/II/keep-window', 'westwood/II.A/sample'],
      // The peer's own data, at 153 ms, reports nothing and is no sample.
      scenario: 'write 30000; lose segment 5; peer-data segment 4 times 1; delay ack 5 by 50ms',
      facts: [
        // Samples 1000, 1000, 1000, 1000/97, 1000, 1000 give 47.62, 138.32, 220.39, 247.51, 272.05, 341.37.
        'ack 8: cwnd 11000; ssthresh 8000',
        'ack 13-14: cwnd 8000 9000; ssthresh 34137 34137',
      ],
    },
    {
      name: 'timeout',
      clauses: ['westwood/II/timeout'],
      scenario: 'gap 25ms; write 12000; write 1000 at 500ms; lose segment 13',
      // Eleven samples: 2599.7.
      facts: ['timer 1: cwnd 1000; ssthresh 2599', 'ack 13: cwnd 2000'],
    },
  ],
  // With `gap 0ms` a flight's ACKs come together, and its first ends a sample of 100 ms.
  // The filter is then BWE = 9/11 BWE + (b + the b before) / 11.
  'westwood-plus': [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    EARLY_TIMEOUT,
    {
      ...EARLY_LOSS,
      scenario: 'gap 0ms; ssthresh 4000; write 20000; lose segment 3',
      // One sample, of 30. The ACKs from before the loss earn nothing after it.
      facts: ['ack 5: ssthresh 3000', 'ack 6-9: cwnd 3000 3000 3000 4000'],
    },
    {
      name: 'one-sample-a-round-trip',
      clauses: ['westwood-plus/3.2/sample', 'westwood-plus/3.2/filter'],
      scenario: 'gap 0ms; write 28000; lose segment 13; write 1000 at 500ms; lose segment 29',
      facts: [
        // 40 fills the filter, and 80 makes it 43.636.
        'ack 15: cwnd 7363; ssthresh 4363',
        // 14 more duplicates, and one segment that the full ACK is the first to report: 150 makes it 56.612.
        'timer 1: cwnd 1000; ssthresh 5661',
      ],
    },
    {
      name: 'window-kept',
      clauses: ['westwood/II/keep-window', 'westwood-plus/3.2/filter'],
      // The peer's own data, at 800 ms, ends no sample.
      scenario:
        'gap 0ms; write 28000; peer-data segment 28 times 1; delay ack 29 by 500ms; write 4000 at 2s; lose segment 29; write 1000 at 2.5s',
      facts: [
        // After the pause cwnd is 4000. A step of 1.8 s leaves nothing of BWE: (80 + 16000/1800) / 2 = 44.44.
        '2100ms: cwnd 7000; ssthresh 4000',
        // Nothing is in flight, so NewReno leaves two segments, and slow start follows.
        '2200ms: cwnd 2000; ssthresh 4444',
        '2600ms: cwnd 3000',
      ],
    },
    {
      name: 'timeout-with-window-kept',
      clauses: ['westwood/II/timeout'],
      scenario: 'gap 0ms; write 28000; write 4000 at 2s; lose segment 29; lose retransmission 1',
      facts: ['timer 1: cwnd 1000; ssthresh 4444', 'ack 32: cwnd 2000'],
    },
  ],
  'westwood-br': [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    EARLY_LOSS,
    {
      ...EARLY_TIMEOUT,
      // Spike is in error mode, so cwnd stays, and gains a segment after a whole window of ACKs.
      facts: ['timer 1: cwnd 4000; ssthresh 2000', 'ack 3-6: cwnd 4000 4000 4000 5000'],
    },
    {
      name: 'timeout-in-recovery',
      clauses: ['westwood-br/III.C/keep'],
      scenario: 'gap 0ms; write 12000; lose segment 5; lose retransmission 1',
      // What is kept is the window without its inflation by seven duplicates.
      facts: ['ack 11: cwnd 15000', 'timer 1: cwnd 8000'],
    },
    {
      name: 'errors',
      clauses: ['westwood-br/III.A/bulk', 'westwood-br/III.B/fixed', 'westwood-br/III.C/keep'],
      scenario:
        'write 12000; lose segment 5; lose segment 8; write 1000 at 600ms; lose segment 13; lose retransmission 7',
      facts: [
        // BWE is 341.37, as in `westwood/window-kept`, and far over 0.75 cwnd / RTTmin = 60: an error.
        'ack 7: sends 5; cwnd 11000; ssthresh 8000',
        'ack 11: sends 8-12',
        'ack 12: cwnd 8000; ssthresh 34137',
        // Samples 1000, 1000, 1000, 1000/97 and 10 have followed: 404.10, 460.85, 512.20, 511.53, 463.78.
        'timer 1-2: at 1600 2600; cwnd 8000 8000; ssthresh 46377..46378 46377..46378',
        'ack 17: cwnd 9000',
      ],
    },
    {
      name: 'congestion',
      clauses: ['westwood-br/III.A/single', 'westwood-br/III.C/reduce', 'westwood-br/IV/rate-gap'],
      scenario:
        'profile westwood-br[gapWindow=at-loss]; gap 25ms; write 28000; lose segment 13; lose segment 16; write 1000 at 1s',
      facts: [
        // The queue grows, and 14 samples give 2962, under 0.75 of 16000.
        'ack 15: cwnd 5962; ssthresh 2962',
        'ack 27: sends 16',
        'ack 28-29: cwnd 2000 3000',
      ],
    },
    {
      name: 'reduction-closes-the-gap',
      clauses: ['westwood-br/IV/rate-gap', 'westwood-br/III.A/bulk'],
      scenario: 'gap 25ms; write 28000; lose segment 13; lose segment 16',
      // As printed, the partial ACK compares the estimate with the 2962 that it has just set.
      facts: ['ack 27: sends 16-28'],
    },
    {
      name: 'error-then-congestion',
      clauses: ['westwood-br/III.C/keep', 'westwood-br/III.C/reduce'],
      scenario:
        'gap 0ms; write 12000; lose segment 5; write 1000 at 500ms; delay segment 13 by 50ms; write 4000 at 1s; lose segment 14',
      // BWE RTTmin stays under 1000, so Spike alone decides. It enters congestion mode at the sample of 150 ms.
      facts: ['300ms: cwnd 8000; ssthresh 2000', '1200ms: cwnd 2000; ssthresh 2000'],
    },
    {
      name: 'backoff-ends',
      clauses: ['westwood-br/III.B/backoff', 'westwood-br/III.B/reset'],
      scenario: 'gap 25ms; write 12000; write 1000 at 500ms; write 1000 at 1.7s; lose segment 13-14',
      facts: [
        // Eleven samples give 2599, under 0.75 of 12000 + 4000.
        'timer 1: at 1500; cwnd 1000; ssthresh 2599',
        // Against one segment there is no gap, so the ACK ends the backoff. Its sample, 1000/1225, gives 2546.
        'timer 2: at 2700; cwnd 2000; ssthresh 2546',
      ],
    },
    {
      name: 'backoff-ends-after-a-duplicate',
      clauses: ['westwood-br/III.B/reset'],
      scenario:
        'gap 25ms; write 12000; write 1000 at 500ms; write 1000 at 1.7s; lose segment 13-14; repeat segment 12 after 1.2s',
      facts: ['1.5s-1.6s: acks 12000 13000', 'timer 1-2: at 1500 2700'],
    },
    {
      name: 'backoff-stays',
      clauses: ['westwood-br/III.B/backoff', 'westwood-br/III.B/reset'],
      scenario: 'gap 25ms; write 3000; write 1000 at 1.5s; lose segment 3-4',
      // One sample gives 190, under 0.75 of even one segment. So the RTO is still 2 s for segment 4.
      facts: ['timer 1-2: at 1125 3500; cwnd 1000 1000', 'ack 3: cwnd 2000'],
    },
    {
      name: 'no-round-trip-yet',
      clauses: ['westwood-br/IV/spike', 'westwood-br/II/estimate'],
      scenario: 'write 1000; lose segment 1; write 3000 at 1.5s; lose segment 4',
      // The first timeout counts as congestion. Samples 1000/500 and 1000 then give 0.095 and 47.80: an error.
      facts: ['timer 1-2: cwnd 1000 3000; ssthresh 2000 4780'],
    },
    // One segment at a time keeps the rate gap large. Between RTTs of 100 and 300 ms, Spike's bounds are 180 and 110.
    {
      name: 'spike-holds',
      clauses: ['westwood-br/IV/spike'],
      scenario:
        'window 1000; write 6000; delay segment 1 by 100ms; delay segment 2 by 200ms; delay segment 4 by 90ms; delay segment 5 by 50ms; lose segment 6',
      // 200, 300, 100 (out), 190 (in), 150 (still in).
      facts: ['timer 1: cwnd 1000'],
    },
    {
      name: 'spike-ends',
      clauses: ['westwood-br/IV/spike'],
      scenario:
        'window 1000; write 5000; delay segment 2 by 200ms; delay segment 3 by 5ms; delay segment 4 by 70ms; lose segment 5',
      // 100, 300 (in), 105 (out), 170 (still out).
      facts: ['timer 1: cwnd 8000'],
    },
  ],
};
