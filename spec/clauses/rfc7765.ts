import { may, must, type Source, should } from './clause.js';

export const rfc7765 = {
  id: 'rfc7765',
  title: 'RFC 7765: TCP and SCTP RTO Restart',
  clauses: {
    '4/1': must('On an ACK of new data, take T_earliest to be zero.'),
    '4/2': must(
      'If fewer than rrthresh segments are outstanding or unsent, take it to be the time since the earliest outstanding one was sent.',
      {
        reading:
          'That is its latest transmission. If it is resent before the next ACK of new data, the timer runs a whole RTO from then.',
      },
    ),
    '4/3': must(
      'Restart the timer to expire after the RTO less T_earliest, or if that is not positive, after the RTO.',
    ),
    '4/rrthresh': should('Let rrthresh be four.'),
    '5.3/unsent': may('Count the unsent segments as the unsent bytes over SMSS.'),
  },
} as const satisfies Source;
