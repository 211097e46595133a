import type { Experiment } from '../../../spec/experiment/experiment.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';
import { changing, varied } from './variants.js';

/** Sections 6 and 7. The gateway writes its notice as a packet leaves the queue. */
function mildReordering(profile: string, delayed: string): Experiment {
  return {
    flows: [{ profile }],
    rate: '6Mbps',
    rtt: '104ms',
    mss: 1460,
    buffer: 50,
    receiveWindow: 50,
    duration: '200s',
    forward: [
      { type: 'bottleneck', gateway: 'head' },
      { type: 'delay', share: delayed, distribution: 'normal', mean: '25ms', deviation: '8ms' },
    ],
  };
}

const ASSUMED = ['A run lasts 200 s, not 1000 s.', 'Every segment is acknowledged.'];

function goodput(profile: string, delayed: string): Trial {
  return { experiment: mildReordering(profile, delayed), measure: MEASURES.goodputMbps };
}

function gain(percent: number, baseline: 'sack-recovery' | 'dsack-undo', published: number): Claim {
  return {
    id: `rn-tcp/${percent}-percent-over-${baseline}`,
    where: 'section 7.1',
    says: `RN-TCP's goodput over that of ${baseline}, with ${percent}% of packets delayed by about 25 ms`,
    kind: 'ratio',
    published,
    subject: goodput('rn-tcp', `${percent}%`),
    baseline: goodput(baseline, `${percent}%`),
    assumed: [...ASSUMED, '"n times more" means n times as much.'],
  };
}

const HEAVIER = gain(10, 'sack-recovery', 6);

export const rnTcp: Paper = {
  id: 'rn-tcp',
  citation:
    'Sathiaseelan and Radzik, "Reorder Notifying TCP (RN-TCP) with Explicit Packet Drop Notification (EPDN)" (2004)',
  headline: {
    says: "RN-TCP multiplies SACK's throughput when 5% and 10% of packets are delayed",
    claims: ['5-percent-over-sack-recovery', '10-percent-over-sack-recovery'],
  },
  leftOut: [
    {
      names: /^no-reordering$/,
      why: 'Without reordering the paper has RN-TCP equal to SACK, which SACK is too.',
    },
  ],
  claims: [
    gain(5, 'sack-recovery', 5),
    gain(5, 'dsack-undo', 4),
    ...varied(HEAVIER, [
      'delayed-acks',
      'ACKs are delayed.',
      changing(HEAVIER, () => ({ ackDelay: '100ms' })),
    ]),
    gain(10, 'dsack-undo', 5),
    {
      id: 'rn-tcp/30-percent-utilization',
      where: 'section 7.3',
      says: "RN-TCP's utilization with 30% of packets delayed",
      kind: 'figure',
      unit: '%',
      published: 80,
      subject: { experiment: mildReordering('rn-tcp', '30%'), measure: MEASURES.utilizationPercent },
      baseline: { experiment: mildReordering('sack-recovery', '30%'), measure: MEASURES.utilizationPercent },
      assumed: ASSUMED,
    },
  ],
};
