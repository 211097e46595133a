import { must, type Source, should } from './clause.js';

export const rfc3168 = {
  id: 'rfc3168',
  title: 'RFC 3168: The Addition of Explicit Congestion Notification (ECN) to IP',
  clauses: {
    '5/as-a-drop': must('Answer a mark of congestion much as you would one dropped packet.'),
    '6.1.2/once': should('Reduce only once for the marks and losses of one window of data.'),
  },
} as const satisfies Source;
