import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper, type Trial } from './claim.js';
import { leastRto, type Variant, varied } from './variants.js';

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
  'Segments of 1000 bytes, a buffer of one BDP, SACK recovery, no limit on the window, a least RTO of 1 s, and runs of 100 s.',
];

const GROWING = '+grows-in-recovery';
const IN_LINUX = 'tcp-acc+linux-reordering';

const BASE = [
  ...ASSUMED,
  "Figure 4 comes from ns-2, and not from the authors' Linux module. Its base has a fixed threshold of three duplicates: see `base`.",
  'Section 4.3 has TCP-ACC enter congestion avoidance right after the fast retransmit, so cwnd grows here during recovery. The profile `tcp-acc` keeps to RFC 6675, where it does not.',
  'Utilization is the share of time in which the link is busy, needless retransmissions included.',
];

const STRETCHED_RTO =
  'Equation 5 stretches the round trip by 16/15 for each duplicate ACK, so a long recovery lifts the RTO towards 60 s, and a flow that then loses a retransmission stands still. Without the stretch the index is 0.99.';

function utilization(
  delayedPercent: number,
  profile = `tcp-acc${GROWING}`,
  measure = MEASURES.utilizationPercent,
): Claim {
  return {
    id: `tcp-acc/utilization-${delayedPercent}-percent-delayed`,
    where: 'Figure 4(b)',
    says: `TCP-ACC's utilization at 1% loss, with ${delayedPercent}% of packets delayed by about 25 ms`,
    kind: 'figure',
    unit: '%',
    published: 70,
    bound: 'at-least',
    subject: { experiment: setUp(profile, 1, 1, delayedPercent), measure },
    baseline: { experiment: setUp('sack-recovery', 1, 1, delayedPercent), measure },
    assumed: BASE,
  };
}

/** The share of the link that carried a segment which the receiver did not have yet. */
function newDataPercent(outcome: RunOutcome): number {
  const { packetsSent, duplicates } = firstFlow(outcome);
  const crossed = packetsSent - outcome.ledger.lostToError - outcome.ledger.lostToCongestion;
  return 100 * outcome.utilization * (1 - duplicates / crossed);
}

function reordered(delayedPercent: number, ...more: Variant[]): Claim[] {
  return varied(
    utilization(delayedPercent),
    ['rfc-6675', 'cwnd does not grow during recovery.', utilization(delayedPercent, 'tcp-acc')],
    [
      'linux',
      'As in Linux, cwnd does not grow during recovery, and the threshold of duplicates adapts.',
      utilization(delayedPercent, IN_LINUX),
    ],
    [
      'new-data',
      'Needless retransmissions do not count.',
      utilization(delayedPercent, undefined, newDataPercent),
    ],
    ...more,
  );
}

function cubicKbps(): Claim {
  const measure = MEASURES.goodputKbps;
  return {
    id: 'tcp-acc/base',
    where: 'Figure 3',
    says: "CUBIC's throughput with 1% of packets delayed, on a base with a fixed threshold",
    kind: 'figure',
    unit: 'kb/s',
    published: 1610,
    checksBaseline: true,
    subject: { experiment: setUp('cubic+sack-recovery', 1, 0, 1), measure },
    baseline: { experiment: setUp('cubic+linux-reordering', 1, 0, 1), measure },
    assumed: [...ASSUMED, "The baseline is CUBIC with Linux's adaptive threshold."],
    cause:
      "ns-2.35's own CUBIC gives 2,040 kb/s, as we do. An adaptive threshold would nearly fill the link, so the paper's base had none.",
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
    utilization(0),
    ...reordered(10),
    ...reordered(20),
    ...reordered(
      30,
      [
        'all-runs',
        'Every run of duplicates counts as reordering (`lateRuns=all`).',
        utilization(30, `tcp-acc[lateRuns=all]${GROWING}`),
      ],
      [
        'as-printed',
        'Equation 5 never falls (`rttLast=printed`).',
        utilization(30, `tcp-acc[rttLast=printed]${GROWING}`),
      ],
      leastRto(utilization(30), 200),
    ),
    cubicKbps(),
    FAIRNESS,
  ],
};
