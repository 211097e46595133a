import { may, must, type Source, should } from './clause.js';

export const rfc9438 = {
  id: 'rfc9438',
  title: 'RFC 9438: CUBIC for Fast and Long-Distance Networks',
  clauses: {
    '4.2/epoch': must(
      'Congestion avoidance follows C (t - K)^3 + W_max, with K chosen so that the curve starts at cwnd.',
    ),
    '4.2/target': must('The target is the curve one round trip ahead, kept between cwnd and 1.5 cwnd.'),
    '4.3/estimate': must(
      'W_est starts at cwnd and gains alpha = 3 (1 - beta) / (1 + beta) segments for each window acknowledged.',
    ),
    '4.3/reno-friendly': should('Where the curve is below W_est, set cwnd to W_est.', {
      reading: 'cwnd runs ahead of the curve, so it can be above W_est here. An ACK then leaves it as it is.',
    }),
    '4.3/alpha': should('Once W_est reaches cwnd_prior, alpha is 1.'),
    '4.4/concave': must('Below W_max, each new ACK adds (target - cwnd) / cwnd.'),
    '4.5/convex': must('From W_max on, each new ACK adds the same.'),
    '4.6/reduce': must(
      'On a loss, save cwnd as cwnd_prior, and cut ssthresh to beta of the flight, or two segments.',
    ),
    '4.6/from-cwnd': must('Cut from cwnd, and not from the flight, only if cwnd cannot grow unused.'),
    '4.6/beta': should('beta is 0.7.'),
    '4.6/ecn': must('On ECN-Echo, go on reducing down to one segment, and then slow down by the timer.', {
      reading: 'With `ecn`, whose pause at one segment is a single RTO each time, and does not back off.',
    }),
    '4.7/fast-convergence': should(
      'W_max is cwnd at the loss, or (1 + beta) / 2 of it if that is below the last W_max.',
    ),
    '4.8/timeout': must(
      'A timeout cuts cwnd as Reno does, and ssthresh by beta. The next curve starts at its plateau, with K = 0.',
    ),
    '4.9.2/undo': may(
      'After a spurious fast retransmit, restore the curve, unless cwnd has passed cwnd_prior.',
      {
        reading: "The profile's response restores cwnd and ssthresh, and this machine the rest.",
      },
    ),
    '4.10/slow-start': must('Use slow start while cwnd is no more than ssthresh.', {
      reading:
        'Only below it. A reduction leaves the two equal, and 4.2 has congestion avoidance begin from there.',
    }),
    '4.10/hystart': should('Use HyStart++ for slow start.', {
      excepted: "The model uses Reno's slow start, which the section also allows.",
    }),
    '4.10/no-loss': must('If slow start ends without a loss, cwnd_prior and W_max are cwnd, and K is 0.'),
    '5.1/c': should('C is 0.4.'),
    '5.8/application-limited': may(
      'While the application or the receive window limits the flow, cwnd does not grow and t stands still.',
      {
        reading:
          'The section is discussion. What it demands stands in 4.2, for t, and in 4.6, for a cut from cwnd.',
      },
    ),
  },
} as const satisfies Source;
