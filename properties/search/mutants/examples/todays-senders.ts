import type { Examples } from '../example.js';

const LATE_ROUNDS = [5, 13, 29, 49, 74].map((segment) => `stall segment ${segment} for 30ms`).join('; ');
/** 200 segments a second and 200 ms, so the BDP is 40,000 bytes. */
const LONG_PATH = 'rtt 200ms; gap 5ms; window 400000; write 1500000';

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
  ],
  bbr: [
    {
      name: 'first-round',
      clauses: ['bbr/5.6.4.6/cwnd', 'bbr/5.6.2/pace', 'bbr/5.6.3/quantum'],
      // 2.77 times 4000 bytes in 100 ms is a segment in 9.03 ms.
      scenario: 'gap 0ms; write 40000',
      facts: [
        'ack 1-4: cwnd 5000 6000 7000 8000; sends 5-6 | - | - | -',
        'segment 7-8: at 109.02..109.03 118.05..118.06',
      ],
    },
    {
      name: 'timeout',
      clauses: ['bbr/5.6.4.4/recovery'],
      scenario: 'gap 0ms; write 12000; lose segment 5-12',
      facts: ['1100ms-1199ms: cwnd 1000; ssthresh unlimited', 'ack 5: cwnd 4000'],
    },
    {
      name: 'probe-rtt-and-cruise',
      clauses: ['bbr/5.3.4.3/enter', 'bbr/5.3.4.3/hold', 'bbr/5.3.4.4/exit', 'bbr/5.6.4.6/cwnd'],
      // The least round trip came at 0.2 s. Half the BDP, and then twice the BDP and an ACK or two.
      scenario: LONG_PATH,
      facts: [
        '5100ms-5195ms: cwnd 80000..95000',
        '5205ms-5500ms: cwnd 19900..20000',
        '6500ms-7000ms: cwnd 80000..82000',
      ],
    },
    {
      name: 'loss-while-cruising',
      clauses: ['bbr/5.5.10.3/short-term', 'bbr/5.6.4.7/bound', 'bbr/5.6.4.4/recovery'],
      // 0.7 of twice the BDP and an ACK or two is more than a round delivers.
      scenario: `${LONG_PATH}; lose segment 1150`,
      facts: ['7300ms-7500ms: cwnd 56000..57400; ssthresh unlimited'],
    },
    {
      name: 'idle',
      clauses: ['bbr/5.4.1/idle', 'bbr/5.3.4.3/enter'],
      scenario: 'gap 0ms; write 4000; write 20000 at 7s',
      facts: ['write 2: cwnd 8000', 'ack 5: cwnd 8000..9000'],
    },
  ],
};
