import { must, type Source } from './clause.js';

export const rnTcpPaper = {
  id: 'rn-tcp',
  title: 'Sathiaseelan and Radzik: Reorder Notifying TCP with Explicit Packet Drop Notification',
  clauses: {
    '2/checksum': must('A drop for a checksum error is recorded like one for a full buffer.', {
      reading:
        'So the gateway can still read the flow and the number of a damaged packet. In a scenario all damage is done before the first gateway.',
    }),
    '3.2/record': must(
      'A gateway keeps the lowest and the highest sequence number that it dropped of a flow.',
      {
        reading: 'The paper numbers packets. Here the pair is a range of bytes.',
      },
    ),
    '3.3/insert': must(
      'The next data packet out takes that range, joined with any that it has; the entry goes.',
      {
        reading:
          'A drop at the tail has no packet to carry its notice. The entry then waits for the retransmission; until then the receiver sees no gap either.',
      },
    ),
    '3.3/carrier-dropped': must('A gateway that drops a packet with a range adds that range to its entry.'),
    '3.4/ttl': must('Every gateway lowers the TTL, and only one with EPDN lowers the EPDN-TTL.'),
    '3.4/ttl-check': must('The receiver judges a gap only if the two are equal.', {
      reading:
        'After one packet on which they differ, it never sets the bit again, so the sender is plain SACK.',
    }),
    '4.1/no-notice': must(
      'What a packet skips over goes on the reorder list, unless it is on the drop list.',
    ),
    '4.1/notice': must('The range of a notice leaves the reorder list and goes on the drop list.', {
      reading:
        'One rule stands for the ten cases. They leave out every equality, such as a single drop next to the packet; some list packets that have arrived, and some leave a dropped packet on the reorder list or off the drop list.',
    }),
    '4.1/arrival': must('A packet that arrives leaves the reorder list.', {
      reading: 'It leaves the drop list too, which the paper never shortens.',
    }),
    '4.1/drop-negative': must(
      'An ACK has the drop-negative bit if the first missing packet is on the reorder list.',
      {
        reading:
          'For a packet that fills a gap, the paper tests the packet after it. That one may have arrived, so we test the first that is missing.',
      },
    ),
    '4.2/limited-transmit': must(
      'While waiting, send dupthresh - 1 new segments, but at most one more cwnd.',
      {
        reading: 'Each takes the place of a SACKed segment, as in RFC 6675.',
      },
    ),
    '4.2/threshold': must('With the bit set, dupthresh is max(4, swnd + swnd k).', {
      reading:
        'The paper also writes "3 + k" for the threshold, with k a count. We take k as the factor of this formula, and round down.',
    }),
    '4.2/k': must('k starts at 0.05 for each 50 ms begun of the sampled round trip, up to 0.3.'),
    '4.2/false-retransmit': must('A false fast retransmit adds that step to k, and 1 to dupthresh.', {
      reading:
        'The paper does not say how the sender knows. We take a DSACK for the segment that was resent.',
    }),
    '4.2/dropped': must('On an ACK without the bit, dupthresh is 3 at once.', {
      reading: 'So it is during a recovery, where the paper is silent.',
    }),
    '4.2/timeout': must(
      'After a timeout while waiting, take the whole gap for dropped whatever the bit says, and reset k.',
      { reading: 'One passage goes on with slow start and one with fast recovery. We take slow start.' },
    ),
  },
} as const satisfies Source;
