import { must, type Source, should } from './clause.js';

export const nrSackDraft = {
  id: 'nr-sack',
  title:
    'Natarajan, Amer, Yilmaz, Stewart and Iyengar: SCTP Data Acknowledgement with NR-SACKs (draft-natarajan-sctp-nrsack-00)',
  clauses: {
    '1/guarantee': must('Never renege on a chunk that an NR block has reported.'),
    '3/agree': must('Use NR-SACKs only if both ends list the chunk among their supported extensions.', {
      reading: 'A run starts after the handshake, so the option `nr-sack` says what the peer listed.',
    }),
    '3/no-mixture': should('Once agreed, acknowledge with NR-SACKs alone.'),
    '4/nested': must('Each NR block lies inside a gap block, unless the A bit is set.', {
      reading: 'Later drafts keep the two kinds apart. We write this form, and read both.',
    }),
    '4/all-bit': must('With the A bit, there are no gap blocks, and every NR block counts as one.', {
      reading:
        'The text on the field N says that the NR blocks are left out. Section 5 shows that it means the gap blocks.',
    }),
    '4/again': should('Report a chunk as non-renegable in every later NR-SACK too.'),
    '6.1/case-1': should('A receiver that takes responsibility for nothing out of order sends no NR block.', {
      reading: 'Which of the three cases applies is up to the receiver.',
    }),
    '6.1/case-2': should(
      'One that takes it for what can be delivered puts unordered chunks, and those in turn in their stream, in NR blocks.',
    ),
    '6.1/case-3': should('One that takes it for all puts all in NR blocks, and sets the A bit.'),
    '6.2/free': should('Take the chunks of NR blocks out of the retransmission queue.'),
  },
} as const satisfies Source;
