import { must, type Source } from './clause.js';

export const rfc3708 = {
  id: 'rfc3708',
  title: 'RFC 3708: Using DSACKs and Duplicate TSNs to Detect Spurious Retransmissions',
  clauses: {
    '3/history': must('Remember which segments were resent, and which of them were reported as duplicates.', {
      reading:
        'The source does not say for how long. Step A.4 needs all that was ever resent. Step B looks at what was unacknowledged when the latest recovery began, and reports on older retransmissions are ignored.',
    }),
    '3/A.1': must(
      'If nothing is SACKed and the DSACK starts at SND.UNA, ACKs were lost: undo nothing in this window.',
      {
        reading:
          'SND.UNA and the scoreboard as they were before this ACK; afterwards the test could never hold.',
      },
    ),
    '3/A.2': must('Mark a segment that was resent exactly once as a duplicate.'),
    '3/A.3': must('If it was resent more than once, undo nothing in this window.'),
    '3/A.4': must('If it was never resent, the network duplicates: stop for the rest of the connection.'),
    '3/B.1': must('When every resent segment is acknowledged and marked a duplicate, all were spurious.'),
    '3/B.2': must('While one is not, conclude nothing.'),
  },
} as const satisfies Source;
