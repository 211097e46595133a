import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import { ArrivalOrder, reorderDensity } from '../reorder-density.js';
import { type Claim, MEASURES, type Paper } from './claim.js';
import { SHORT_TIMER } from './trials.js';

/** Linux 4.0. */
const LINUX = `linux-reordering+cubic[initialWindow=10]+prr+eifel+dsack-undo${SHORT_TIMER}`;
const PLAIN = `cubic+sack-recovery${SHORT_TIMER}`;
/** Above the largest displacement of Figure 6.2. */
const DISPLACEMENT_THRESHOLD = 1100;

/** Chapter 5. The ACKs take the primary path. */
function aggregated(primary: 'HSPA' | 'WLAN', profile = LINUX): Experiment {
  const link = { type: 'link', rate: '5Mbps', buffer: 83 } as const;
  return {
    flows: [{ profile }],
    rate: '1000Mbps',
    rtt: '10ms',
    buffer: 1000,
    mss: 1448,
    ackDelay: '40ms',
    forward: [{ type: 'split', paths: [[{ ...link, delay: '45ms' }], [link]] }],
    reverse: primary === 'HSPA' ? [{ type: 'delay', mean: '45ms' }] : [],
    duration: '60s',
    warmup: '10s',
  };
}

const ASSUMED = [
  "The thesis ran Linux 4.0 for 30 minutes. We run its threshold with CUBIC, FACK, PRR and the RFCs' undo, and measure from 10 s to 60 s.",
];

function goodput(primary: 'HSPA' | 'WLAN', published: number): Claim {
  return {
    id: `linux-reordering/goodput-${primary.toLowerCase()}`,
    where: 'Figure 6.8',
    says: `Goodput over two paths of 5 Mb/s, at 10 and 100 ms, in turn, with the ACKs on ${primary}`,
    kind: 'figure',
    unit: 'kb/s',
    published,
    subject: { experiment: aggregated(primary), measure: MEASURES.goodputKbps },
    baseline: {
      experiment: aggregated(primary, PLAIN),
      measure: MEASURES.goodputKbps,
    },
    assumed: ASSUMED,
  };
}

function densityOf(profile: string, seed: number): Map<number, number> {
  const order = new ArrivalOrder();
  simulate({ ...aggregated('HSPA', profile), seed }, { observe: () => order.take });
  return reorderDensity(order.arrivals, DISPLACEMENT_THRESHOLD);
}

function upperQuartile(density: ReadonlyMap<number, number>): number {
  let below = 0;
  for (const [displacement, share] of density) {
    below += share;
    if (below >= 0.75) return displacement;
  }
  return Number.NaN;
}

const EXACT_PATHS =
  'Our paths keep exact times. While both are busy, the 45 ms between them displace every packet by about 19, and hardly any falls on its own place.';

const DENSITY = { where: 'Figure 6.2', kind: 'figure', assumed: ASSUMED } as const;

export const linuxReordering: Paper = {
  id: 'linux-reordering',
  citation: 'Johannessen, "Investigate reordering in Linux TCP" (2015)',
  headline: {
    says: 'Linux fills two paths of 5 Mb/s and unequal delay, whichever carries the ACKs',
    claims: ['goodput-hspa', 'goodput-wlan'],
  },
  claims: [
    goodput('HSPA', 9454),
    goodput('WLAN', 9486),
    {
      ...DENSITY,
      id: 'linux-reordering/on-time',
      says: 'The packets that arrive with no displacement, with the ACKs on HSPA',
      unit: '%',
      published: 1.97,
      cause: EXACT_PATHS,
      subject: { run: (seed) => 100 * (densityOf(LINUX, seed).get(0) ?? 0) },
      baseline: { run: (seed) => 100 * (densityOf(PLAIN, seed).get(0) ?? 0) },
    },
    {
      ...DENSITY,
      id: 'linux-reordering/upper-quartile',
      says: 'The upper quartile of the displacement, with the ACKs on HSPA',
      unit: 'packets',
      published: 16,
      cause: EXACT_PATHS,
      subject: { run: (seed) => upperQuartile(densityOf(LINUX, seed)) },
      baseline: { run: (seed) => upperQuartile(densityOf(PLAIN, seed)) },
    },
  ],
};
