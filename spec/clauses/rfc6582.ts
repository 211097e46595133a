import { may, must, type Source, should } from './clause.js';

export const rfc6582 = {
  id: 'rfc6582',
  title: "RFC 6582: The NewReno Modification to TCP's Fast Recovery Algorithm",
  clauses: {
    '3.2/1': must('`recover` starts at the initial sequence number.', {
      reading:
        'Taken as written, although with step 2 it leaves the loss of the very first segment to the timer.',
    }),
    '3.2/2': must(
      'On the third duplicate ACK, fast retransmit only if it covers more than `recover`, and move `recover` to the highest byte sent.',
    ),
    '3.2/3-full': must(
      'An ACK that covers `recover` ends fast recovery and deflates cwnd to at most ssthresh.',
      {
        reading:
          'Of the two formulas we take the first, min(ssthresh, max(FlightSize, SMSS) + SMSS), which needs no burst guard.',
      },
    ),
    '3.2/3-partial': must(
      'A partial ACK resends the first unacknowledged segment, takes the acknowledged bytes off cwnd, and gives one segment back if at least one was acknowledged.',
      {
        reading:
          'After lost ACKs the subtraction can go below zero. The source is silent; we stop at one segment, which the retransmission uses anyway.',
      },
    ),
    '3.2/3-timer': must('The first partial ACK restarts the retransmission timer.', {
      reading:
        'Later ones do not, or the sentence would say nothing beyond RFC 6298. This is the Impatient variant.',
    }),
    '3.2/4': must('A timeout moves `recover` to the highest byte sent and ends fast recovery.'),
    '4/heuristics': may("Tell a lost retransmission from needless ones by the ACK's advance or its echo."),
    '6/wrap': may('Do not let `recover` fall so far behind that the wrap turns the comparison round.', {
      reading: 'The RFC notes this as a pitfall, and demands nothing.',
    }),
    '6/no-growth-on-exit': should('Do not grow cwnd on the ACK that ends fast recovery.'),
  },
} as const satisfies Source;
