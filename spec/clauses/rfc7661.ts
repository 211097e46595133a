import { must, type Source, should } from './clause.js';

export const rfc7661 = {
  id: 'rfc7661',
  title: 'RFC 7661: Updating TCP to Support Rate-Limited Traffic',
  clauses: {
    '4.2/sample': should('Measure what is acknowledged in a round trip, at least once in each.', {
      reading:
        'Each ACK gives a sample: what has been reported since its last segment left. pipeACK is undefined for the first round trip of ACKs.',
    }),
    '4.2/period': must(
      'Keep pipeACK no higher than the largest sample of the last three round trips, or of the last second if that is longer.',
    ),
    '4.2/not-in-recovery': must(
      'Take no samples during loss recovery, and after it start again from an undefined pipeACK.',
    ),
    '4.4/enter': must(
      'Enter the non-validated phase when pipeACK is under half of cwnd, and keep cwnd there, idle or not.',
    ),
    '4.4/no-growth': must('In that phase, grow cwnd only while it is what limits the sender.'),
    '4.4/validated': should('Return to the validated phase when pipeACK is half of cwnd or more.'),
    '4.4/timeout': must('Leave the phase on a timeout, and answer that as usual.'),
    '4.4.1/reduce': must(
      'On a loss in that phase, recover with half of pipeACK or of the flight, whichever is more.',
      {
        reading:
          'The flight is that of RFC 5681, without limited transmit. A mark ends the phase too, with the usual reduction.',
      },
    ),
    '4.4.1/end': must(
      'At the end of that recovery, take what was resent off before halving, and keep at least one segment.',
    ),
    '4.4.2/bursts': should('Control bursts in that phase, as by pacing.'),
    '4.4.3/decay': must(
      'For each non-validated period that passes, raise ssthresh to 3/4 of cwnd, and halve cwnd down to the initial window.',
    ),
    '4.4/period': should('Let that period be five minutes at most.'),
  },
} as const satisfies Source;
