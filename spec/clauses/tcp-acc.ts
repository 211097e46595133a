import { may, must, type Source } from './clause.js';

export const tcpAccPaper = {
  id: 'tcp-acc',
  title: 'Zhang, Wen and Han: TCP-ACC, an Active Congestion Control Algorithm for Heterogeneous Networks',
  clauses: {
    '4.1/ack-gap': must(
      'The gap of an ACK is the segments that it newly acknowledges. A run of zero gaps is a reorder length.',
      { reading: 'Only a duplicate ACK is a zero gap: a window update says nothing about order.' },
    ),
    '4.1/eq1': must('P_o is the share of packets that were late enough to cause a fast retransmit.', {
      reading:
        'A lost segment makes the same run of zero gaps as a late one, so as printed P_o would equal P_loss, though 4.3 wants it to be 0 without reordering. A run counts only if it ends sooner after the retransmission than the least round trip; `lateRuns=all` counts every one.',
    }),
    '4.1/eq2': must('P_ooo is the ACKs with a gap over 1, as a share of the packets sent.', {
      reading: 'As printed. Delayed ACKs therefore pass for reordering, and put P_ooo near a half.',
    }),
    '4.2/eq4': must(
      'RSRTT moves an eighth of the way to rtt_last on every ACK, and takes the place of SRTT.',
      {
        reading:
          'The RTO takes it up at the next sample that the timer accepts. RTTVAR stays that of RFC 6298.',
      },
    ),
    '4.2/eq5': must('rtt_last is the larger of itself and the sample over (15/16) to the reorder length.', {
      reading:
        'As printed it can never fall, yet the paper says that equation 4 equals equation 3 without reordering. So the maximum spans one run of duplicates; `rttLast=printed` keeps it for ever. The prose says that a long run weighs less, but dividing by beta makes it weigh more; we follow the equation. The quotient has no bound, so it is cut at 60 s. A duplicate times the segment that it SACKs if that is the highest yet, and else repeats the last sample: a block that closes a hole ends with data that came long before.',
    }),
    '4.3/eq6': must('Below ssthresh, grow as in slow start.'),
    '4.3/eq7': must('P_loss is the fast retransmits and timeouts, as a share of the packets sent.', {
      reading:
        'A fast retransmit is counted when its outcome is known, in the same period as its cause, so that P_f never exceeds P_loss. Retransmissions count as packets.',
    }),
    '4.3/eq8': must(
      'A loss is congestion, a random error or a late segment. Where only congestion occurs, P_f is 0.',
    ),
    '4.3/classify': must(
      'A loss is congestion if the last queueing delay was over (1 + P_ooo) / 2 of the largest; else it is random.',
      { reading: 'Queueing delay is a sample less the least sample. Neither extreme is ever forgotten.' },
    ),
    '4.3/eq9': must('On a loss, ssthresh and cwnd become (P_f + P_loss) / (2 P_loss) of cwnd.', {
      reading:
        'That is 0/0 until a period with a loss has ended; it is then a half, as for Reno. A timeout still leaves one segment, as in Linux, where the authors built it. A repeated timeout holds ssthresh, as in RFC 5681. Within a recovery the window that counts is ssthresh, not an inflated cwnd.',
    }),
    '4.3/eq13': must(
      'Above ssthresh an ACK adds sqrt(cwnd^2 + 2 / P_loss) / cwnd - 1, and at most delta / cwnd.',
      {
        reading: 'An ACK of less than a segment adds only its share, so that divided ACKs gain nothing.',
      },
    ),
    '4.3/no-loss': must('Until there is a loss rate, behave as Reno does.', {
      reading: 'Equation 13 divides by zero there; its limit would be delta segments a round trip.',
    }),
    '4.3/eq14': must(
      'Once a second, each probability moves an eighth of the way to that of the past period.',
      {
        reading: 'A period ends at the first packet after its second is over, so idle time gives no sample.',
      },
    ),
    '5/eq25': may('The equilibrium throughput goes with P_loss to the power -4/3.', {
      reading: 'It is a result of the analysis, and demands nothing.',
      excepted:
        'It rests on equation 21, which has E[W] where equation 20 gives its square. With the square, throughput goes with the power -2/3.',
    }),
  },
} as const satisfies Source;
