import { may, must, type Source, should } from './clause.js';

export const rfc2018 = {
  id: 'rfc2018',
  title: 'RFC 2018: TCP Selective Acknowledgment Options',
  clauses: {
    '3/blocks': must(
      'Report at most four blocks, or three beside timestamps, each a whole run of received bytes.',
    ),
    '4/permitted': must('Send SACK blocks only if the sender permitted them.'),
    '4/every-ack': should('Put SACK blocks in every ACK while data is held out of order.'),
    '4/first-block': must(
      'The first block holds the segment that caused the ACK, unless that segment moved the ACK number.',
    ),
    '4/recent-blocks': should('Fill the option with the blocks reported most recently.'),
    '5/skip': may('Skip SACKed segments when resending.', {
      reading: 'The RFC gives this as one possible implementation.',
    }),
    '5/timeout': must(
      'After a timeout, ignore earlier SACK information, and resend the left edge even if it was SACKed.',
    ),
    '8/renege': may('A receiver can discard data that it has SACKed.'),
    '8/report': must('After that, report only the newest segment and what is still held.'),
    '8/keep': must('The sender keeps data until the cumulative ACK passes it.'),
  },
} as const satisfies Source;
