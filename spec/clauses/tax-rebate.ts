import { may, must, type Source } from './clause.js';

export const taxRebate = {
  id: 'tax-rebate',
  title: 'Lai, Leung and Li: Design and Analysis of TCP AIMD in Wireless Networks',
  clauses: {
    'III.A/slow-start': must('Slow start is unchanged.'),
    'III.A/increase': must(
      'In congestion avoidance, each ACK adds (1 + gamma)/cwnd to a count. At 1 the count is cleared, and cwnd gains a segment.',
      { reading: 'An ACK of less than a segment counts for its share, so that dividing ACKs gains nothing.' },
    ),
    'III.A/first-decrease': must('The first decrease halves cwnd.'),
    'III.A/decrease': must('Each later one computes gamma and epsilon, and keeps (1 + epsilon)/2 of cwnd.', {
      reading:
        'Timeouts are not mentioned. One sets ssthresh in this way, from a cwnd without inflation, and cwnd to a segment.',
    }),
    'III.A/gamma': must('Gamma is the tax times W, the moving average of (cwnd + ssthresh)/2 at decreases.', {
      reading: 'The averages have no first value, so their first samples fill them.',
    }),
    'III.A/epsilon': must(
      'Epsilon is the tax times Np - W, where Np is the moving average of the packets sent between decreases.',
      {
        reading:
          'Equation 5 keeps epsilon from 0 to 1, but its estimate in equation 15 has no bounds: after a long time without loss it passes 1, and a loss then grows the window. We keep it within those of equation 5; `clampsEpsilon=false` is the rule as printed.',
      },
    ),
    'III.B/tax': may('Links and the receiver report the rates of error loss and of reordering.', {
      excepted: "The paper's own experiments hand the sender the true tax, and so does the parameter `tax`.",
    }),
  },
} as const satisfies Source;
