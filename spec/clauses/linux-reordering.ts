import { must, type Source } from './clause.js';

export const linuxReordering = {
  id: 'linux-reordering',
  title: 'Johannessen, "Investigate reordering in Linux TCP" (2015)',
  clauses: {
    '3.1.7/awnd': must(
      'FACK takes as in the network what lies beyond the forward-most SACK, plus retransmissions, and sends while that is below cwnd.',
      {
        reading: 'Equations 3.5 and 3.6 print snd.sack for snd.fack. A segment goes only if all of it fits.',
      },
    ),
    '3.1.7/lost-retransmission': must(
      'A retransmission is lost when data that was sent after it has been SACKed.',
      { excepted: 'The source names no action for it, so the timer repairs it.' },
    ),
    '4.1/threshold': must('The longest reordering seen, from 3 to 300 segments, is the duplicate threshold.'),
    '4.1.1/hole': must(
      'When data that was never resent arrives below the forward-most SACK, the distance between them is a reordering.',
    ),
    '4.1.1/without-sack': must(
      'Without SACK, more duplicates than the flight can explain are a reordering as long as the flight.',
    ),
    '4.1.2/timeout': must('A timeout puts the threshold back to 3.'),
    '4.1.2/no-fack': must('FACK is off while the threshold is above 3.'),
    '4.3.1/dsack': must(
      'When a resent segment is SACKed and then DSACKed, its distance to the forward-most SACK is a reordering.',
    ),
    '4.3.2/echo': must(
      'When the ACK of a resent segment echoes the original, its distance to the forward-most SACK is a reordering.',
      {
        reading:
          'Table 4.3 jumps to 8 on the ACK of a resent segment, which the listed code skips. The text supposes that its mark had been cleared. The timestamp rule of Sarolahti and Kuznetsov, 4.2 gives that 8 with the mark in place; without timestamps the same ACKs give 4.',
      },
    ),
  },
} as const satisfies Source;
