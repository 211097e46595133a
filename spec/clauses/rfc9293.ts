import { must, type Source, should } from './clause.js';

export const rfc9293 = {
  id: 'rfc9293',
  title: 'RFC 9293: Transmission Control Protocol',
  clauses: {
    '3.4/modulo': must('All arithmetic on sequence numbers is modulo 2^32.'),
    '3.8/deliver': must('Resend until every byte is acknowledged.'),
    '3.8.6/window': must('Send new data only within the window that the receiver offered.'),
    '3.8.6/no-shrink': should('Never move the right edge of the window to the left.'),
    '3.8.6.1/probe': must('Probe a closed window.', {
      reading:
        'The probe is one new byte, and counts as outstanding only if it is accepted. Otherwise its answers would pass for duplicate ACKs.',
    }),
    '3.8.6.1/probe-timing': should('Probe after one RTO, and then at growing intervals.'),
    '3.8.6.1/answer': must('Answer a segment that meets a closed window with the current ACK and window.', {
      reading: 'We answer any other segment outside the window too, as 3.10.7.4 recommends.',
    }),
    '3.8.6.2.1/send': should('Send when a full segment waits and the windows have room for it.'),
    '3.8.6.2.1/sender-sws': must('Do not fill a small opening of the window with a small segment.', {
      reading:
        'A short segment goes only when it ends the data, or when nothing is outstanding; there is no override timer.',
    }),
    '3.8.6.2.2/window-update': should('Open the window only in steps of a segment, or of half the buffer.', {
      reading: 'Some way to avoid a silly window is required. This one is suggested.',
    }),
    '3.10.7.4/unsent': must('Ignore an ACK for data that was never sent.'),
    '3.10.7.4/old-ack': should('Take no window from an ACK below SND.UNA.'),
  },
} as const satisfies Source;
