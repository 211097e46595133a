import type { Example, Examples } from '../example.js';

/** 5 to 12 leave at 100 ms, the timer fires at 1100, and their ACKs come at 1400. */
const SPIKE = 'gap 0ms; write 60000; stall segment 5 for 1.2s';
/** Seven duplicates at 200 ms send 13 to 15, and the ACK of the original comes at 220. */
const REORDERED = 'gap 0ms; write 30000; delay segment 5 by 20ms';
/** A cwnd of 16 meets a fast retransmit, and timeouts at 1200 and 3200 ms. ACK 27 is the original's. */
const LATE = 'gap 0ms; write 28000; lose segment 28; lose segment 13 copy 2; lose segment 13 copy 3';

const DETECTION: readonly Example[] = [
  {
    name: 'spike-then-reordering',
    clauses: ['rfc3522/3.2/4', 'rfc3522/3.2/6', 'rfc4015/3.1/8', 'rfc4015/3.1/9', 'eifel-draft/3/once'],
    scenario: `${SPIKE}; delay segment 14 by 20ms`,
    facts: [
      // cwnd = FlightSize + bytes_acked = 7000 + 1000.
      'ack 5: echo 101; sends 13; cwnd 8000; ssthresh unlimited',
      'ack 17: sends 14; ssthresh 8000',
      'ack 28: cwnd 16000; ssthresh unlimited',
      'all: resends 5 14',
    ],
  },
  {
    name: 'genuine-loss',
    clauses: ['rfc3522/3.2/2', 'rfc3522/3.2/4'],
    scenario: 'gap 0ms; write 12000; lose segment 5-12',
    facts: ['ack 5: echo 1101; sends 6 7; cwnd 2000; ssthresh 4000'],
  },
  {
    name: 'lost-acks',
    clauses: ['rfc3522/3.2/5', 'rfc3522/3.3/lost-acks'],
    scenario: 'gap 0ms; write 12000; lose ack 5-12; write 4000 at 1.3s; stall segment 13 for 4s',
    // The echo is old, but the ACK covers everything. The spike that follows is found: cwnd = 1000 + 1000.
    facts: ['ack 5: echo 101; cwnd 2000; ssthresh 4000', 'ack 6: cwnd 2000; ssthresh 4000; resends -'],
  },
  {
    name: 'dsack-now-and-before',
    clauses: ['rfc3522/3.2/5'],
    scenario: 'options dsack timestamps; write 1000; lose ack 1; write 1000 at 2s; stall segment 2 for 4s',
    // ACK 1 carries a DSACK, so slow start goes on. ACK 2 covers everything, but has none from a peer that sends them.
    facts: ['ack 1-2: cwnd 2000 1000; ssthresh 2000 2000'],
  },
  {
    name: 'dsack-of-the-network',
    clauses: ['rfc3522/3.2/5'],
    scenario: 'options dsack timestamps; write 5000; duplicate segment 1 times 1; stall segment 5 for 1.2s',
    facts: ['ack 6: acks 5000; cwnd 1000; ssthresh unlimited'],
  },
  {
    name: 'two-timeouts',
    clauses: ['rfc3522/3.2/once', 'rfc4015/3.1/once'],
    scenario: 'gap 0ms; write 30000; stall segment 5 for 3.5s',
    facts: ['timer 1-2: at 1100 3100', 'ack 5: cwnd 8000; ssthresh unlimited'],
  },
  {
    name: 'dsack-while-waiting',
    clauses: ['rfc3522/3.2/3'],
    scenario: `options dsack timestamps; ${SPIKE}; repeat segment 1 after 1.1s`,
    // Only an ACK of new data is acceptable.
    facts: ['ack 5-6: at 1200 1400; ssthresh 4000 unlimited'],
  },
  {
    name: 'timeout-within-recovery',
    clauses: ['rfc3522/3.2/once'],
    scenario:
      'options dsack timestamps; gap 0ms; write 7000; lose ack 5; delay segment 6 by 3s; lose segment 7; lose retransmission 2-4',
    // A DSACK has closed the test, and the timeout of segment 6 does not open it again.
    facts: ['ack 6: echo 101; ssthresh 2000'],
  },
];

/** Reno takes the duplicates after a timeout for a new loss. A DSACK has closed the test by then. */
const withinRecovery = (id: string): Example => ({
  name: 'fast-retransmit-within-recovery',
  clauses: ['rfc3522/3.2/once'],
  scenario: `profile ${id}+reno; options dsack timestamps; gap 0ms; write 12000; lose ack 5; delay segment 6 by 1.5s;
    delay segment 7-11 by 1.2s; lose segment 12; lose retransmission 2-9`,
  facts: ['1700ms: echo 101; ssthresh 2000'],
});

export const eifel: Examples = {
  eifel: [...DETECTION, withinRecovery('eifel')],
  'eifel-safe': [
    ...DETECTION,
    withinRecovery('eifel-safe'),
    {
      name: 'forged-echo',
      clauses: ['rfc3522/3.4/2', 'rfc3522/3.4/4'],
      scenario: 'gap 0ms; write 12000; lose segment 5-12; forge-echo ack 5 from previous',
      facts: ['ack 5: echo 1; sends 6 7; ssthresh 4000'],
    },
  ],
  'eifel-response': [
    {
      name: 'no-burst',
      clauses: ['rfc4015/3.1/9'],
      scenario: `${SPIKE}; lose ack 5-9`,
      // 2000 + min(6000, IW).
      facts: ['ack 5: acks 10000; cwnd 6000; sends 13-16'],
    },
    {
      name: 'pipe-prev',
      clauses: ['rfc4015/3.1/0'],
      scenario: `${SPIKE}; ssthresh 2000`,
      // max(5000, 2000).
      facts: ['ack 5: cwnd 5000; ssthresh 5000'],
    },
    {
      name: 'ecn-echo',
      clauses: ['rfc4015/3.1/8', 'rfc4015/3.1/9-ece'],
      scenario: `${SPIKE}; echo-congestion ack 5`,
      facts: ['ack 5: sends -; cwnd 2000; ssthresh 4000', 'all: resends 5'],
    },
    {
      name: 'timer',
      clauses: ['rfc4015/3.1/11'],
      scenario: 'gap 0ms; rtt 400ms; write 15000; stall segment 5 for 2s; lose segment 14-15',
      // Segment 13 is acknowledged at 3200 ms. SRTT = max(400 + 2 G, 400) and RTTVAR = 400 / 2: an RTO of 1202.
      facts: ['timer 2: at 4402; sends 14'],
    },
    {
      name: 'not-idle',
      clauses: ['rfc4015/3.1/10'],
      scenario: 'profile f-rto; gap 0ms; write 14000; stall segment 5 for 1.2s; write 20000 at 1.6s',
      // 9000 at the verdict, and eight ACKs more.
      facts: ['write 2: cwnd 17000'],
    },
    {
      name: 'timer-adapts-once',
      clauses: ['rfc4015/3.1/11'],
      scenario: 'gap 0ms; rtt 400ms; write 16000; stall segment 5 for 2s; lose segment 15-16',
      // Segment 14's sample is an ordinary one of two in its round: SRTT = 402 - 2 / 16, RTTVAR = 200 - 198 / 8.
      facts: ['timer 2: at 4302.875'],
    },
  ],
  'reorder-response': [
    {
      name: 'resent-once',
      clauses: ['eifel-draft/3/once', 'eifel-draft/3/resume'],
      scenario: `profile eifel+reno; ${REORDERED}`,
      // ACK 13 is the copy's duplicate, and ACK 14 one of slow start.
      facts: ['ack 12: sends 16-20; ssthresh unlimited', 'ack 12-14: cwnd 8000 8000 9000'],
    },
    {
      name: 'resent-once-ecn-echo',
      clauses: ['eifel-draft/3/resume', 'rfc4015/3.1/9-ece'],
      scenario: `${LATE}; delay segment 13 by 20ms; echo-congestion ack 27`,
      // To NewReno this is a partial ACK. The reduction stays, and the inflation goes.
      facts: ['ack 27: sends -; cwnd 8000; ssthresh 8000'],
    },
    {
      name: 'resent-twice',
      clauses: ['eifel-draft/3/twice'],
      scenario: `${LATE}; delay segment 13 by 1.5s`,
      facts: ['ack 27: sends -; cwnd 8000; ssthresh 8000'],
    },
    {
      name: 'resent-twice-ecn-echo',
      clauses: ['eifel-draft/3/resume', 'rfc4015/3.1/9-ece'],
      scenario: `${LATE}; delay segment 13 by 1.5s; echo-congestion ack 27`,
      facts: ['ack 27: sends -; cwnd 2000; ssthresh 4000'],
    },
    {
      name: 'resent-more',
      clauses: ['eifel-draft/3/more'],
      scenario: `${LATE}; lose segment 13 copy 4; delay segment 13 by 3.5s`,
      facts: ['ack 27: sends -; cwnd 2000; ssthresh 4000'],
    },
    {
      name: 'late-verdict-in-recovery',
      clauses: ['rfc2883/5.2/undo'],
      scenario: `profile dsack-undo; ${REORDERED}; lose segment 14`,
      // The recovery is called off, so the loss of 14 is a new signal, for a flight of 4.
      facts: ['ack 14: ssthresh 8000', 'ack 17: resends 14; ssthresh 2000'],
    },
    {
      name: 'ecn-echo-ends-it',
      clauses: ['rfc4015/3.1/9-ece'],
      scenario: `profile eifel+dsack-undo; ${REORDERED}; echo-congestion ack 12`,
      // The DSACK that follows gives nothing back either.
      facts: ['ack 15: sack 4000:5000; ssthresh 4000'],
    },
  ],
  'dsack-undo': [
    {
      name: 'reordering',
      clauses: ['rfc3708/3/A.2', 'rfc3708/3/B.1', 'rfc2883/5.2/undo'],
      scenario: REORDERED,
      // The DSACK sets ssthresh to the old cwnd, and slow start does the rest.
      facts: ['ack 14-16: ssthresh 4000 8000 8000; cwnd 4000 4000 5000'],
    },
    {
      name: 'spike',
      clauses: ['rfc3708/3/B.1', 'rfc3708/3/B.2', 'rfc4015/3.1/7'],
      scenario: 'gap 0ms; write 6000; stall segment 5 for 1.2s',
      facts: ['ack 7-8: sack 4000:5000 | 5000:6000; ssthresh 2000 unlimited'],
    },
    {
      name: 'lost-acks',
      clauses: ['rfc3708/3/A.1'],
      scenario: 'write 5000; lose ack 5',
      facts: ['ack 5: sack 4000:5000; ssthresh 2000'],
    },
    {
      name: 'resent-twice',
      clauses: ['rfc3708/3/A.3'],
      scenario: 'write 5000; stall segment 5 for 3.5s',
      facts: ['ack 6-7: sack 4000:5000 | 4000:5000; ssthresh 2000 2000'],
    },
    {
      name: 'network-duplicates-before',
      clauses: ['rfc3708/3/A.4'],
      scenario: `${REORDERED}; duplicate segment 1 times 1; write 1000 at 2s; stall segment 31 for 1.2s`,
      // Neither the reordering nor the spike is undone.
      facts: ['1s-2s: ssthresh 4000', 'all: resends 5 31; ssthresh 2000'],
    },
    {
      name: 'network-duplicates-during',
      clauses: ['rfc3708/3/A.4'],
      scenario: `${REORDERED}; duplicate segment 10 times 1; write 1000 at 2s; stall segment 31 for 1.2s`,
      facts: ['1s-2s: ssthresh 4000', 'all: resends 5 31; ssthresh 2000'],
    },
    {
      name: 'loss-then-spike',
      clauses: ['rfc3708/3/history'],
      scenario: 'gap 0ms; write 12000; lose segment 5-12; write 1000 at 2s; stall segment 13 for 2.5s',
      // The copies of an earlier window do not stand in the way.
      facts: ['timer 2: ssthresh 2000', 'all: ssthresh 4000'],
    },
    {
      name: 'loss-then-reordering',
      clauses: ['rfc3708/3/history'],
      scenario: 'gap 0ms; write 12000; lose segment 5-12; write 30000 at 2s; delay segment 18 by 20ms',
      // Segment 18 is overtaken at a cwnd of 6.
      facts: ['2s-2.2s: resends 18; ssthresh 3000', 'all: ssthresh 6000'],
    },
    {
      name: 'off-for-good',
      clauses: ['rfc3708/3/A.4'],
      scenario:
        'gap 0ms; write 12000; lose segment 5-12; duplicate segment 1 times 1; write 1000 at 2s; stall segment 13 for 2.5s',
      facts: ['all: timers 1100 4000; ssthresh 2000'],
    },
  ],
};
