import type { Examples } from '../example.js';
import { SLOW_START_AFTER_TIMEOUT } from './as-reno.js';

const BY_SACK = 'profile linux-reordering+sack-recovery; gap 0ms; write 12000';

// After four ACKs, cwnd is 8 segments, and 5 to 12 are in flight.
export const forwardAck: Examples = {
  fack: [
    SLOW_START_AFTER_TIMEOUT,
    {
      name: 'two-holes',
      clauses: ['linux-reordering/3.1.7/awnd', 'tail-loss-probe-study/2.4/fack'],
      scenario: 'gap 0ms; write 40000; lose segment 5; lose segment 8',
      facts: [
        // awnd = snd.nxt - snd.fack is 6, then 7. The SACK of 9 is over three segments ahead.
        'ack 5-7: sends 13-14 | 15 | 5; cwnd 8000 8000 4000',
        // With the retransmission awnd is 7, and falls by one for each ACK. At 3 the hole goes, and then new data.
        'ack 8-15: sends - | - | - | 8 | 16 | 17 | 18 | 19',
      ],
    },
    {
      name: 'holes-go-first',
      clauses: ['linux-reordering/3.1.7/awnd'],
      scenario: 'write 11000; lose segment 5; lose segment 7; write 400 at 202500us',
      // cwnd is 3500 and awnd 3000. The new 400 bytes would fit, but wait until the hole has.
      facts: ['ack 6-7: sends 5 | -; cwnd 3500 3500', 'write 2: sends -', 'ack 8: sends 7 12'],
    },
    {
      name: 'sack-on-a-new-ack',
      clauses: ['rfc5681/3.1/eq2'],
      scenario: 'write 3000; lose ack 1; delay segment 2 by 10ms',
      facts: ['ack 1: sack 2000:3000; cwnd 5000'],
    },
    {
      name: 'count-starts-again',
      clauses: ['tail-loss-probe-study/2.4/fack'],
      scenario: 'write 8000; lose segment 5; write 2000 at 500ms; delay segment 9 by 5ms',
      // One SACK after the recovery is no loss.
      facts: ['all: resends 5'],
    },
  ],
  // The threshold shows in the duplicate at which the next loss is resent.
  'linux-reordering': [
    {
      name: 'hole',
      clauses: ['linux-reordering/4.1.1/hole', 'linux-reordering/4.1/threshold'],
      scenario: `${BY_SACK}; delay segment 5-10 by 10ms; write 12000 at 500ms; lose segment 13`,
      // Segment 5 arrives after 12: a distance of 8.
      facts: ['ack 13-19: resends -', 'ack 20: resends 13'],
    },
    {
      name: 'hole-is-measured-once',
      clauses: ['linux-reordering/4.1.1/hole'],
      scenario: `${BY_SACK}; lose segment 5; delay segment 6 by 1ms; delay segment 12 by 2ms; delay segment 7-10 by 3ms`,
      // 11, 6, 12, 7: both late ones are 6 behind. Segment 6 is not measured again when 12 has come.
      // At the sixth duplicate there is room for the other hole too (RFC 6675, NextSeg rule 3).
      facts: ['ack 5-9: resends -', 'ack 10: resends 5 10'],
    },
    {
      name: 'timeout',
      clauses: ['linux-reordering/4.1.2/timeout'],
      scenario: `${BY_SACK}; delay segment 5-10 by 10ms; write 1000 at 500ms; write 20000 at 2s; lose segment 13-14`,
      facts: ['timer 1: resends 13', 'ack 14-16: resends - | - | 14'],
    },
    {
      name: 'dsack',
      clauses: ['linux-reordering/4.3.1/dsack', 'linux-reordering/4.1.2/no-fack'],
      scenario:
        'options sack dsack; gap 0ms; write 12000; lose segment 5; delay retransmission 1 by 50ms; delay segment 6 by 10ms; write 20000 at 1s; lose segment 13',
      // Segment 6 is resent, SACKed and DSACKed, with 12 the forward-most: a distance of 7.
      facts: ['ack 14-19: resends -', 'ack 20: resends 13'],
    },
    {
      name: 'loss-is-no-reordering',
      clauses: ['linux-reordering/4.1.1/hole'],
      scenario: 'options sack; gap 0ms; write 12000; lose segment 5; write 20000 at 1s; lose segment 13',
      facts: ['ack 13-15: resends - | - | 13'],
    },
  ],
};
