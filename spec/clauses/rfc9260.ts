import { may, must, type Source, should } from './clause.js';

export const rfc9260 = {
  id: 'rfc9260',
  title: 'RFC 9260: Stream Control Transmission Protocol',
  clauses: {
    '6/deliver': must('Every message that the application sends reaches the peer.', {
      reading: 'No one sentence demands it. It is what the retransmission rules of 6.1 and 6.3 are for.',
    }),
    '6.1/A': must("Send no new chunk that is larger than the peer's rwnd, but for a zero window probe."),
    '6.1/probe': must('Probe a closed window with one chunk. Probing does not change cwnd.', {
      reading:
        'A receiver with no room drops the probe, so a SACK that opens the window without acknowledging it has it resent, with no reduction. Leaving the error counts alone is only recommended.',
    }),
    '6.1/probe-timing': should('Probe after one RTO, and only when all else is acknowledged.'),
    '6.1/B': must('Start a packet only while less than cwnd is outstanding on its path.', {
      reading:
        'The rule lets the flight pass cwnd by less than a PMDCS, and by one packet only. So no packet follows the one that reaches cwnd.',
    }),
    '6.1/C': must('Send chunks that are marked for retransmission before new ones, as cwnd allows.', {
      reading: 'They go in order of TSN, so one that waits for its path holds back all the rest.',
    }),
    '6.1/D': should('Send at most Max.Burst packets of new data at a time.'),
    '6.1/restart': must(
      "Restart a path's timer when its earliest outstanding chunk is resent, and for no other send.",
    ),
    '6.1/stream-window': must('Keep at most 65,535 ordered messages of one stream in the send window.'),
    '6.1/immediate': may('Ask for a SACK without delay by setting the I bit.', {
      excepted: 'Our sender never sets it.',
    }),
    '6.2/acknowledge': must(
      'Report every chunk that is held, and no other: by the cumulative ack or in a gap block.',
    ),
    '6.2/full': must('With no room, drop a chunk beyond the highest received, and send a SACK at once.'),
    '6.2/make-room': should(
      'With no room, take a lower chunk in place of the highest that waits for its turn.',
    ),
    '6.2/delay': should('Acknowledge every second packet, and any chunk within 200 ms.', {
      reading: 'That is the default of SACK.Delay, which may be set as high as 500 ms.',
    }),
    '6.2/one-sack': must('Send at most one SACK for each packet, but for window updates.'),
    '6.2/window-update': should('Announce more room, even if no data arrives.', {
      reading:
        "We wait for a quarter of the buffer, which is the section's example of how to keep updates few.",
    }),
    '6.2/duplicate': must('Answer a packet of duplicates at once.'),
    '6.2/report-duplicates': should('List each duplicate in the next SACK.'),
    '6.2/renege': may('Drop chunks that are not yet delivered, even if a gap block has reported them.', {
      reading: 'Later gap blocks must then leave them out (6.2/acknowledge).',
    }),
    '6.2.1/D.i': should('Drop a SACK whose cumulative ack is below the highest so far.'),
    '6.2.1/D.ii': should('rwnd is the advertised credit less what is still outstanding.'),
    '6.2.1/D.iii': should('A chunk that a SACK no longer reports is outstanding again, with one miss.', {
      reading: 'If a later SACK reports the same copy again, it is not newly acknowledged.',
    }),
    '6.3.1/C1': must("A path's RTO starts as RTO.Initial."),
    '6.3.1/C2': must('The first sample sets SRTT to itself, and RTTVAR to half.'),
    '6.3.1/C3': must('Later samples move RTTVAR by RTO.Beta and SRTT by RTO.Alpha. RTO is SRTT + 4 RTTVAR.', {
      reading: 'We take the recommended values, 1/4 and 1/8 (16).',
    }),
    '6.3.1/C4': must('Take one sample each round trip, on each path.'),
    '6.3.1/C5': must('Take no sample from a chunk that has been resent.'),
    '6.3.1/C5-lower': should('Take no sample from a chunk if a lower one has been resent since it left.'),
    '6.3.1/C6': must('Round the RTO up to RTO.Min.'),
    '6.3.2/R1': must("Start a path's timer with any send to it, unless it runs."),
    '6.3.2/R2': must('Stop it when nothing is outstanding there.'),
    '6.3.2/R3': must('Restart it when the earliest chunk outstanding there is acknowledged.'),
    '6.3.2/R4': must('Start it when a chunk that was sent there is reneged on.'),
    '6.3.3/E1': must('On expiry, reduce ssthresh and set cwnd to one PMDCS on that path.', {
      reading: 'An expiry also ends Fast Recovery, which would otherwise forbid the slow start that follows.',
    }),
    '6.3.3/E2': must("Double that path's RTO.", {
      reading: 'We stop at RTO.Max, which is optional.',
    }),
    '6.3.3/E3': must('Resend as many of its earliest chunks as fit in one packet.'),
    '6.3.3/rest': should('Mark the rest of its chunks, and resend them as cwnd allows.', {
      reading: 'They wait for the next SACK even where another path has room, which the text calls normal.',
    }),
    '6.4/primary': should('Send new data on the primary path.'),
    '6.4/alternate': should('Resend a chunk that timed out on another active path.'),
    '6.4/same-path': should('Send a fast retransmission on the path that the original took.', {
      reading: 'Of a chunk that has timed out before, we take the path of its last copy.',
    }),
    '6.4.1/failover': should('When the primary is inactive, send new data on an active alternate.'),
    '6.5/ssn': must('Number the ordered messages of each stream from 0, modulo 65536.'),
    '6.6/ordered': must(
      'Deliver the ordered messages of a stream once each and in order, as soon as they can be.',
    ),
    '6.6/unordered': must('Deliver an unordered message at once.'),
    '6.7/gap': should('While there is a gap, answer every packet at once.'),
    '6.7/lowest-blocks': must('If the gap blocks do not all fit in a packet, report the lowest.'),
    '6.9/fragment': may('Cut a message that is too large for a packet into several chunks.', {
      excepted: 'It is optional for a sender, and changes nothing in recovery. Such a message is refused.',
    }),
    '6.10/bundle': must('Chunks that share a packet fit in the PMTU, and stand in order of TSN.'),
    '7.1/keep': must('Keep a chunk until the cumulative ack passes it, since gap blocks are advisory.'),
    '7.2/chunk-size': should("Count a chunk's header and padding against cwnd."),
    '7.2.1/initial': must('Over IPv4, cwnd starts at min(4 PMDCS, max(2 PMDCS, 4404)).'),
    '7.2.1/one-packet': must(
      'After a timeout, keep one packet in flight on that path until data is acknowledged.',
    ),
    '7.2.1/slow-start': must(
      'Up to ssthresh, grow by no more than is acknowledged or L PMDCS, only with cwnd in full use and outside Fast Recovery.',
      {
        reading: 'We take L = 1, which is recommended. The RFC allows more.',
      },
    ),
    '7.2.1/apportion': should('Credit acknowledged data to the path that it was sent on.', {
      reading: 'That is the path of its last copy, as in 8.2.',
    }),
    '7.2.1/idle': should(
      'While a path is unused, halve cwnd each RTO down to 4 PMDCS, and first save it in ssthresh.',
      {
        reading: 'A path is unused from when nothing is outstanding on it, and a smaller cwnd is not raised.',
      },
    ),
    '7.2.2/count': may(
      'Above ssthresh, add newly acknowledged and duplicated chunks to partial_bytes_acked.',
      {
        reading:
          'A duplicate counts as a chunk of the usual size, for the path that its SACK came by. The counter is one way to meet the recommended PMDCS a round trip.',
      },
    ),
    '7.2.2/step': must('Above ssthresh, add at most one PMDCS a round trip.', {
      reading:
        'We add it when partial_bytes_acked reaches a cwnd that is in full use, as the section suggests.',
    }),
    '7.2.2/clamp': may('Hold partial_bytes_acked to cwnd while cwnd is not in full use.'),
    '7.2.2/reset': may('Clear partial_bytes_acked when all is acknowledged.', {
      reading: 'All that was sent on that path, since the counter is kept for each.',
    }),
    '7.2.3/halve': should('On a loss, ssthresh becomes max(cwnd / 2, 4 PMDCS), and partial_bytes_acked 0.'),
    '7.2/no-more-aggressive': must(
      'Be no more aggressive than these algorithms: every loss has its reduction.',
    ),
    '7.2.4/third-miss': should('Take a chunk for lost at its third miss indication.'),
    '7.2.4/htna': should('Count a miss only below the highest TSN that the SACK newly acknowledges.'),
    '7.2.4/all-missing': should(
      'In Fast Recovery, a SACK that advances counts a miss for all that it shows missing.',
    ),
    '7.2.4/1': must('Mark the lost chunks for retransmission.'),
    '7.2.4/2': must('Outside Fast Recovery, reduce the window of each path that they last took.'),
    '7.2.4/3': should('Outside Fast Recovery, resend one packet of them at once, whatever cwnd says.'),
    '7.2.4/5': must('Fast retransmit a chunk only once.'),
    '7.2.4/6': must('Stay in Fast Recovery until all that was then outstanding is acknowledged.'),
    '7.2.4/no-second-cut': should('In Fast Recovery, further losses reduce no window.'),
    '7.2.4/grow-first': must('Apply the growth that a SACK earns before the reduction that it causes.'),
    '8.1/give-up': should(
      'Close the association after more than Association.Max.Retrans timeouts in a row.',
      {
        excepted: 'Only data transfer is modelled, so the sender never gives up.',
      },
    ),
    '8.2/inactive': should('A path is inactive after more than Path.Max.Retrans timeouts in a row.'),
    '8.2/clear': should(
      "Clear a path's error count, and make it active, when a chunk last sent there is acknowledged.",
    ),
    '8.3/heartbeat': should('Probe idle paths with heartbeats.', {
      excepted: 'At one in 30 s they tell little during a recovery. A path is measured by its data alone.',
    }),
  },
} as const satisfies Source;
