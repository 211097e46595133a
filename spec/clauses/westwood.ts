import { may, must, type Source } from './clause.js';

export const westwood = {
  id: 'westwood',
  title: 'Zanella, Procissi, Gerla and Sanadidi: TCP Westwood, Analytic Model and Performance Evaluation',
  clauses: {
    'II/growth': must('Slow start and congestion avoidance grow cwnd as in Reno.'),
    'II/rtt-min': must('RTTmin is the least round trip measured on the connection.', {
      reading: 'A sample of zero, from a coarse timestamp clock, measures nothing and is passed over.',
    }),
    'II/duplicates': must(
      'On three duplicate ACKs, ssthresh becomes BWE times RTTmin, and a larger cwnd falls to it.',
      {
        reading:
          'The floor of two segments is printed for the timeout only. We apply it here too, since an early estimate can be zero.',
      },
    ),
    'II/keep-window': must('A cwnd that is not above the new ssthresh stays as it is.', {
      reading:
        'Fast recovery sets cwnd from ssthresh, and would so raise it. Therefore ssthresh holds the old cwnd while recovery lasts, and takes the estimate when it ends.',
    }),
    'II/timeout': must(
      'On a timeout, cwnd becomes one segment, and ssthresh BWE times RTTmin or two segments.',
    ),
    'II.A/sample': must(
      'Each ACK gives a sample: the bytes it reports, over the time since the ACK before.',
      {
        reading:
          "A duplicate ACK reports one segment, which the next cumulative ACK does not report again, as in the authors' ns-2 module. ACKs of the same microsecond add to the next sample, which would otherwise be infinite.",
      },
    ),
    'III.C/filter': must(
      'BWE keeps the share alpha of itself, and takes the rest from the last two samples.',
      {
        reading:
          'The paper gives this as its model of the filter, with alpha 19/21, and no other. Each ACK weighs the same however long it took, so BWE follows the spacing within a burst, not the rate that the flow achieves.',
      },
    ),
    'III/markov': may(
      'The window at the start of each cycle is a Markov chain, which gives the throughput.',
      {
        reading:
          'Equation 3 names the burst that fills the pipe, where its text needs the one that fills the buffer. Equation 13 averages the rates of cycles, not packets over time, which overweights short cycles; the oracle offers both. It is an analysis, and demands nothing.',
      },
    ),
  },
} as const satisfies Source;

export const westwoodPlus = {
  id: 'westwood-plus',
  title: 'Westwood+, as the CAIAD paper states it',
  clauses: {
    '3.2/sample': must('One sample a round trip: the bytes reported in it, over its length.', {
      reading: 'The round trip is the smoothed one. The first starts with the first ACK.',
    }),
    '3.2/filter': must("Samples pass a low-pass filter in Tustin's form, with a time constant of 0.5 s.", {
      reading:
        "The filter's step is the time between samples. The printed one, the time between ACKs, would slow the filter by a factor of cwnd. The first sample fills the filter, as in Linux. A step is at most two time constants, past which the old estimate would weigh less than nothing.",
    }),
  },
} as const satisfies Source;
