import { may, must, type Source, should } from './clause.js';

export const rfc8257 = {
  id: 'rfc8257',
  title: 'RFC 8257: Data Center TCP (DCTCP)',
  clauses: {
    '3.2/echo': must('Set ECN-Echo on an ACK if and only if the latest packet was marked.'),
    '3.2/change': must('When the mark differs from that of the packet before, acknowledge at once.'),
    '3.2/two-acks': may('Acknowledge what came before the change separately.', {
      excepted: 'One ACK is sent, so a delayed segment can be counted with the wrong mark.',
    }),
    '3.3/count': must(
      'Count the bytes that each ACK acknowledges, and those among them that come with ECN-Echo.',
    ),
    '3.3/alpha': must(
      'Once the ACKs pass the end of the window, move Alpha by the gain towards the share that was marked, and start a new window.',
    ),
    '3.3/reduce': should('On an echo, take Alpha / 2 of cwnd off, once for a window of data.', {
      reading:
        'Step 9 stands under the end of an observation window, but the cut is made at the first echo of a window of data, as in RFC 3168. It stops at two segments, the floor of ssthresh.',
    }),
    '3.4/growth': must('Grow cwnd as in RFC 5681.'),
    '3.5/loss': must(
      'Answer a loss as a conventional TCP would, and reduce once for all the signals of one window.',
    ),
  },
} as const satisfies Source;
