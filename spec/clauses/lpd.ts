import { may, must, type Source, should } from './clause.js';

export const lpdPaper = {
  id: 'lpd',
  title: 'Gurtov and Ludwig: Lifetime Packet Discard for Efficient Real-Time Transport over Cellular Links',
  clauses: {
    'II.A/discard': must(
      'The last router drops a packet whose lifetime would end before the link has delivered it.',
    ),
    'IV.B/lifetime': must('A reliable sender gives each packet its retransmission timeout for a lifetime.', {
      reading: 'The retransmission at a timeout gets the doubled timeout, which is the one that runs for it.',
    }),
    'IV.B/steady-timer': should(
      'Neither restart the timer nor change its value until the oldest segment is acknowledged.',
      {
        excepted: "The paper's own experiments use the standard timer, and so does the profile.",
      },
    ),
    'IV.C/headercasting': must(
      'Where a flow asks for it, send the header of a stale packet on, so that no loss is seen.',
      {
        reading: 'That serves TFRC. A TCP receiver learns nothing from a header, so for TCP it is a discard.',
      },
    ),
    'IV.C/undo': may('On feedback without loss, a rate-based sender may undo what its timeouts took.', {
      excepted:
        'The paper gives no rule for it. Our TFRC flow doubles its way back, and so gains nothing from headercasting.',
    }),
    'A/lifetime': must('An IP option carries the lifetime, as a span or as a deadline.', {
      reading: 'We use the deadline, with clocks that agree.',
    }),
    'A/stale-treatment': must(
      'Two bits say whether a stale packet is forwarded, discarded or cut to its header.',
    ),
    'A/other-fields': may('The option also tells how much reordering and corruption a flow bears.', {
      reading: 'The paper leaves open whether they belong in this option.',
      excepted: 'Nothing in the paper reads those fields.',
    }),
  },
} as const satisfies Source;
