import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';

/** Section 6.1. */
function setUp(profile: string, count: number, lossPercent: number, delayedPercent: number): Experiment {
  return {
    flows: [{ profile, count }],
    rate: '10Mbps',
    rtt: '54ms',
    loss: `${lossPercent}%`,
    duration: '100s',
    forward: [
      { type: 'delay', share: `${delayedPercent}%`, distribution: 'normal', mean: '25ms', deviation: '8ms' },
    ],
  };
}

const ASSUMED = [
  'The base round trip of 50 ms is that of the middle link; the access links add 4 ms.',
  'Segments of 1000 bytes, a buffer of one BDP, SACK recovery, no limit on the window, and runs of 100 s.',
];

const ALWAYS_RECOVERING =
  'TCP-ACC softens a needless fast retransmit but does not avoid it. At this much reordering the sender is nearly always in recovery, where RFC 6675 does not grow cwnd. The baseline holds: SACK alone gets the 6% that it gets in ns-2.';

const STRETCHED_RTO =
  'Equation 5 stretches the round trip by 16/15 for each duplicate ACK, so a long recovery lifts the RTO towards 60 s, and a flow that then loses a retransmission stands still. Without the stretch the index is 0.99.';

function utilization(delayedPercent: number, name = '', reading = ''): Claim {
  const measure = MEASURES.utilizationPercent;
  return {
    id: `tcp-acc/utilization-${delayedPercent}-percent-delayed${name}`,
    where: 'Figure 4(b)',
    says: `TCP-ACC's utilization at 1% loss, with ${delayedPercent}% of packets delayed by about 25 ms${reading && `, read as ${reading}`}`,
    kind: 'figure',
    unit: '%',
    published: 70,
    bound: 'at-least',
    subject: { experiment: setUp(`tcp-acc${reading && `[${reading}]`}`, 1, 1, delayedPercent), measure },
    baseline: { experiment: setUp('sack-recovery', 1, 1, delayedPercent), measure },
    assumed: ASSUMED,
    ...(delayedPercent > 0 && { cause: ALWAYS_RECOVERING }),
  };
}

function leastJain(profile: string): Trial {
  const corners = [1, 5].flatMap((loss) => [0, 30].map((delayed) => setUp(profile, 10, loss, delayed)));
  return { run: (seed) => Math.min(...corners.map((corner) => simulate({ ...corner, seed }).jain)) };
}

const FAIRNESS: Claim = {
  id: 'tcp-acc/fairness',
  where: 'Figure 5',
  says: "The least Jain's index of ten TCP-ACC flows, at 1% and 5% loss, with 0% and 30% of packets delayed",
  kind: 'figure',
  unit: '',
  published: 0.9,
  bound: 'at-least',
  subject: leastJain('tcp-acc'),
  baseline: leastJain('sack-recovery'),
  assumed: ASSUMED,
  cause: STRETCHED_RTO,
};

export const tcpAcc: Paper = {
  id: 'tcp-acc',
  citation:
    'Zhang, Wen and Han, "TCP-ACC: Performance and Analysis of an Active Congestion Control Algorithm for Heterogeneous Networks" (2017)',
  headline: {
    says: 'At 1% loss TCP-ACC keeps the link busy with 0%, 10%, 20% and 30% of packets delayed',
    claims: [
      'utilization-0-percent-delayed',
      'utilization-10-percent-delayed',
      'utilization-20-percent-delayed',
      'utilization-30-percent-delayed',
    ],
  },
  leftOut: [
    {
      names: /^jain-/,
      why: 'Plain SACK is fair at each point of Figure 5, so only a miss shows anything. `tcp-acc/fairness` takes the worst point.',
    },
  ],
  claims: [
    ...[0, 10, 20, 30].map((delayed) => utilization(delayed)),
    utilization(30, '-all-runs', 'lateRuns=all'),
    utilization(30, '-as-printed', 'rttLast=printed'),
    FAIRNESS,
  ],
};
