import { may, must, type Source } from './clause.js';

export const tailLossProbeStudy = {
  id: 'tail-loss-probe-study',
  title: 'Ryll, "Measuring TCP Tail Loss Probe Performance" (2014)',
  clauses: {
    '2.4/fack': must(
      'FACK starts recovery when the forward-most SACK is more than three segments beyond SND.UNA.',
      {
        reading: 'Three duplicates still start it too, as without FACK.',
      },
    ),
    '2.5/table-1': may(
      'After a probe, one lost tail segment is repaired by the probe, two or three by early retransmit, and more by FACK.',
      {
        reading:
          "Three lost segments leave one of three SACKed, and RFC 5827 wants two. That row holds only with Linux's looser rule, `early-retransmit[anySack=true]`. The table sums up what follows from the three algorithms, and demands nothing.",
      },
    ),
  },
} as const satisfies Source;
