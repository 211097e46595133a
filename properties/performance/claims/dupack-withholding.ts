import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { sum } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper, type Trial } from './claim.js';
import { changing, type Variant, varied, withProfiles } from './variants.js';

const MSS = 460;
const SEGMENTS = 10_000;
const PLAIN = 'reno';
const WITHHOLDING = 'dupack-withholding';

/** The one-way delays of the two paths in ms. ACKs take the longer. */
type Paths = readonly [long: number, short: number];

/** Section 5.1. */
function experimentOf(profile: string, [long, short]: Paths, loss: string): Experiment {
  return {
    flows: [{ profile, size: SEGMENTS * MSS }],
    rate: '1.5Mbps',
    rtt: `${long + short}ms`,
    mss: MSS,
    loss,
    buffer: 50,
    receiveWindow: Math.ceil((2 * long * 1500) / (8 * 500)),
    ackDelay: '100ms',
    duration: '2000s',
    forward: [{ type: 'split', by: 'random', paths: [[], [{ type: 'delay', mean: `${long - short}ms` }]] }],
  };
}

function transfer(profile: string, paths: Paths, loss: string): Trial {
  return { experiment: experimentOf(profile, paths, loss), measure: MEASURES.transferKbps };
}

const ASSUMED = [
  'The 500 bytes of a packet include its headers.',
  'Reno with delayed ACKs, a window that just fills the longer round trip, and a buffer of 50 packets.',
  'The two paths share one link of 1.5 Mb/s.',
];

const WEAK_BASELINE =
  'The withholding receiver matches the thesis: see `goodput`. The plain one does not: a choice of path for each packet makes it resend about five times as often as Figure 5.4 says, on Reno and on NewReno. So the testbed reordered less than the thesis describes. The variants of `200-100` show that the gain falls with the share of late packets, past the published one.';

const FEW_EVENTS =
  'Here the threshold is learnt within the first few gaps and then holds. The thesis gives no length for its history of strides, and a real host adds jitter.';

function gain(paths: Paths, loss: string, where: string, published: number): Claim {
  return {
    id: `dupack-withholding/${paths.join('-')}${loss === '0%' ? '' : '-with-loss'}`,
    where,
    says: `Goodput with withholding over that without, on paths of ${paths.join(' and ')} ms, at ${loss} loss`,
    kind: 'ratio',
    published,
    subject: transfer(WITHHOLDING, paths, loss),
    baseline: transfer(PLAIN, paths, loss),
    assumed: ASSUMED,
    cause: WEAK_BASELINE,
  };
}

/** Figures 5.4 and 5.5: without withholding, and with it. */
const SPURIOUS: readonly (readonly [Paths, number, number])[] = [
  [[50, 37.5], 2.68, 0.16],
  [[50, 25], 4.08, 0.16],
  [[100, 75], 2.06, 0.2],
  [[100, 50], 3.74, 0.2],
  [[200, 150], 3.18, 0.89],
  [[200, 100], 4.95, 1.12],
];

function needless(profile: string): Trial {
  const on = (paths: Paths, seed: number): number =>
    firstFlow(simulate({ ...experimentOf(profile, paths, '0%'), seed })).duplicates;
  return { run: (seed) => sum(SPURIOUS.map(([paths]) => on(paths, seed))) };
}

const HEAVY = gain([200, 100], '0%', 'Figure 5.3', 5);

const ownLink = (delay: string) => [{ type: 'link', rate: '1.5Mbps', buffer: 50, delay } as const];

const HEAVY_VARIANTS: Variant[] = [
  [
    'newreno',
    'The sender is NewReno.',
    withProfiles(HEAVY, (profile) => (profile === PLAIN ? 'newreno' : `${profile}+newreno`)),
  ],
  [
    'two-links',
    'Each path has a link of its own.',
    changing(HEAVY, () => ({
      rate: '100Mbps',
      buffer: 500,
      forward: [{ type: 'split', by: 'random', paths: [ownLink('0ms'), ownLink('100ms')] }],
    })),
  ],
  ...[0.5, 2, 10].map(
    (percent): Variant => [
      `${percent}-percent`,
      `Only ${percent}% of packets take the longer path.`,
      changing(HEAVY, () => ({ forward: [{ type: 'delay', share: `${percent}%`, mean: '100ms' }] })),
    ],
  ),
];

export const dupackWithholding: Paper = {
  id: 'dupack-withholding',
  citation: 'Yang, "Improving the Performance of TCP in the Presence of Packet Reordering" (2001)',
  headline: {
    says: 'Withholding duplicate ACKs multiplies throughput under heavy reordering',
    claims: ['200-100'],
  },
  leftOut: [
    {
      names: /^spurious-/,
      why: 'The cells of Figures 5.4 and 5.5 all say that withholding resends less, which `dupack-withholding/spurious` tests.',
    },
  ],
  claims: [
    {
      id: 'dupack-withholding/goodput',
      where: '5.2.2',
      says: 'Goodput with withholding, on paths of 100 and 50 ms',
      kind: 'figure',
      unit: 'kb/s',
      published: 1163.77,
      subject: transfer(WITHHOLDING, [100, 50], '0%'),
      baseline: transfer(PLAIN, [100, 50], '0%'),
      assumed: ASSUMED,
    },
    gain([50, 25], '0%', 'Figure 5.1', 1.5),
    gain([100, 50], '0%', 'Figure 5.2', 3),
    ...varied(HEAVY, ...HEAVY_VARIANTS),
    { ...gain([200, 100], '0.5%', 'Figure 5.8', 2.29), id: 'dupack-withholding/200-100-light-loss' },
    gain([50, 25], '1%', 'Figure 5.9', 0.9),
    gain([100, 50], '1%', 'Figure 5.10', 0.95),
    { ...gain([200, 100], '1%', 'Figure 5.11', 1), bound: 'more-than' },
    {
      id: 'dupack-withholding/spurious',
      where: 'Figures 5.4 and 5.5',
      says: 'Needless retransmissions with withholding over those without, on all six pairs of paths',
      kind: 'ratio',
      published:
        sum(SPURIOUS.map(([, , withholding]) => withholding)) / sum(SPURIOUS.map(([, plain]) => plain)),
      subject: needless(WITHHOLDING),
      baseline: needless(PLAIN),
      assumed: ASSUMED,
      cause: `${WEAK_BASELINE} ${FEW_EVENTS}`,
    },
  ],
};
