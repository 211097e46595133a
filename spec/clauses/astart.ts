import { may, must, type Source } from './clause.js';

export const astart = {
  id: 'astart',
  title: 'Wang, Pau, Yamada, Sanadidi and Gerla: TCP Startup Performance in Large Bandwidth Delay Networks',
  clauses: {
    'II.B/interval': must(
      'A sample of ERE is the data delivered in the last T, over T. T is the share of the smoothed RTT by which the achieved rate falls short of cwnd/RTTmin.',
      {
        reading:
          'What an ACK reports is spread over the gap before it. So a T shorter than that gap, or below zero, gives a packet pair, and no sample exceeds the fastest pair.',
      },
    ),
    'II.B/filter': must('The achieved rate and ERE each pass a low-pass filter.', {
      reading:
        "No time constant is given. Both filters are in Tustin's form with one smoothed RTT, the only time scale that the sender has.",
    }),
    'III.A/ssthresh': may('A connection starts with an ssthresh of 32 packets.', {
      reading:
        'The paper gives this for NewReno only. Astart never lowers ssthresh, and would do nothing from an unlimited one, so it starts there too. It is a setting of the simulations, and demands nothing.',
    }),
    'III.C/hoe': must(
      "Hoe's start sets the first ssthresh to the first segment's round trip times a bandwidth, fitted by least squares to three closely spaced ACKs.",
      {
        reading:
          'ACKs are closely spaced if each follows the last within half that round trip. A loss before the estimate ends the attempt.',
      },
    ),
    'III.D/difference': must(
      'Once a round trip, Vegas takes the difference between cwnd/baseRTT and cwnd/RTT.',
      {
        reading:
          "The paper gives no constants, so they are those of ns-2, which it ran: RTT is the round's mean, the difference is rounded to whole packets, and the thresholds are 1, 3 and 1.",
      },
    ),
    'III.D/doubling': must('In slow start, Vegas doubles cwnd every other round trip.'),
    'III.D/exit': must('Before it doubles, Vegas leaves slow start if the difference is over a threshold.', {
      reading: 'It then gives up an eighth of cwnd, as in ns-2.',
    }),
    'III.D/avoidance': must(
      'In congestion avoidance, Vegas adds a segment a round trip if the difference is small, and takes one off if it is large.',
    ),
    'III.D/vegas-loss': may('Vegas has its own early retransmission, and a milder decrease.', {
      excepted: "This paper describes neither. A loss is answered as in RFC 5681, by the profile's recovery.",
    }),
    'IV/raise': must('During start-up, each ACK raises ssthresh to ERE times RTTmin, if that is more.'),
    'IV/leave': must('Three duplicate ACKs end start-up.'),
    'IV/timeout': must('Start-up begins again after each timeout.'),
  },
} as const satisfies Source;
