import { may, must, type Source, should } from './clause.js';

export const ackAmbiguity = {
  id: 'ack-ambiguity',
  title: 'Gurtov and Floyd: Resolving Acknowledgment Ambiguity in non-SACK TCP',
  clauses: {
    'III.A/store': must('Keep the last two values of the cumulative ACK.'),
    'III.A/test': must(
      'Three duplicate ACKs below `recover` mean a loss if cwnd is over one segment and the last advance was small.',
      {
        reading:
          'Small is 3 segments in the paper and 4 in RFC 6582, 4.1, our default. Three needless retransmissions follow an advance of 4, so the RFC lets through the very case that the test is for; `maxJumpSegments=3` does not.',
      },
    ),
    'III.B/store': must('Keep the timestamp of the last segment acknowledged, and the echo of that ACK.', {
      reading: 'Of a segment sent more than once, the timestamp of its latest copy.',
    }),
    'III.B/test': must('Three duplicate ACKs below `recover` mean a loss if the two are equal.', {
      reading:
        'The paper also asks that cwnd be over one segment. RFC 6582, 4.2, our default, does not; `checksWindow=true` does.',
    }),
    'III.B/spurious': should('Apply neither heuristic after a spurious timeout.', {
      reading: 'A detector in the profile calls the recovery off, which leaves them nothing to decide.',
    }),
    'IV/ack-loss': may('Lost ACKs make an advance look large, and the ACK heuristic then misses a loss.', {
      reading: 'The section describes how the heuristic fails, and demands nothing.',
    }),
  },
} as const satisfies Source;
