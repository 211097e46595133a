import { must, type Source, should } from './clause.js';

export const rfc4015 = {
  id: 'rfc4015',
  title: 'RFC 4015: The Eifel Response Algorithm for TCP',
  clauses: {
    '2/detector': must('Use the response only together with a detection algorithm.'),
    '3.1/once': must(
      'Run it at the first timeout of a recovery, and not again until that recovery is complete.',
    ),
    '3.1/0': must('Before the reduction, save pipe_prev = max(FlightSize, ssthresh), SRTT + 2G, and RTTVAR.'),
    '3.1/7': must('An early verdict goes on at step 8, a late one at step 9.'),
    '3.1/8': must('Resume with data that has not been sent.'),
    '3.1/9': must(
      'Set cwnd to FlightSize + min(bytes_acked, IW) and ssthresh to pipe_prev, and change cwnd no more on this ACK.',
      {
        reading:
          'The step ends in DONE, which would leave steps 10 and 11 out of reach; sections 3.5 and 3.6 show that they follow. A late verdict can come on a duplicate, so bytes_acked is that of the last ACK of new data (1.1).',
      },
    ),
    '3.1/9-ece': must('Restore nothing if the ACK carries ECN-Echo.', {
      reading:
        'The source speaks of timeouts. Its reason, that the ACK itself signals congestion, holds for every undo, so we apply it to fast retransmits too.',
    }),
    '3.1/10': must('With window validation, do not let the spike count as idle time.'),
    '3.1/11': must(
      'At the first sample from data sent after the timeout, set SRTT and RTTVAR no lower than the saved values, and restart the timer.',
    ),
    '4/newreno': should('After an early verdict, NewReno fast retransmits without asking about `recover`.'),
  },
} as const satisfies Source;
