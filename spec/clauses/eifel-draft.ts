import { must, type Source, should } from './clause.js';

export const eifelDraft = {
  id: 'eifel-draft',
  title: 'Ludwig: The Eifel Algorithm for TCP (draft-ludwig-tsvwg-tcp-eifel-alg-00)',
  clauses: {
    '2.1.1/negotiate': must(
      'The flags are in use only if a SYN with both is answered by a SYN-ACK with Xmit-Echo alone.',
      {
        reading: 'A run starts after the handshake, so the flags of the SYN-ACK are the parameter `synAck`.',
      },
    ),
    '2.1.2/echo': should('Acknowledge a segment with Xmit at once, with Xmit-Echo. No other ACK has it.'),
    '2.1.3/mark': must('Set Xmit on every retransmission.'),
    '2.1.3/detect': must(
      'A retransmission was spurious if the next ACK of new data lacks Xmit-Echo and is not beyond `sent_high`.',
      { reading: 'Further retransmissions of the same segment leave the saved values alone.' },
    ),
    '2.3/precedence': should('Where the flags are not in use, fall back on timestamps.', {
      excepted: 'The variant with timestamps is the machine `eifel`, and a profile has one of the two.',
    }),
    '2/save': must('Save cwnd and ssthresh before the reduction.'),
    '3/resume': must('After a spurious retransmission, go on with data that has not been sent.'),
    '3/once': should('If the segment was resent once, restore cwnd and ssthresh.'),
    '3/twice': should('If it was resent twice, set both to half the saved cwnd.', {
      reading: "With RFC 5681's floor of two segments.",
    }),
    '3/more': must('If it was resent more often, restore nothing.'),
    '4/fast-timeout': should(
      'A third duplicate ACK after the first timeout starts no fast retransmit, and gives half the saved cwnd back.',
      {
        reading:
          'The draft goes on in congestion avoidance. `fast-timeout` is the later form, which goes through fast recovery to the same window.',
      },
    ),
    '5/verify': should(
      'After an undo, an ACK with Xmit-Echo must come before one beyond `sent_high`, or the undo is taken back.',
      {
        reading:
          'A new recovery ends the wait, as it overwrites the saved values. Taking back never raises cwnd, nor brings back its inflation.',
      },
    ),
    '5/false-echo': should('Stop using the flags if the receiver echoes one that was never sent.', {
      reading:
        'No test is given. An echo is plainly false only before the first retransmission, since later the network may have duplicated or delayed a true one.',
    }),
  },
} as const satisfies Source;
