import { may, must, type Source, should } from './clause.js';

export const rfc6298 = {
  id: 'rfc6298',
  title: "RFC 6298: Computing TCP's Retransmission Timer",
  clauses: {
    '2.1': should('Until the first sample, the RTO is one second.'),
    '2.2': must(
      'The first sample R sets SRTT to R, RTTVAR to R / 2, and the RTO to SRTT + max(G, 4 * RTTVAR).',
    ),
    '2.3': must('Later samples update RTTVAR first, then SRTT, then the RTO.', {
      reading: 'The gains, 1/4 and 1/8, are only recommended.',
    }),
    '2.4': should('The RTO is at least one second.'),
    '2.5': may('The RTO can be capped, at 60 seconds or more.'),
    '3/karn': must('Take no sample from resent data, unless a timestamp tells the copies apart.', {
      reading:
        'An ACK that covers any resent byte gives no sample, since the rest may have waited behind it.',
    }),
    '3/once-per-rtt': must("Take at least one sample a round trip, where Karn's rule allows."),
    '5/not-early': must('The timer never resends a segment less than one RTO after it was sent.', {
      reading:
        'Counted from the first transmission or the last timeout: the recommended rules do not restart the timer for a fast retransmit.',
    }),
    '5/on-time': should('The timer fires when the RTO has passed, which only a timeout doubles.', {
      reading: 'A slower timer is allowed, so a sender is held to what its own timer does on a plain path.',
    }),
    '5.1': should('Sending data starts the timer, unless it runs.'),
    '5.2': should('The timer stops when everything is acknowledged.'),
    '5.3': should('An ACK of new data restarts the timer.'),
    '5.4': should('On expiry, resend the earliest unacknowledged segment.', {
      reading: 'A step of the recommended algorithm, with no key word of its own.',
    }),
    '5.5': must('On expiry, double the RTO.'),
    '5.6': should('On expiry, start the timer with the doubled RTO.', {
      reading: 'A step of the recommended algorithm. The doubling itself is required (5.5).',
    }),
    '5.7': must('After a timeout in the handshake, begin with an RTO of three seconds.', {
      excepted: 'A run begins with the connection established.',
    }),
    '5/clear': may('Forget SRTT and RTTVAR after several backoffs.', { excepted: 'The model keeps them.' }),
  },
} as const satisfies Source;
