import type { Examples } from '../example.js';
import { SLOW_START_AFTER_TIMEOUT } from './as-reno.js';

/** The first ACK comes at 1.9 s, when TS.SndMin is 1.5 s and the RTO one. */
const OLD_ACK = 'write 2000; write 1000 at 1.5s; delay ack 1 by 1.8s';

export const ts2: Examples = {
  ts2: [
    {
      name: 'duplicates-give-samples',
      clauses: ['ts2/5.2/sample'],
      scenario:
        'profile ts2+rto[minRtoUs=100000]; gap 0ms; write 3000; lose segment 1; lose retransmission 1; peer-data segment 3 times 1; delay ack 3 by 500ms',
      // Two samples of 100 ms, less some microseconds: RTTVAR is 50 * 7/8, and the RTO 275 ms. The peer's own data
      // carries OTS, and gives none. The timer was running, so the new RTO first shows doubled.
      facts: ['timer 1-2: at 1000 1549.99..1550'],
    },
    {
      name: 'ots-gives-no-sample',
      clauses: ['ts2/5.2/sample'],
      scenario:
        'write 1000; lose ack 1; peer-data segment 1 times 1; delay ack 2 by 300ms; write 1000 at 500ms; lose segment 2',
      // Not even where it acknowledges new data. The RTO is still 1 s, and not 3 * 400 ms.
      facts: ['timer 1: at 1500'],
    },
    {
      name: 'old-echo',
      clauses: ['ts2/7.1.3/range'],
      scenario: OLD_ACK,
      facts: ['all: replies 1000 2000 3000; acks 2000 3000'],
    },
    {
      name: 'ots-raises-the-bound',
      clauses: ['ts2/7.1.3/range'],
      scenario: `${OLD_ACK}; lose ack 3; peer-data segment 3 times 1`,
      facts: ['all: acks 2000 3000'],
    },
  ],
  'ts2-dli': [SLOW_START_AFTER_TIMEOUT],
  'ts2-slid': [
    {
      name: 'late-segment',
      clauses: ['ts2/9.1/spurious'],
      scenario: 'gap 0ms; write 12000; delay segment 5 by 10ms',
      // Sent at 100 ms and probed at 200, so the border is 150. No echo passes it, and the last covers the data.
      facts: ['ack 7: sends 5; ssthresh 4000', 'ack 12: cwnd 8000; ssthresh unlimited'],
    },
    {
      name: 'late-segment-after-a-timeout',
      clauses: ['ts2/9.1/genuine', 'ts2/9.1/spurious'],
      scenario: 'gap 0ms; write 5000; lose segment 5; write 9000 at 1.5s; delay segment 11 by 10ms',
      // The timeout stands. cwnd then grows from 2 segments to 4, which the needless fast retransmit gives back.
      facts: ['ack 5: cwnd 2000; ssthresh 2000', 'ack 13-14: cwnd 5000 4000'],
    },
    {
      name: 'una-form',
      clauses: ['ts2/9.2/forms'],
      scenario: 'profile ts2-slid[form=una]; gap 0ms; write 4000; stall segment 3 for 1.2s',
      // The ACK of 2 moves the target to 3, with its echo. The border is then 550 ms, and the next echo 0.
      facts: ['timer 1: ssthresh 2000', 'ack 3: ssthresh unlimited'],
    },
  ],
};
