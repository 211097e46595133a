import type { Examples } from '../example.js';

/** 200 segments a second and 200 ms, so the BDP is 40,000 bytes. */
const LONG_PATH = 'rtt 200ms; gap 5ms; window 400000; write 1500000';
/** Likewise with 40 ms: a BDP of 8,000 bytes. ACKs bunch by one segment, so cwnd is the gain times the BDP, and 1000. */
const PATH = 'rtt 40ms; gap 5ms';
const inSixRanges = (fault: string): string =>
  [13, 15, 17, 19, 21, 23].map((segment) => fault.replace('N', String(segment))).join('; ');

// When a phase begins depends on the random wait, so the spans of time are those of the run. The values are the draft's.
export const bbr: Examples = {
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
    {
      name: 'one-cycle',
      clauses: [
        'bbr/5.3.1.2/plateau',
        'bbr/5.3.2/drain',
        'bbr/5.3.3.8/wait',
        'bbr/5.3.3.9/down',
        'bbr/5.6.2/pace',
      ],
      scenario: `${PATH}; write 330000`,
      // Drain, CRUISE, UP, DOWN, CRUISE and UP again: 0.5, 1, 1.25 and 0.9 times the bandwidth, less 1%.
      // UP has 2.25 BDPs, and two segments more.
      facts: [
        '410ms-475ms: pace 98900..99100; cwnd 17000',
        '500ms-835ms: pace 197900..198100; most-cwnd 17000',
        '860ms-960ms: pace 247400..247600; cwnd 21000',
        '1100ms-1325ms: pace 178100..178300; most-cwnd 17000',
        '1345ms-1470ms: pace 197900..198100',
        '1495ms-1600ms: pace 247400..247600',
      ],
    },
    {
      name: 'probe-loses-too-much',
      clauses: [
        'bbr/5.5.10.2/too-high',
        'bbr/5.3.3.6/precaution',
        'bbr/5.3.3.9/long-term',
        'bbr/5.6.4.7/bound',
      ],
      scenario: `${PATH}; write 400000; lose segment 170-174`,
      // Segment 170 made a flight of 10,000, so 2% were crossed at 9000 + 180 / 0.98. CRUISE leaves 15% of that free.
      // The next probe stops at the bound. The one after it raises the bound, and gets the whole cwnd of UP.
      facts: [
        '920ms-1005ms: least-cwnd 9183; most-cwnd 9183',
        '1010ms-1250ms: least-cwnd 7806; most-cwnd 7806',
        '1260ms-1430ms: most-cwnd 9183',
        '1305ms-1344ms: pace 178100..178300',
        '1580ms-1800ms: least-cwnd 21000',
      ],
    },
    {
      name: 'startup-loses-too-much',
      clauses: ['bbr/5.3.1.3/loss'],
      scenario: `write 200000; ${inSixRanges('lose segment N')}`,
      // No more than 25 segments were ever in flight, and CRUISE stays 15% under the bound.
      facts: ['480ms-900ms: most-cwnd 4000..21250'],
    },
    {
      name: 'five-ranges-are-too-few',
      clauses: ['bbr/5.3.1.3/loss'],
      scenario: `write 200000; ${inSixRanges('lose segment N').replace('; lose segment 23', '')}`,
      facts: ['480ms-900ms: most-cwnd 40000..200000'],
    },
    {
      name: 'startup-is-given-back',
      clauses: ['bbr/5.5.11.2/undo'],
      scenario: `profile bbr+dsack-undo; write 300000; ${inSixRanges('delay segment N by 300ms')}`,
      // After the last DSACK cwnd doubles each round again.
      facts: ['480ms-660ms: most-cwnd 4000..21250', '900ms-1s: least-cwnd 40000..200000'],
    },
    {
      name: 'probe-is-given-back',
      clauses: ['bbr/5.5.11.1/save', 'bbr/5.5.11.2/undo'],
      scenario: `profile bbr+dsack-undo; ${PATH}; write 330000; delay segment 170 by 60ms`,
      // The bound goes, and REFILL and UP follow at once. Two ACKs have come together.
      facts: ['920ms-960ms: cwnd 9183', '1075ms-1300ms: least-cwnd 21000..22000'],
    },
    {
      name: 'short-term-bound-is-given-back',
      clauses: ['bbr/5.5.10.3/short-term', 'bbr/5.5.11.2/undo'],
      scenario: `profile bbr+dsack-undo; ${PATH}; write 200000; delay segment 105 by 100ms`,
      // 0.7 of 17,000.
      facts: ['635ms-675ms: cwnd 11900', 'ack 124: cwnd 17000', '870ms-990ms: most-cwnd 21000..21200'],
    },
    {
      name: 'probe-rtt-in-startup',
      clauses: ['bbr/5.3.4.3/enter', 'bbr/5.3.4.4/exit'],
      scenario: 'rtt 800ms; gap 0ms; window 1000000; write 1200000',
      // 247 ACKs had made cwnd about 250,000. That comes back, and goes on doubling.
      facts: [
        '5810ms-7100ms: most-cwnd 4000..125000',
        '7160ms-7280ms: pace 700000..900000',
        '7150ms-7900ms: least-cwnd 240000..500000',
        '8000ms-8800ms: most-cwnd 400000..1000000',
      ],
    },
    {
      name: 'idle-in-a-probe',
      clauses: ['bbr/5.4.1/idle'],
      scenario: `${PATH}; write 175000; write 20000 at 2s`,
      // The data ends in UP. Until the first ACK the pace is that of the bandwidth, and not 1.25 times it.
      facts: ['2001ms-2039ms: pace 197900..198100'],
    },
    {
      name: 'probe-rtt-lasts-200-ms',
      clauses: ['bbr/5.3.4.3/hold', 'bbr/5.3.4.4/exit'],
      scenario: `${PATH}; write 1130000`,
      // Half the BDP is four segments. The flight is down to that after twelve ACKs, at 5105 ms. Then it cruises.
      facts: [
        '5045ms-5305ms: least-cwnd 4000; most-cwnd 4000',
        '5330ms-5660ms: least-cwnd 17000; most-cwnd 17000',
        '5311ms-5314ms: sends -',
        '5330ms-5420ms: pace 197900..198100',
      ],
    },
    {
      name: 'idle-ends-probe-rtt',
      clauses: ['bbr/5.4.1/idle'],
      scenario: `${PATH}; write 1010000; write 40000 at 6s`,
      // cwnd is back before the first segment leaves.
      facts: ['write 2: cwnd 21000', '6040ms-6100ms: least-cwnd 17000; pace 197900..198100'],
    },
    {
      name: 'idle-spares-probe-rtt',
      clauses: ['bbr/5.4.1/idle', 'bbr/5.3.4.3/enter'],
      scenario: `${PATH}; write 100000; write 40000 at 7s`,
      facts: ['7s-7150ms: least-cwnd 17000'],
    },
    {
      name: 'drain-gives-up',
      clauses: ['bbr/5.3.2/drain'],
      scenario: 'rtt 20ms; gap 2ms; write 300000; delay segment 30-300 by 60ms',
      // With four times the round trip, half the pace still keeps two BDPs in flight. ProbeBW begins after three
      // whole rounds, with 0.9 of the 500,000 bytes a second.
      facts: ['600ms-670ms: pace 247400..247600', '676ms-682ms: pace 445400..445600'],
    },
    {
      name: 'from-down-to-refill',
      clauses: ['bbr/5.3.3.8/wait'],
      scenario: 'rtt 20ms; gap 5ms; write 200000',
      // A BDP of four segments makes a probe due after four rounds, before DOWN has emptied the queue.
      // 2.25 BDPs, a bunch of one, and two segments more.
      facts: ['ack 142-145: cwnd 9000 10000 11000 12000', '750ms-860ms: least-cwnd 12000'],
    },
    {
      name: 'probe-loses-at-its-end',
      clauses: ['bbr/5.5.10.2/too-high'],
      scenario: `${PATH}; write 300000; lose segment 203-204`,
      // The loss shows in DOWN. Segment 203 made a flight of 16,000: 15,000 + 300 / 0.98.
      facts: ['1080ms-1235ms: least-cwnd 15306; most-cwnd 15306', '1245ms-1300ms: cwnd 13010'],
    },
    {
      name: 'timeout-keeps-the-model',
      clauses: ['bbr/5.6.4.4/recovery', 'bbr/5.3.3.8/wait'],
      scenario: `${PATH}; write 120000; lose segment 100-116`,
      // The probe that falls due has the pace and the cwnd of UP, and not those of Startup.
      facts: [
        '1550ms: cwnd 1000',
        '1640ms-1720ms: pace 150000..247600',
        '1600ms-1800ms: most-cwnd 4000..21000',
      ],
    },
    {
      name: 'spurious-timeout',
      clauses: ['bbr/5.5.11.2/undo'],
      scenario: `profile bbr+eifel; ${PATH}; write 200000; stall segment 100 for 1.2s`,
      // The first ACK brings cwnd back, and the round does not count as one with a loss.
      facts: [
        '1755ms-2180ms: least-cwnd 17000; most-cwnd 17000..19000',
        '1900ms-2150ms: pace 190000..200000',
      ],
    },
    {
      name: 'spurious-fast-retransmit',
      clauses: ['bbr/5.5.11.2/undo'],
      scenario: `profile bbr+eifel; ${PATH}; write 200000; delay segment 105 by 30ms`,
      // Neither does this one, so the short-term bound of 11,900 never comes.
      facts: ['590ms-860ms: least-cwnd 17000; most-cwnd 17000..20000', '960ms-1s: least-cwnd 22000..26000'],
    },
    {
      name: 'loss-that-a-probe-repairs',
      clauses: ['bbr/5.5.10.3/short-term'],
      scenario: `profile bbr+tlp; ${PATH}; write 100000; lose segment 100; write 40000 at 1s`,
      // 0.7 of 17,000, a round after the ACK that shows the repair.
      facts: ['1090ms-1150ms: cwnd 11900'],
    },
    {
      name: 'bandwidth-is-forgotten',
      clauses: ['bbr/5.5.5/max-bw'],
      scenario: `${PATH}; window 16000; write 560000; delay segment 100-560 by 120ms`,
      // From segment 100 on, the receive window halves the rate. Two cycles later REFILL is paced at no more than that.
      facts: ['4545ms-4680ms: pace 90000..99100'],
    },
  ],
};
