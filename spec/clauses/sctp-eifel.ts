import { may, must, type Source, should } from './clause.js';

export const sctpEifelPaper = {
  id: 'sctp-eifel',
  title: 'Ladha, Baucke, Ludwig and Amer: On Making SCTP Robust to Spurious Retransmissions',
  clauses: {
    '4/overgrowth': may("Grow a path's window only for data that came through on that path.", {
      reading: 'The paper describes the overgrowth as a problem, and demands nothing.',
    }),
    '4/timestamps': must(
      'With the timestamp variant, every packet carries a timestamp chunk, echoed as in TCP.',
      {
        reading:
          "For the echo, a packet's sequence number is its first TSN. The echo is not used for the RTO.",
      },
    ),
    '4/bit-a': should('Set the retransmit bit on every retransmission.'),
    '4/bit-b': should('Set it on a SACK that answers a chunk which had it.'),
    '4/1': must(
      'When a recovery starts, save the timestamp of its first retransmission, and clear AckRcvd.',
      {
        reading: 'As in RFC 3522, only a recovery that starts with the oldest outstanding chunk is judged.',
      },
    ),
    '4/2': must('MaxRetransmit is the highest TSN that has been resent.'),
    '4/3': must('Wait for a cover ACK, whose cumulative ack reaches MaxRetransmit. Any other sets AckRcvd.'),
    '4/4': must('Go on only if its echo is older than RetransmitTS.'),
    '4/4-bit': must('With the retransmit bit, stop at any SACK that has it.'),
    '4/5': must(
      'Stop if a timeout is answered first by a cover ACK that reports the duplicates: ACKs were lost.',
      {
        reading: 'It must report MaxRetransmit itself as a duplicate.',
      },
    ),
    '4/6': must('Declare the recovery spurious.'),
    '4/fallback': may('Where a retransmission overtakes its original, fall back on duplicate reports.'),
    '5/save': must('Before the reduction, save pipe_prev = max(FlightSize, ssthresh).'),
    '5/restore': must('Set cwnd to FlightSize + min(bytes acked, IW), and ssthresh to pipe_prev.', {
      reading:
        'On the path whose loss began the recovery, and once. Bytes acked are those of the last SACK that acknowledged any.',
    }),
    '5/resume': must('Go on with new data, and after a timeout adapt the timer as RFC 4015 does.', {
      reading:
        'The verdict also ends Fast Recovery, which would otherwise keep the window from growing. The adapted RTO applies from when the timer next starts.',
    }),
    '5/decay': may('Restore less after several timeouts.', {
      reading: 'It is a remark, and demands nothing.',
      excepted: 'The paper gives no formula, and RFC 4015, which its response became, has no decay.',
    }),
  },
} as const satisfies Source;
