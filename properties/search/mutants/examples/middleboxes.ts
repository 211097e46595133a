import type { Examples } from '../example.js';

// The proxy stands beside the sender, so it sees a segment that `corrupt-header` loses beyond it.

/** The mean gap starts at wRTT / 2 = 50 ms. Three samples of 10 make it 46, 42.4 and 39.16, so T is 78.32 ms. */
const SPACED = 'gap 10ms';

/** The mean gap follows the first sample, 1 ms, so T is 2 ms. The timer fires at 1103, and ACKs go on at 1400. */
const SPIKE = 'stall segment 5 for 1.2s';

const FIRST_TWELVE = '1000 2000 3000 4000 5000 6000 7000 8000 9000 10000 11000 12000';

export const middleboxes: Examples = {
  'std-proxy': [
    {
      name: 'genuine-twice',
      clauses: ['std-proxy/III.B/genuine', 'std-proxy/III.C/eq1', 'std-proxy/III.C/gain'],
      scenario: `${SPACED}; write 7000; corrupt-header segment 5-10; duplicate retransmission 1 times 1; write 3000 at 2s`,
      facts: [
        // The first ACKs come at 1230 and 4100. What they draw is kept for T, which a duplicate does not cut short.
        'segment 5-7 copy 2: arrives-at 1180 1358.32 1368.32',
        'segment 8-10 copy 2: arrives-at 4050 4228.32 4238.32',
      ],
    },
    {
      name: 'timeout-while-going-back',
      clauses: ['std-proxy/III.A/timeout', 'std-proxy/III.B/first-ack'],
      scenario: `${SPACED}; write 12000; corrupt-header segment 5-11; delay segment 12 by 940ms; corrupt-header segment 8-10 copy 2`,
      facts: [
        // The duplicate at 1170 starts no timer. After the verdict, copies pass at once.
        'segment 6 copy 2: arrives-at 1358.32',
        'segment 11 copy 2: arrives-at 1468.32',
        // Segment 8 comes round again at 3418.32, and the test starts afresh.
        'segment 8-10 copy 3: arrives-at 3468.32 3646.64 3656.64',
      ],
    },
    {
      name: 'timeout-before-the-verdict',
      clauses: ['std-proxy/III.A/timeout'],
      scenario: `profile std-proxy[gain=200]; ${SPACED}; write 7000; corrupt-header segment 5-7`,
      // T outlasts the RTO, so each segment waits for a timeout of its own: at 1130, 3230 and 7330.
      facts: ['1s-20s: arrivals 5-7; arrives-at 1180 3280 7380'],
    },
    {
      name: 'spurious',
      clauses: ['std-proxy/III.B/spurious', 'std-proxy/III.B/buffer', 'std-proxy/III.D/remove'],
      scenario:
        'write 12000; stall segment 5 for 3.2s; duplicate segment 5 copy 3 times 1; peer-data segment 12 times 1; write 1000 at 3407500us',
      // Only the timer's two copies cross the link. Of three duplicate ACKs, two are theirs and are removed,
      // though data has passed both ways since the full ACK.
      facts: [`all: arrivals 1-12 5 5 13; acks ${FIRST_TWELVE} 12000 12000 13000`],
    },
    {
      name: 'new-ack-ends-removal',
      clauses: ['std-proxy/III.D/remove'],
      scenario: `write 12000; ${SPIKE}; corrupt-header retransmission 1; write 1000 at 2s; duplicate segment 13 times 1`,
      facts: [`all: acks ${FIRST_TWELVE} 13000 13000`],
    },
    {
      name: 'timeout-ends-removal',
      clauses: ['std-proxy/III.D/remove', 'std-proxy/III.A/timeout'],
      scenario: `write 12000; ${SPIKE}; corrupt-header retransmission 1; write 3000 at 2s; stall segment 13 for 2.2s; duplicate segment 13 copy 2 times 1`,
      // The second timeout has passed one copy, so one of two duplicates is removed.
      facts: ['4s-5s: acks 13000 14000 15000 15000'],
    },
    {
      name: 'gap-at-the-verdict',
      clauses: ['std-proxy/III.C/eq2', 'std-proxy/III.C/no-samples', 'std-proxy/III.D/remove'],
      scenario: `write 6000; ${SPIKE}; delay segment 6 by 500us; write 2000 at 1.6s; write 2000 at 2s; corrupt-header segment 9-10`,
      // The mean follows the sample of 1.5 ms, and takes none from segments 7 and 8. So T is 3 ms, from 3100.
      facts: ['segment 10 copy 2: arrives-at 3153', '1s-1.6s: acks 5000 6000'],
    },
    {
      name: 'gap-while-filtering',
      clauses: ['std-proxy/III.C/eq2', 'std-proxy/III.A/timeout'],
      scenario: `write 12000; ${SPIKE}; delay segment 12 by 9ms; corrupt-header retransmission 1; write 3000 at 2s; corrupt-header segment 13-15`,
      // The last sample is 10 ms. The next timeout's first ACK comes at 4100.
      facts: ['segment 14 copy 2: arrives-at 4170'],
    },
    {
      name: 'local-retransmission',
      clauses: ['std-proxy/III.B/local', 'std-proxy/III.B/remove'],
      scenario: `write 12000; ${SPIKE}; corrupt-header segment 8`,
      // The third duplicate, at 1405, releases the kept copy. The sender's own follows it.
      facts: ['segment 8 copy 2: arrives-at 1455', 'all: arrivals 1-7 9-12 5 8 8'],
    },
    {
      name: 'timeout-while-filtering',
      clauses: ['std-proxy/III.B/local', 'std-proxy/III.A/timeout'],
      scenario: `write 12000; ${SPIKE}; corrupt-header segment 11-12`,
      // One duplicate releases nothing. The timer fires at 3405, and the test starts afresh.
      facts: ['segment 11-12 copy 3: arrives-at 3455 3557', 'all: arrivals 1-10 5 11 12'],
    },
  ],
  'lpd-sender': [
    {
      name: 'lifetime-follows-backoff',
      clauses: ['lpd/IV.B/lifetime'],
      scenario: 'write 1000; lose segment 1; lose retransmission 1',
      // Each copy lives until the timer would send the next: 1 s, 1 + 2 s, and 3 + 4 s.
      facts: [
        'segment 1: option.deadlineAtUs 1000000',
        'retransmission 1-2: option.deadlineAtUs 3000000 7000000',
      ],
    },
  ],
};
