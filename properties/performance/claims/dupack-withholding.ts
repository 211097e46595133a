import type { Experiment } from '../../../spec/experiment/experiment.js';
import { HEADER_BYTES, sum } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper, type Trial } from './claim.js';
import { runOn } from './trials.js';
import { changing, type Variant, varied, withProfiles } from './variants.js';

/** Ethernet's, and that of the thesis's "500-byte packets". */
const FULL_MSS = 1460;
const STATED_MSS = 460;
const SIZE_BYTES = 10_000 * 500;
const PLAIN = 'reno';
const WITHHOLDING = 'dupack-withholding';

/** The one-way delays of the two paths in ms. ACKs take the longer. */
type Paths = readonly [long: number, short: number];

/** Section 5.1. */
function experimentOf(profile: string, [long, short]: Paths, loss: string, mss = FULL_MSS): Experiment {
  return {
    flows: [{ profile, size: SIZE_BYTES }],
    rate: '1.5Mbps',
    rtt: `${long + short}ms`,
    mss,
    loss,
    buffer: 50,
    receiveWindow: Math.ceil((2 * long * 1500) / (8 * (mss + HEADER_BYTES))),
    ackDelay: '100ms',
    duration: '2000s',
    forward: [{ type: 'split', by: 'random', paths: [[], [{ type: 'delay', mean: `${long - short}ms` }]] }],
  };
}

function transfer(profile: string, paths: Paths, loss: string, mss = FULL_MSS): Trial {
  return { experiment: experimentOf(profile, paths, loss, mss), measure: MEASURES.transferKbps };
}

const ASSUMED = [
  "Segments hold 1460 bytes, and a transfer is 10,000 writes of 500 bytes. The thesis speaks of 500-byte packets, but its own figures rule those out: see the variants of `light-loss-goodput`, where even a path with no reordering gives them little over half of what it reports. We infer that TCP joined its tool's writes into full segments.",
  'Reno with delayed ACKs, a window that just fills the longer round trip, and a buffer of 50 packets.',
  'The two paths share one link of 1.5 Mb/s.',
];

const NO_PENALTY =
  'The thesis loses a little here by the wait for withheld duplicates. On our paths that wait costs less than the needless reductions that it spares.';

const FEW_EVENTS =
  'Here the threshold is learnt before any gap draws three duplicates, and then holds. The thesis gives no length for its history of strides, and a real host adds jitter.';

function gain(paths: Paths, loss: string, where: string, published: number, mss = FULL_MSS): Claim {
  return {
    id: `dupack-withholding/${paths.join('-')}${loss === '0%' ? '' : '-with-loss'}`,
    where,
    says: `Goodput with withholding over that without, on paths of ${paths.join(' and ')} ms, at ${loss} loss`,
    kind: 'ratio',
    published,
    subject: transfer(WITHHOLDING, paths, loss, mss),
    baseline: transfer(PLAIN, paths, loss, mss),
    assumed: ASSUMED,
    ...(published < 1 && { cause: NO_PENALTY }),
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
    firstFlow(runOn(experimentOf(profile, paths, '0%'), seed)).duplicates;
  return { run: (seed) => sum(SPURIOUS.map(([paths]) => on(paths, seed))) };
}

const HEAVY = gain([200, 100], '0%', 'Figure 5.3', 5);

const ownLink = (delay: string) => [{ type: 'link', rate: '1.5Mbps', buffer: 50, delay } as const];

const SMALL = 'Packets have 500 bytes, as the thesis says.';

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
  ['500-bytes', SMALL, gain([200, 100], '0%', '', 5, STATED_MSS)],
];

function lightLoss(paths: Paths, mss: number): Claim {
  return {
    id: 'dupack-withholding/light-loss-goodput',
    where: '5.2.3',
    says: 'Goodput with withholding, on paths of 200 and 100 ms, at 0.5% loss',
    kind: 'figure',
    unit: 'kb/s',
    published: 379.17,
    subject: transfer(WITHHOLDING, paths, '0.5%', mss),
    baseline: transfer(PLAIN, [200, 100], '0.5%', mss),
    seeds: 20,
    assumed: ASSUMED,
  };
}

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
      cause:
        'Ours nearly fills the link. The testbed did not, even with no reordering: it gave at most 1217 of its 1500 kb/s.',
    },
    ...varied(
      lightLoss([200, 100], FULL_MSS),
      ['500-bytes', SMALL, lightLoss([200, 100], STATED_MSS)],
      [
        '500-bytes-in-order',
        'Packets have 500 bytes, and none is reordered: all take 150 ms each way.',
        lightLoss([150, 150], STATED_MSS),
      ],
    ),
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
      cause: FEW_EVENTS,
    },
  ],
};
