import { may, must, type Source, should } from './clause.js';

export const rfc5681 = {
  id: 'rfc5681',
  title: 'RFC 5681: TCP Congestion Control',
  clauses: {
    '2/window': must('Send nothing beyond the highest ACK plus the lesser of cwnd and the receive window.'),
    '2/duplicate-ack': must(
      'An ACK is a duplicate only with data outstanding, no payload, no SYN or FIN, the highest ACK number so far, and the window of the ACK before it.',
      {
        reading: 'A sender with SACK may go by new SACK information instead.',
      },
    ),
    '3/no-more-aggressive': must('Send nothing that these algorithms would not allow.'),
    '3.1/initial-window': must('Start with at most 2, 3 or 4 segments, by their size.'),
    '3.1/lost-syn': must('Start with one segment if the handshake lost a packet.', {
      excepted: 'A run begins with the connection established.',
    }),
    '3.1/smaller-mss': should('Scale cwnd down when the segment size turns out too large.', {
      excepted: 'The segment size is fixed for a connection.',
    }),
    '3.1/initial-ssthresh': should('Start with ssthresh as high as any window.'),
    '3.1/phase': must('Use slow start below ssthresh and congestion avoidance above it.', {
      reading: 'At equality either is allowed; we take congestion avoidance.',
    }),
    '3.1/slow-start': must('In slow start, grow by at most SMSS for each ACK of new data.'),
    '3.1/eq2': should('In slow start, grow by no more than the bytes newly acknowledged.'),
    '3.1/avoidance': must('In congestion avoidance, grow by at most SMSS a round trip.'),
    '3.1/byte-counting': should(
      'In congestion avoidance, add up to SMSS each time that cwnd bytes have been acknowledged.',
    ),
    '3.1/eq3': may('In congestion avoidance, add SMSS * SMSS / cwnd for each ACK instead.', {
      excepted: 'The model counts bytes, as recommended. The properties allow both.',
    }),
    '3.1/eq4': must(
      "On a segment's first timeout, set ssthresh to at most half the flight, or two segments if that is more.",
      {
        reading:
          'During a loss recovery the flight counts as at most ssthresh. FlightSize then includes all that has arrived behind the hole, so half of it could raise ssthresh, where 4.3 demands that a second signal lower it. The equation is an upper bound, so less is allowed.',
      },
    ),
    '3.1/two-segments': should('A reduction leaves ssthresh at two segments or more.', {
      reading: 'Equation 4 has this floor, but only its upper bound is demanded.',
    }),
    '3.1/no-fall': should('Lower neither cwnd nor ssthresh without a sign of congestion or a pause.', {
      reading:
        'The RFC lets a sender be more cautious, but names no other occasion. Bringing ssthresh down to cwnd only ends slow start.',
    }),
    '3.1/hold-ssthresh': must('On further timeouts of that segment, leave ssthresh alone.'),
    '3.1/loss-window': must('On a timeout, set cwnd to at most one segment, and slow start from there.'),
    '3.2/fast-retransmit': should(
      'Take three duplicate ACKs, with SND.UNA not moving between them, as a loss.',
    ),
    '3.2/1': should('On the first two duplicate ACKs, use limited transmit.', {
      reading: 'It is a machine of its own, so that a profile can go without it.',
    }),
    '3.2/2': must(
      'On the third duplicate ACK, cut ssthresh as for a timeout, not counting what limited transmit sent.',
    ),
    '3.2/3': must('Resend the segment at SND.UNA, and set cwnd to ssthresh plus three segments.'),
    '3.2/4': must('Add one segment to cwnd for each further duplicate ACK, since one has left the network.'),
    '3.2/4-cap': may('Inflate no more often than there were segments outstanding.', {
      excepted: 'The model inflates on every duplicate, so that the search shows what false duplicates gain.',
    }),
    '3.2/5': should('Send new data as the inflated window allows.'),
    '3.2/6': must('On the next ACK of new data, set cwnd back to ssthresh.'),
    '4.1/restart': should(
      'After more than an RTO without sending, start again from at most the initial window.',
      {
        reading: 'Only with nothing outstanding: a sender that waits for an ACK is not idle (RFC 4015, 3.5).',
      },
    ),
    '4.2/delayed-ack': should('Delay ACKs, but acknowledge at least every second full-sized segment.'),
    '4.2/max-delay': must('Delay no ACK by more than 500 ms.'),
    '4.2/out-of-order': should('Acknowledge a segment above a gap at once.'),
    '4.2/fills-gap': should('Acknowledge a segment that fills any of a gap at once.'),
    '4.2/one-ack': must('Send at most one ACK for each segment, window updates aside.'),
    '4.3/first-loss': must('Cut ssthresh at the first loss in a window of data.'),
    '4.3/half-rate': must(
      "Until the window's losses are repaired, send at most half of what was outstanding in each round trip.",
    ),
    '4.3/after-repair': must('Once they are repaired, cwnd is at most ssthresh.'),
    '4.3/two-signals': must(
      'Losses in two successive windows, or a lost retransmission, lower the window twice.',
      {
        reading:
          'A signal during a recovery halves the lesser of FlightSize and ssthresh, since half of a swollen FlightSize need not be lower (see 3.1/eq4).',
      },
    ),
  },
} as const satisfies Source;
