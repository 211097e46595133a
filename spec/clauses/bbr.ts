import { must, type Source } from './clause.js';

export const bbr = {
  id: 'bbr',
  title: 'Cardwell, Swett and Beshay: BBR Congestion Control (draft-ietf-ccwg-bbr, as of August 2026)',
  clauses: {
    '3.7/ecn': must('A connection that claims ECN treats marks as congestion.', {
      excepted: 'The draft gives no response, so `bbr` does not run beside `ecn`.',
    }),
    '4.1.2.2/sent': must(
      'Note with each packet what had been delivered and lost as it left, and what was in flight.',
    ),
    '4.1.2.3/sample': must(
      'The delivery rate is what was delivered since the newest reported packet left, over the longer of the sending and the ACK interval.',
      {
        reading:
          'What the ACK itself shows to be lost counts in its sample. A needless retransmission does not count as delivered a second time.',
      },
    ),
    '4.1.2.4/check': must(
      'At each write, ACK and timer, a connection with room in cwnd and nothing to send is limited by its application.',
    ),
    '4.1.2.4/mark': must('Its samples count as limited until all that is in flight has been delivered.'),
    '4.2/rtt': must(
      'Take a round trip from the newest reported packet, unless a retransmission makes that ambiguous.',
      {
        reading: 'A packet that was resent gives none, even with timestamps.',
      },
    ),
    '5.2.1/init': must('Start in Startup, with an empty model.'),
    '5.2.3/ack': must(
      'On each ACK update the model, then the state, and then the pace, the quantum and cwnd.',
      {
        reading: 'An ACK that completes no packet has no rate sample, and changes nothing.',
      },
    ),
    '5.3.1.2/plateau': must(
      'The pipe is full after three rounds, not limited by the application, in which the delivery rate grew by less than a quarter.',
    ),
    '5.3.1.3/loss': must(
      'Leave Startup after a round of fast recovery that lost over 2% in six or more ranges, and bound the flight by what was delivered.',
      {
        reading:
          'That round runs from the first loss. Without SACK the recoveries that BBR runs beside have no fast recovery, so the rule for that case never applies.',
      },
    ),
    '5.3.2/drain': must(
      'Pace at half the bandwidth until the flight is down to the BDP, or for three rounds.',
    ),
    '5.3.3.6/precaution': must(
      'After a probe that lost too much, stop the next at the old bound. If that one is clean, probe again at once.',
      {
        reading:
          'The flight has reached the bound if no further segment fitted as the ACK arrived. cwnd is within that bound, so the flight that an ACK leaves, which the pseudocode compares, never reaches it.',
      },
    ),
    '5.3.3.8/wait': must(
      'Probe again after two to three seconds, or after as many rounds as Reno would need, up to 63.',
      {
        reading:
          'The pseudocode compares rounds with bytes, where segments are meant. The random draws are a hash of the time.',
      },
    ),
    '5.3.3.9/cruise': must('Go from DOWN to CRUISE once the flight is within the BDP and leaves headroom.'),
    '5.3.3.9/up': must('Go from REFILL to UP after one round.'),
    '5.3.3.9/down': must(
      'Go from UP to DOWN once the delivery rate has stopped growing, unless the long-term bound held it back.',
    ),
    '5.3.3.9/long-term': must(
      'While little is lost, raise the long-term bound to the flight, and in UP by steps that double each round.',
    ),
    '5.3.4.3/min-rtt': must('Keep the least round trip of the last ten seconds, and of the last five.'),
    '5.3.4.3/enter': must(
      'Enter ProbeRTT when five seconds have brought no lower round trip, unless the connection has just been idle.',
    ),
    '5.3.4.3/hold': must('Once the flight is down to half the BDP, hold it there for 200 ms and a round.'),
    '5.3.4.4/exit': must(
      'Then restore cwnd, forget the short-term bounds, and cruise; or if the pipe was never full, return to Startup.',
    ),
    '5.4.1/idle': must('After an idle time keep cwnd, and in ProbeBW pace at the bandwidth itself.'),
    '5.5.5/max-bw': must(
      'The bandwidth is the highest delivery rate of this cycle and the last. A sample that the application limited can only raise it.',
    ),
    '5.5.9/extra-acked': must(
      'Estimate how far ACKs bunch beyond the bandwidth, over ten rounds, or in Startup over one.',
      { reading: 'Those rounds are whole ones, and the round that is under way counts too.' },
    ),
    '5.5.10.2/too-high': must(
      'When a probe loses over 2%, bound the flight where that share was crossed, but at no less than 0.7 of the target, and go DOWN.',
      {
        reading:
          'A timeout marks all that is outstanding as lost. A loss that a tail loss probe repairs counts towards the short-term bounds alone.',
      },
    ),
    '5.5.10.3/short-term': must(
      'When not probing, after each round with a loss lower the short-term bounds to what was delivered, but to no less than 0.7 of themselves.',
    ),
    '5.5.11.1/save': must('Save cwnd and the bounds when a loss recovery starts.', {
      reading:
        'The pseudocode saves again at the first loss of each round, and going DOWN starts one. The second lost packet of a probe would then overwrite what the first had saved. They are saved once for an episode, as the text says.',
    }),
    '5.5.11.2/undo': must(
      'If the recovery was spurious, restore them, and return to the probing that it ended.',
    ),
    '5.6.2/pace': must(
      'Pace at the gain of the state times the bandwidth, less 1%. Until the pipe is full, never slow down.',
      {
        reading:
          'With no handshake, the first pace is set again at the first round trip. The pace is a leaky bucket of one quantum.',
      },
    ),
    '5.6.3/quantum': must('Send a millisecond of data together: at least two segments, and at most 64 KB.'),
    '5.6.4.4/recovery': must(
      'On a timeout let one segment go. Leave cwnd alone at a fast retransmit, and restore it after either.',
      {
        reading: 'The pseudocode adds 1 to the flight, where a segment is meant.',
      },
    ),
    '5.6.4.6/cwnd': must(
      'Grow cwnd by what is delivered, up to the gain times the BDP plus the bunching, and keep four segments.',
    ),
    '5.6.4.7/bound': must(
      'Hold cwnd within the bounds that losses have set, in CRUISE and ProbeRTT with headroom.',
    ),
  },
} as const satisfies Source;
