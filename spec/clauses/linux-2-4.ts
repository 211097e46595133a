import { may, must, type Source } from './clause.js';

export const linux24 = {
  id: 'linux-2-4',
  title: 'Sarolahti and Kuznetsov, "Congestion Control in Linux TCP" (2002)',
  clauses: {
    '3/in-flight': must(
      'In flight is what is outstanding, less what is SACKed or lost, plus what was resent. Without SACK each duplicate counts as one segment SACKed.',
      { reading: 'Counted in bytes, as every window here is. Linux counts packets, whatever their size.' },
    ),
    '3/send': must('While in flight is below cwnd, resend what is marked lost, and then send new data.'),
    '3/mark': must(
      'Recovery marks the first segment lost. FACK marks every hole; without SACK, each partial ACK marks the next.',
      { reading: 'Once reordering has turned FACK off, holes are marked as in RFC 6675.' },
    ),
    '3/open': must('In Open, an ACK grows cwnd.'),
    '3/disorder': must(
      'A duplicate or a SACK leads to Disorder, where cwnd stays and each arrival sends a new segment.',
    ),
    '3/cwr': must('In CWR, cwnd falls by one segment for every second ACK until it is halved.', {
      reading:
        'CWR lasts until its flight is acknowledged, and a recovery that interrupts it does not halve again (RFC 3168, 6.1.2).',
    }),
    '3/recovery': must(
      'Enough duplicates resend the first segment. cwnd then falls as in CWR, until all that was outstanding is acknowledged.',
      { reading: 'If the ACKs were too few to reach ssthresh, the last one completes the reduction.' },
    ),
    '3/loss': must(
      'A timeout marks everything lost, and slow start resends it. Nothing interrupts Loss until its flight is acknowledged.',
    ),
    '3/burst': must('Limit cwnd so that an ACK sends at most three segments.', {
      reading:
        'Outside Open and Loss, and on the ACK that returns to Open. On every ACK it would leave window validation nothing to do.',
    }),
    '3/cache': may('Start from the values cached for the destination.', {
      excepted: 'Each run is one connection.',
    }),
    '4.1/mdev': must('A sample far below SRTT moves MDEV by 1/32; any other by 1/4.'),
    '4.1/rttvar': must(
      'RTTVAR rises with MDEV at once, and falls once a round trip, to the largest MDEV in it.',
    ),
    '4.1/floor': must('The RTO is at least 200 ms.', {
      reading: 'A floor on the whole RTO, as the text has it. The 10 ms clock is not modelled.',
    }),
    '4.1/rearm': must('Entering Recovery restarts the timer.'),
    '4.1/timed-out': must('In Recovery, a segment that was sent once and over an RTO ago is marked lost.'),
    '4.2/save': must('Save ssthresh on entering Recovery or Loss.', {
      reading:
        'A timeout in either keeps what was saved. An ECN-Echo drops it, since that congestion is real, and whatever interrupts CWR saves nothing.',
    }),
    '4.2/undo-loss': must(
      'In Loss, an echo older than the retransmission clears the marks, sets cwnd to at least twice ssthresh, and restores ssthresh.',
      {
        reading:
          'ssthresh is never lowered by this. Where it stood at its floor, twice ssthresh can be more than cwnd ever was.',
      },
    ),
    '4.2/undo-recovery': must(
      'In Recovery, such an echo restores the window as in Loss. The recovery runs on, and partial ACKs mark nothing.',
    ),
    '4.2/undo-dsack': must('A DSACK for each retransmission of the last recovery restores the window too.', {
      reading:
        'They are counted, not matched. A DSACK of data below that recovery, or above all that it resent, does not count.',
    }),
    '4.3/quick': must(
      'Acknowledge the first segments at once, up to half as many as fill the receive window, unless data flows both ways.',
    ),
    '4.3/adaptive': must('Delay an ACK by twice the time between arrivals, and at most 200 ms.', {
      reading: 'That time is the last gap, averaged with the estimate before it.',
    }),
    '4.4/validate': must(
      'After an RTO in which cwnd was not filled, raise ssthresh to 3/4 of cwnd, and move cwnd half way to what was used.',
    ),
    '4.5/ecn': must('An ECN-Echo leads to CWR.'),
  },
} as const satisfies Source;
