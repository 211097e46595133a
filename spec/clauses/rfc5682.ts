import { may, must, type Source, should } from './clause.js';

export const rfc5682 = {
  id: 'rfc5682',
  title: 'RFC 5682: Forward RTO-Recovery (F-RTO)',
  clauses: {
    '2.1/restart': must('Another timeout starts again from step 1.', {
      reading:
        'While step 2 still waits, the same segment has timed out again, which 2.2 exempts from the test in step 1.',
    }),
    '2.1/other-recovery': should(
      "Stay out when a fast recovery other than Reno's or NewReno's is under way.",
    ),
    '2.1/other-acks': should('Ignore ACKs that are neither new nor duplicates.'),
    '2.1/1': must(
      "Resend the first unacknowledged segment. If an earlier timeout's recovery is not over, recover conventionally.",
    ),
    '2.1/2': must('At the first ACK, set `recover` to the highest byte sent.'),
    '2.1/2a': must(
      'Recover conventionally if that ACK is a duplicate, covers `recover`, or leaves part of the retransmission unacknowledged.',
    ),
    '2.1/2b': must('Otherwise send up to two new segments, and wait for the next ACK.'),
    '2.1/2b-no-data': should('If no new segment can be sent, recover conventionally.'),
    '2.1/3a': must(
      'If the second ACK is a duplicate, set cwnd to at most three segments and resend in slow start.',
    ),
    '2.1/3b': must('If it acknowledges new data, the timeout was spurious; move `recover` back to SND.UNA.', {
      reading:
        "The aim is to allow a fast retransmit (2.2), which RFC 6582's test would still refuse at SND.UNA itself, so the test is lifted, as in RFC 4015, 4.",
    }),
    '2.2/lost-retransmission': may(
      'The loss of the needless retransmission is a congestion signal too, though F-RTO cannot see it.',
      {
        reading: 'The section is a discussion, and demands nothing.',
      },
    ),
    '3.1/restart': must('With SACK too, another timeout starts again from step 1.', {
      reading: 'As in 2.1, the same segment timing out again is exempt from the test in step 1 (3.2).',
    }),
    '3.1/1': must(
      'Resend the first unacknowledged segment and clear the scoreboard. If any recovery is not over, recover conventionally.',
    ),
    '3.1/2': must(
      'Wait through duplicates until the retransmission is acknowledged, then set RecoveryPoint to the highest byte sent.',
      {
        reading:
          'An ACK for only part of the retransmission is waited through as well, for the reason given in 2.2.',
      },
    ),
    '3.1/2a': must(
      'If that ACK covers RecoveryPoint, recover conventionally with cwnd at most two segments.',
    ),
    '3.1/2b': must('Otherwise send up to two new segments, and wait for the next ACK.'),
    '3.1/2b-no-data': should('If no new segment can be sent, recover conventionally.'),
    '3.1/3a': must(
      'If the next ACK reports anything beyond RecoveryPoint, or is a duplicate with no news, set cwnd to at most three segments and recover conventionally.',
    ),
    '3.1/3b': must(
      'If it brings news of older data only, the timeout was spurious; move RecoveryPoint back to SND.UNA.',
    ),
    '4/no-go-back': should('After a spurious timeout, stop resending because of it.'),
  },
} as const satisfies Source;
