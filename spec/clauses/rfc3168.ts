import { must, type Source, should } from './clause.js';

export const rfc3168 = {
  id: 'rfc3168',
  title: 'RFC 3168: The Addition of Explicit Congestion Notification (ECN) to IP',
  clauses: {
    '5/as-a-drop': must('Answer a mark of congestion much as you would one dropped packet.'),
    '6.1.1/agree': must('Send ECN-capable packets only once both ends have agreed on ECN.', {
      reading: 'The models have no handshake: the option `ecn` stands for its outcome.',
    }),
    '6.1.2/ect': should('Send new data as ECN-capable.'),
    '6.1.2/no-growth': should('Do not grow cwnd on an ACK that carries ECN-Echo.'),
    '6.1.2/one-segment': must(
      'On an echo with cwnd at one segment, restart the retransmission timer, and send nothing new until it expires.',
      { reading: 'That expiry only lets data go. It is no timeout, and resends nothing.' },
    ),
    '6.1.2/cwr': must('After any reduction of the window, set CWR on the first packet of new data.'),
    '6.1.2/cwr-once': should('Set CWR on that packet alone, and on no retransmission.'),
    '6.1.3/echo': must('From a marked packet on, set ECN-Echo on every ACK until a packet with CWR arrives.'),
    '6.1.5/not-resent': must('Never send a retransmission as ECN-capable.'),
    '6.1.5/outside-window': should('Ignore the mark of a packet that lies outside the receive window.'),
    '6.1.6/probe': must('Give a window probe neither ECT nor CWR.'),
    '6.1.2/once': should('Reduce only once for the marks and losses of one window of data.'),
  },
} as const satisfies Source;
