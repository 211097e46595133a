import { may, must, type Source, should } from './clause.js';

export const rfc8985 = {
  id: 'rfc8985',
  title: 'RFC 8985: The RACK-TLP Loss Detection Algorithm for TCP',
  clauses: {
    '4/sack': must('RACK-TLP needs SACK, and a scoreboard.'),
    '4/tlp-needs-rack': must('TLP runs with RACK.', {
      reading:
        'That is the default. It also runs beside `fack` and `early-retransmit`, as it did in Linux before RACK.',
    }),
    '6.1/transmit': must('Record when each segment was last sent, and clear its lost mark.'),
    '6.2/1': should('Keep the least recent round trip as min_RTT, in a window that lets it rise again.', {
      reading:
        'Every segment that was sent once gives a sample, also when it is SACKed. A minimum stands for 300 s.',
    }),
    '6.2/2': must('Remember the delivered segment that was sent last, and its round trip.'),
    '6.2/2-ambiguous': must(
      'Ignore a resent segment if the echo is older than its last copy, or if it came back in under min_RTT.',
      {
        reading:
          'The echo is tested only for what the cumulative ACK covers. A SACK echoes the last segment that came in order, so as written no SACKed retransmission would ever count, and Figure 1 would fail with timestamps on.',
      },
    ),
    '6.2/3': must('A segment that was never resent and arrives below the forward ACK shows reordering.'),
    '6.2/4': should(
      'The reordering window is a multiple of min_RTT / 4, and at most SRTT. Until reordering is seen, it is zero in recovery and once DupThresh segments are SACKed.',
      {
        reading:
          'Where SRTT is unknown, or a coarse timestamp clock has put it below min_RTT, min_RTT stands in for it.',
      },
    ),
    '6.2/4-dsack': should(
      'Each round trip with a DSACK raises the multiple by one, and 16 recoveries without one reset it.',
    ),
    '6.2/5': must(
      'A segment is lost when, and only when, one sent after it has been delivered, and a round trip and the reordering window have passed.',
    ),
    '6.2/5-timer': should('Set a timer for when the segments still inside the window will count as lost.'),
    '6.3/timeout': must(
      'A timeout marks the first segment lost, and others only if a round trip and the reordering window have passed.',
      {
        reading:
          'The scoreboard is dropped, as RFC 2018 asks. What is then SACKed a second time gives no sample and shows no reordering.',
      },
    ),
    '7.1/reset': must('Forget the probe when fast recovery or timeout recovery begins.'),
    '7.2/schedule': should(
      'Start the probe timer on sending new data and on an ACK of new data, unless in recovery or anything is SACKed.',
    ),
    '7.2/pto': should(
      'The probe timeout is 2 SRTT, or 1 s without a sample, and ends no later than the retransmission timer.',
    ),
    '7.2/delayed-ack': may('With one segment in flight, add the longest ACK delay to the probe timeout.'),
    '7.3/one-probe': must('Send no probe while an earlier one is in flight.'),
    '7.3/fresh-sample': must(
      'Send no probe without a round-trip sample since the last one, or since the start.',
      {
        reading:
          'The model has no handshake to sample. So a first flight that is lost whole gets no probe, and its timeout comes after 2 s.',
      },
    ),
    '7.3/new-data': should('Probe with a new segment if the receive window allows, whatever cwnd says.'),
    '7.3/last-segment': should('Otherwise probe with the highest segment sent.'),
    '7.3/rearm': must(
      'Whether or not a probe went, restart the retransmission timer, and not the probe timer.',
    ),
    '7.4.2/new-data': must('The ACK of a probe of new data ends the episode.'),
    '7.4.2/no-loss': must(
      'A DSACK of the probe, or a duplicate ACK without SACK at its end, shows that both copies arrived.',
    ),
    '7.4.2/repaired': should(
      'An ACK beyond a resent probe, with neither sign, means that it repaired a loss: reduce as for a fast recovery.',
      {
        reading:
          'No recovery starts and no detector is told, so nothing can undo this reduction. Assuming a loss is required; this size of reduction is recommended.',
      },
    ),
    '8/one-timer': should('Arming the reordering timer or the probe timer cancels the other timers.', {
      reading:
        'A SACK cancels the probe timer. The retransmission timer is not stopped, but starts again when the reordering timer is set and when it fires.',
    }),
    '9.2/not-6675': must('Do not run the recovery of RFC 6675 with RACK.', {
      reading:
        'No other is specified. Ours resends the lowest lost segment at once, then lost segments before new data while cwnd exceeds what is in flight, until the recovery point is acknowledged. An undo clears the lost marks, and step 5 runs again just after its ACK.',
    }),
    '9.3/cwnd': must('Resend a lost segment only when congestion control allows.'),
    '9.3/lost-retransmission': must(
      'A lost retransmission is a further congestion signal, once for a window.',
      {
        reading:
          'The loss of anything sent after the last reduction brings another, with PRR too (RFC 9937, 6.1). Each starts from no more than cwnd.',
      },
    ),
  },
} as const satisfies Source;
