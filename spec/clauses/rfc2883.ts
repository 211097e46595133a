import { may, must, type Source, should } from './clause.js';

export const rfc2883 = {
  id: 'rfc2883',
  title: 'RFC 2883: An Extension to the SACK Option for TCP',
  clauses: {
    '4/1': must('A DSACK block reports duplicate bytes of the latest segment only.', {
      reading: 'It comes first, as the section recommends, since a sender looks for it nowhere else (5).',
    }),
    '4/2': must('Each duplicate is reported once.'),
    '4/3': must("The block's edges are those of the duplicate bytes."),
    '4/4': should('Above the cumulative ACK, the block that holds the duplicate comes second.'),
    '4/5': may('Ordinary SACK blocks follow.'),
    '4.2/first-run': must('Of several duplicate runs in a segment, report the first.'),
    '5/same-packet': must('Tell a DSACK by the ACK number in the same packet, never by SND.UNA.'),
    '5.2/undo': may('After a needless reduction, set ssthresh to the old cwnd and slow start back to it.', {
      reading: 'Never below the ssthresh in force: an undo that lowered it would be a second reduction.',
    }),
  },
} as const satisfies Source;
