// What several papers leave as it is in RFC 5681.
import type { Example } from '../example.js';

export const GROWTH: Example = {
  name: 'growth',
  clauses: ['rfc5681/3.1/eq2', 'rfc5681/3.1/avoidance', 'rfc5681/4.1/restart'],
  scenario: 'ssthresh 6000; write 12000; write 8000 at 2s',
  facts: [
    // Two ACKs reach ssthresh, and the next segment takes a window of six.
    'ack 1-8: cwnd 5000 6000 6000 6000 6000 6000 6000 7000',
    // An idle RTO brings the first window back, and the same steps follow.
    'write 2: sends 13-16; cwnd 4000',
    'ack 13-20: cwnd 5000 6000 6000 6000 6000 6000 6000 7000',
  ],
};

export const RESTART_IN_AVOIDANCE: Example = {
  name: 'restart-in-avoidance',
  clauses: ['rfc5681/3.1/avoidance', 'rfc5681/4.1/restart'],
  scenario: 'ssthresh 4000; write 7000; write 4000 at 2s',
  // The three ACKs before the pause earn nothing after it: the next segment takes a whole window again.
  facts: ['ack 4-11: cwnd 5000 5000 5000 5000 4000 4000 4000 5000'],
};

export const REPEATED_TIMEOUT: Example = {
  name: 'repeated-timeout',
  clauses: ['rfc5681/3.1/hold-ssthresh', 'rfc5681/3.1/loss-window'],
  scenario: 'write 12000; lose segment 5-11; delay segment 12 by 1.5s; lose retransmission 1-2',
  // The window of 8 segments is halved once. The duplicate between the first two timeouts changes nothing.
  facts: ['timer 1-3: sends 5 5 5; cwnd 1000 1000 1000; ssthresh 4000 4000 4000'],
};

export const SLOW_START_AFTER_TIMEOUT: Example = {
  name: 'slow-start-after-timeout',
  clauses: ['rfc5681/3.1/eq4', 'rfc5681/3.1/loss-window'],
  scenario: 'write 7000; lose segment 5-7',
  facts: [
    'ack 1-4: cwnd 5000 6000 7000 8000',
    // Half of a flight of 3 is under the floor.
    'timer 1: sends 5; cwnd 1000; ssthresh 2000',
    // One ACK reaches ssthresh, and two more add a segment.
    'ack 5-7: sends 6-7 | - | -; cwnd 2000 2000 3000',
  ],
};
