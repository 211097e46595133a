import { must, type Source, should } from './clause.js';

export const rfc9937 = {
  id: 'rfc9937',
  title: 'RFC 9937: Proportional Rate Reduction (PRR)',
  clauses: {
    '6.1/initialize': must(
      'At each reduction, zero prr_delivered and prr_out, and set RecoverFS to what can still be delivered, counting this ACK.',
    ),
    '6.2/nothing-delivered': must('An ACK that reports no delivery changes nothing.', {
      reading:
        "A recovery that a timer starts still gets its one retransmission. cwnd also stands when RACK's timer marks more segments lost, so those are resent at once, with no delivery to pay for them.",
    }),
    '6.2/proportional': must(
      'While inflight exceeds ssthresh, send ssthresh / RecoverFS of what has been delivered, rounded up.',
      {
        reading:
          'Rounded up to whole segments, as in Figure 1. In bytes the first SndCnt is half a segment, which neither sends one nor is the zero that forces one. Figure 1 also stays proportional at inflight = ssthresh (ACK 19), where the code does not. We follow the code, and send that segment one ACK later.',
      },
    ),
    '6.2/conservative': must('Otherwise send as much as has been delivered, up to ssthresh.'),
    '6.2/safe-ack': must('Add one segment to that if SND.UNA advanced and no further loss showed.', {
      reading: 'A further loss shows as inflight falling by more than the ACK delivered.',
    }),
    '6.2/force': must('If nothing has been sent in this recovery, allow one segment.'),
    '6.2/send': should('Send what SndCnt allows, so that the reduction is spread over the recovery.'),
    '6.2/without-sack': must('Without SACK, count each duplicate ACK as one segment delivered.', {
      excepted: 'The model runs PRR on a scoreboard only.',
    }),
    '6.3/count': must('Add all that is sent or resent to prr_out.'),
    '6.4/complete': must('When the episode ends, set cwnd to ssthresh.'),
    '6.4/pace': should('Pace the burst that this can allow.', { excepted: 'The model does not pace.' }),
  },
} as const satisfies Source;
