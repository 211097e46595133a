import type { Examples } from '../example.js';
import { GROWTH, REPEATED_TIMEOUT, RESTART_IN_AVOIDANCE, SLOW_START_AFTER_TIMEOUT } from './as-reno.js';

const LATE_ROUNDS = [5, 13, 29, 49, 74].map((segment) => `stall segment ${segment} for 30ms`).join('; ');

export const todaysSenders: Examples = {
  pacing: [
    {
      name: 'slow-start',
      clauses: ['rfc9002/7.7/rate', 'rfc9002/7.7/burst'],
      scenario: 'gap 0ms; write 12000',
      // Twice 8000 bytes in 100 ms is a segment in 6.25 ms.
      facts: ['write 1: sends 1-4', 'ack 1-4: sends 5-6 | - | - | -', 'segment 7-9: at 106.25 112.5 118.75'],
    },
    {
      name: 'avoidance',
      clauses: ['rfc9002/7.7/rate', 'rfc9002/7.7/bucket'],
      scenario: 'gap 0ms; ssthresh 4000; write 12000',
      // 1.2 times 5000 bytes in 100 ms is a segment in 16.67 ms.
      facts: ['ack 1-4: sends 5 | 6 | - | -', 'segment 7-8: at 116.66..116.67 133.33..133.34'],
    },
  ],
  'rto-restart': [
    {
      name: 'three-left',
      clauses: ['rfc7765/4/2', 'rfc7765/4/3'],
      scenario: 'write 4000; lose segment 2-4',
      facts: ['timer 1: at 1000'],
    },
    {
      name: 'unsent-count',
      clauses: ['rfc7765/4/rrthresh', 'rfc7765/5.3/unsent'],
      scenario: 'write 5000; lose segment 2-5',
      facts: ['timer 1: at 1100'],
    },
    {
      name: 'more-is-written',
      clauses: ['rfc7765/4/1'],
      scenario: 'gap 5ms; write 2000; write 6000 at 102ms; lose segment 3-8',
      facts: ['timer 1: at 1105'],
    },
    {
      name: 'earliest-is-resent',
      clauses: ['rfc7765/4/2'],
      scenario: 'write 2000; lose segment 1-2; lose retransmission 2',
      facts: ['all: timers 1000 3100'],
    },
    {
      name: 'fast-retransmit-after-more-is-written',
      clauses: ['rfc7765/4/1'],
      scenario: 'gap 0ms; write 2000; write 4000 at 1s; lose segment 3; lose retransmission 1',
      // The ACK of segment 2 left nothing outstanding, so the fast retransmit does not restart the timer.
      facts: ['timer 1: at 2000'],
    },
    {
      name: 'a-later-segment-is-resent',
      clauses: ['rfc7765/4/2'],
      scenario: 'write 4000; lose retransmission 3; lose segment 1; renege retransmission 1',
      // Segment 3 was resent at 1100 ms, and the RTO is 2 s. That segment 4 follows at 1200 ms changes nothing.
      facts: ['timer 2: at 3100; sends 3'],
    },
  ],
  hystart: [
    {
      name: 'jitter',
      clauses: ['hystart/4.2/delay', 'hystart/4.2/css', 'hystart/4.2/resume'],
      // 13 ms is over an eighth of the round trip. The eighth sample of each round decides.
      scenario: 'gap 0ms; write 60000; stall segment 5 for 13ms',
      facts: ['ack 12-14: cwnd 16000 16250 16500', 'ack 20-21: cwnd 18000 19000'],
    },
    {
      name: 'small-rise',
      clauses: ['hystart/4.2/delay'],
      scenario: 'gap 0ms; write 60000; stall segment 5 for 12ms',
      facts: ['ack 13: cwnd 17000'],
    },
    {
      name: 'five-rounds',
      clauses: ['hystart/4.2/rounds', 'hystart/4.2/round'],
      // The rounds have 8, 16, 20, 25 and 31 segments. 92 ACKs of CSS add 250 each.
      scenario: `gap 0ms; write 200000; ${LATE_ROUNDS}`,
      facts: ['ack 104-106: ssthresh unlimited 39000 39000; cwnd 39000 39000 39000'],
    },
    {
      name: 'first-slow-start-only',
      clauses: ['hystart/4.2/congestion', 'hystart/4.3/first'],
      scenario: 'gap 0ms; write 60000; stall segment 5 for 30ms; lose segment 13-28',
      facts: ['timer 1: ssthresh 8000', 'ack 13-15: cwnd 2000 3000 4000'],
    },
    {
      name: 'given-ssthresh',
      clauses: ['hystart/4.3/first'],
      scenario: 'rtt 2ms; gap 5ms; ssthresh 3000; write 39000',
      // There is no slow start, so the growing queue slows nothing: 4 + 5 + ... + 9 ACKs add six segments.
      facts: ['ack 38-39: cwnd 9000 10000'],
    },
  ],
  'new-cwv': [
    {
      name: 'pause',
      clauses: ['rfc7661/4.4/enter', 'rfc7661/4.4/no-growth'],
      scenario: 'gap 0ms; write 4000; write 2000 at 3s; write 20000 at 5s',
      facts: ['write 2: cwnd 8000', 'ack 4-7: cwnd 8000 8000 8000 9000'],
    },
    {
      name: 'five-minutes',
      clauses: ['rfc7661/4.4.3/decay', 'rfc7661/4.4/period'],
      // The last sample is too old at 1.1 s.
      scenario: 'gap 0ms; ssthresh 2000; write 4000; write 100 at 301s; write 100 at 302s',
      facts: ['write 2-3: cwnd 5000 4000; ssthresh 2000 3750'],
    },
    {
      name: 'loss-after-a-pause',
      clauses: ['rfc7661/4.4.1/reduce', 'rfc7661/4.4.1/end'],
      scenario: 'gap 0ms; write 4000; write 8000 at 3s; lose segment 5',
      facts: ['ack 7: cwnd 4000; ssthresh 4000', 'ack 12: cwnd 3500; ssthresh 3500'],
    },
    {
      name: 'timeout-after-a-pause',
      clauses: ['rfc7661/4.4/timeout', 'rfc7661/4.2/not-in-recovery'],
      scenario: 'gap 0ms; write 4000; write 1000 at 3s; lose segment 5',
      facts: ['ack 5: cwnd 2000; ssthresh 2000'],
    },
    {
      name: 'used-again',
      clauses: ['rfc7661/4.2/sample', 'rfc7661/4.4/validated'],
      scenario: 'gap 0ms; write 4000; write 8000 at 3s',
      // The first ACK meets a full cwnd. The fifth makes pipeACK 5000, over half of it, and then growth is free again.
      facts: ['ack 5-12: cwnd 9000 9000 9000 9000 9000 10000 11000 12000'],
    },
    {
      name: 'still-unused-after-decay',
      clauses: ['rfc7661/4.4.3/decay', 'rfc7661/4.4/no-growth'],
      scenario: 'write 1000; write 1000 at 302s',
      facts: ['ack 1-2: cwnd 5000 4000'],
    },
    {
      name: 'undefined-after-a-recovery',
      clauses: ['rfc7661/4.2/not-in-recovery'],
      scenario: 'gap 0ms; write 4000; write 8000 at 3s; lose segment 5; lose ack 5-11; write 1000 at 4.15s',
      // pipeACK is undefined again, so slow start goes on though half of cwnd is unused.
      facts: ['ack 5-6: cwnd 2000 3000'],
    },
  ],
  ecn: [
    {
      name: 'one-mark',
      clauses: ['rfc3168/5/as-a-drop', 'rfc3168/6.1.2/once', 'rfc3168/6.1.2/no-growth', 'rfc3168/6.1.2/cwr'],
      scenario: 'gap 0ms; write 30000; mark segment 5',
      facts: [
        'ack 4-6: cwnd 8000 3500 3500; ssthresh unlimited 3500 3500',
        'ack 12: cwnd 3500',
        'segment 12-14: option.cwr - | true | -; option.ect true true true',
        'all: resends -',
      ],
    },
    {
      name: 'mark-and-loss',
      clauses: ['rfc3168/6.1.2/once', 'rfc3168/6.1.5/not-resent'],
      scenario: 'gap 0ms; write 30000; mark segment 5; lose segment 7',
      facts: ['ack 9: resends 7; ssthresh 3500', 'retransmission 1: option.ect -; option.cwr -'],
    },
    {
      name: 'down-to-one-segment',
      clauses: ['rfc3168/6.1.2/one-segment'],
      scenario: 'gap 0ms; write 9000; mark segment 1-7',
      facts: ['ack 1: cwnd 2000', 'ack 5: cwnd 1000; ssthresh 2000', 'segment 7-8: at 200 1300'],
    },
    {
      name: 'not-agreed',
      clauses: ['rfc3168/6.1.1/agree'],
      scenario: 'options none; write 1000',
      facts: ['segment 1: option.ect -'],
    },
    {
      name: 'mark-after-an-undo',
      clauses: ['rfc3168/5/as-a-drop'],
      scenario: 'profile ecn+eifel; gap 0ms; write 12000; stall segment 5 for 1.2s; mark segment 7',
      // The timeout is undone, so it no longer stands for its window. Five segments are in flight at the echo.
      facts: ['ack 6-7: ssthresh unlimited 2500'],
    },
  ],
  'ecn-receiver': [
    {
      name: 'until-cwr',
      clauses: ['rfc3168/6.1.3/echo'],
      scenario: 'gap 0ms; write 30000; mark segment 5',
      facts: ['reply 4-5: option.ece - | true', 'reply 12-13: option.ece true | -'],
    },
    {
      name: 'each-mark',
      clauses: ['rfc8257/3.2/echo', 'rfc8257/3.2/change'],
      scenario: 'profile dctcp; ack-delay 200ms; write 4000; mark segment 1',
      facts: ['reply 1-3: option.ece true | - | -; replies-at 50 51 53'],
    },
  ],
  dctcp: [
    GROWTH,
    RESTART_IN_AVOIDANCE,
    REPEATED_TIMEOUT,
    SLOW_START_AFTER_TIMEOUT,
    {
      name: 'first-mark',
      clauses: ['rfc8257/3.3/alpha', 'rfc8257/3.3/reduce'],
      // ACK 1 ends a window: Alpha is 15/16. ACK 5 ends one with a quarter marked: 0.8945. That takes 3578 off 8000.
      scenario: 'gap 0ms; write 30000; mark segment 5',
      facts: ['ack 4-5: cwnd 8000 4421; ssthresh unlimited 4421'],
    },
    {
      name: 'within-a-window',
      clauses: ['rfc8257/3.3/count', 'rfc8257/3.3/reduce'],
      // Two windows without a mark leave 0.8789, which takes 3955 off 9000.
      scenario: 'gap 0ms; write 30000; mark segment 6-7',
      facts: ['ack 5-7: cwnd 9000 5044 5044'],
    },
    {
      name: 'loss',
      clauses: ['rfc8257/3.5/loss', 'rfc8257/3.4/growth'],
      scenario: 'gap 0ms; write 30000; lose segment 5',
      facts: ['ack 7: ssthresh 4000; resends 5'],
    },
    {
      name: 'window-probe',
      clauses: ['rfc8257/3.3/alpha'],
      scenario:
        'window 3000; write 9000; pause-reading segment 1 for 500ms; lose ack 4; write 3000 at 1.25s; mark segment 8',
      // The probe's ACK ends a window, and the write that follows it does not. Three windows without a mark leave
      // 0.8240, and one with a third marked 0.7933. That takes 2777 off 7001.
      facts: ['1402ms: cwnd 4224; ssthresh 4224'],
    },
    {
      name: 'count-after-a-mark',
      clauses: ['rfc8257/3.4/growth'],
      scenario: 'ssthresh 4000; write 4000; mark segment 2',
      // 15/32 of 4000 goes. The ACKs before the cut buy nothing after it.
      facts: ['ack 2-4: cwnd 2125 2125 2125'],
    },
    {
      name: 'count-after-a-loss',
      clauses: ['rfc8257/3.4/growth'],
      scenario: 'profile dctcp+sack-recovery; ssthresh 4000; write 40000; lose segment 7',
      // The 2000 bytes that were counted before the loss buy nothing after it.
      facts: ['ack 13-16: cwnd 2500 2500 2500 3500'],
    },
    {
      name: 'count-after-slow-start',
      clauses: ['rfc8257/3.4/growth'],
      scenario:
        'profile dctcp+dsack-undo; gap 0ms; write 60000; delay segment 5 by 20ms; delay retransmission 1 by 50ms',
      // The undo breaks off a count. Four ACKs of slow start follow, and then eight of a new one.
      facts: ['ack 28-29: cwnd 8000 9000'],
    },
    {
      name: 'count-after-a-mark-that-ends-a-window',
      clauses: ['rfc8257/3.4/growth'],
      scenario: 'window 2000; write 4000; mark segment 3; lose segment 1-2',
      facts: ['ack 3-4: cwnd 2000 2000'],
    },
    {
      name: 'fast-retransmit-between-timeouts',
      clauses: ['rfc8257/3.5/loss'],
      scenario:
        'profile reno+dctcp; write 28000; lose segment 13; stall segment 14 for 1.1s; lose retransmission 1-2',
      // Half of the 16 segments, half of that, and then no more.
      facts: ['timer 1-2: ssthresh 8000 4000'],
    },
  ],
};
