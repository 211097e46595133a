import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';
import { alone, goodputBps, type SetUp, SHORT_TIMER } from './trials.js';
import { changing, leastRto, type Variant, varied } from './variants.js';

const BR = `westwood-br${SHORT_TIMER}`;
const WESTWOOD = `westwood${SHORT_TIMER}`;
const NEWRENO = `newreno${SHORT_TIMER}`;

const ASSUMED = [
  'The paper calls the pipe about 70 packets, though 11 Mb/s and 70 ms hold 96. The buffer and the first ssthresh are 70.',
  'Errors hit data only. The least RTO is 200 ms, and a run lasts 100 s.',
];

const BOTH_COLLAPSE =
  "Bulk Repeat's own rate is as published, and it is the baselines that differ. The paper has them a factor of ten apart, at 0.09 and 0.009 Mb/s. At 30% both wait for a backed-off timer nearly all the time, where ssthresh plays no part, so in the same set-up they are never that far apart; ns-2's NewReno gets 0.025. The variants show that no one set-up gives both ratios. The paper's NewReno is within the scatter of single runs, as the worst of five shows. Its Westwood is not, even as the best of five: that rate needs timestamps, which lift NewReno too.";
const GAP_CLOSES =
  "A reduction closes the rate gap, so the partial ACKs of a real overflow are answered in bulk. And the per-ACK estimate is near the link's rate, not the flow's share of it.";
const BULKS_OVERLAP =
  "Each hole that a bulk fills brings a partial ACK, and so another bulk. Together they overflow a queue of 70, while Karn's rule withholds the samples by which Spike would notice. NewReno alone is within 10% of ns-2. The paper gives no buffer.";

/** Section V: a wired link of 45 Mb/s, then the wireless one. */
function setUpAt(percent: number): SetUp {
  return {
    rate: '11Mbps',
    rtt: '70ms',
    mss: 960,
    buffer: 70,
    ssthresh: 70,
    duration: '100s',
    forward: [
      { type: 'link', rate: '45Mbps', buffer: 10_000 },
      { type: 'bottleneck' },
      { type: 'loss', share: `${percent}%` },
    ],
  };
}

/** The second flow is NewReno. */
function besideNewReno(profile: string, percent: number, measure: (outcome: RunOutcome) => number): Trial {
  return { experiment: { ...setUpAt(percent), flows: [{ profile }, { profile: NEWRENO }] }, measure };
}

const secondMbps = ({ flows }: RunOutcome): number => (flows[1]?.goodputBps ?? Number.NaN) / 1e6;

function atThirtyPercent(reading = ''): Claim {
  return {
    id: 'westwood-br/errors-30',
    where: 'V.A',
    says: "Bulk Repeat's throughput at 30% errors",
    kind: 'figure',
    unit: 'Mb/s',
    published: 0.9,
    subject: alone(`westwood-br${reading && `[${reading}]`}${SHORT_TIMER}`, setUpAt(30)),
    baseline: alone(WESTWOOD, setUpAt(30)),
    assumed: ASSUMED,
  };
}

/** A claim under higher floors of the RTO, with timestamps, and with errors both ways. */
function inEachSetUp(claim: Claim, ...more: Variant[]): Claim[] {
  return varied(
    claim,
    leastRto(claim, 500),
    leastRto(claim, 1000),
    [
      'timestamps',
      'Timestamps end each backoff of the timer.',
      changing(claim, () => ({ options: ['timestamps'] })),
    ],
    [
      'acks-lost',
      'Errors hit ACKs too.',
      changing(claim, () => ({ reverse: [{ type: 'loss', share: '30%' }] })),
    ],
    ...more,
  );
}

const reading = (name: string, under: string, setting: string): Variant => [
  name,
  `${under} (\`${setting}\`).`,
  atThirtyPercent(setting),
];

function gain(name: string, other: string, published: number): Claim {
  return {
    id: `westwood-br/over-${name.toLowerCase()}`,
    where: 'V.A',
    says: `Bulk Repeat's throughput over ${name}'s, at 30% errors`,
    kind: 'ratio',
    published,
    subject: alone(BR, setUpAt(30)),
    baseline: alone(other, setUpAt(30)),
    assumed: ASSUMED,
    cause: BOTH_COLLAPSE,
    seeds: 20,
  };
}

const OVER_WESTWOOD = gain('Westwood', WESTWOOD, 10);
const OVER_NEWRENO = gain('NewReno', NEWRENO, 100);

/** The paper names no repeats, and single runs of a collapsed sender differ a hundredfold. */
function oneRun(claim: Claim, other: string, which: 'best' | 'worst'): Variant {
  const pick = which === 'best' ? Math.max : Math.min;
  const run = (seed: number): number =>
    pick(...[0, 1, 2, 3, 4].map((at) => goodputBps(other, setUpAt(30), 5 * seed + at))) / 1e6;
  return [`${which}-of-five`, `The baseline is the ${which} of five runs.`, { ...claim, baseline: { run } }];
}

export const westwoodBr: Paper = {
  id: 'westwood-br',
  citation: 'Yang, Wang, Sanadidi and Gerla, "TCPW with Bulk Repeat in Next Generation Wireless Networks"',
  headline: {
    says: 'At 30% errors Bulk Repeat is far ahead of Westwood and of NewReno',
    claims: ['over-westwood', 'over-newreno'],
  },
  leftOut: [
    {
      names: /^(fair-[05]|friendly-cautious-0)$/,
      why: 'Two flows share the link evenly without Bulk Repeat, so only a miss shows anything.',
    },
  ],
  claims: [
    ...inEachSetUp(
      atThirtyPercent(),
      reading('as-coded', 'A large rate gap means an error, as in the pseudo-code', 'largeGap=error'),
      reading('timeouts-reduce', 'A timeout always cuts cwnd', 'keepsWindowOnTimeout=false'),
      reading('adaptive', 'The estimate is the adaptive one', 'estimator=adaptive'),
      reading('gap-at-loss', 'The rate gap is that at the loss', 'gapWindow=at-loss'),
    ),
    ...inEachSetUp(OVER_WESTWOOD, oneRun(OVER_WESTWOOD, WESTWOOD, 'best')),
    ...inEachSetUp(OVER_NEWRENO, oneRun(OVER_NEWRENO, NEWRENO, 'worst')),
    {
      id: 'westwood-br/friendly-0',
      where: 'V.B',
      says: "Jain's index of Bulk Repeat and NewReno, at 0% errors",
      kind: 'figure',
      unit: '',
      published: 1,
      subject: besideNewReno(BR, 0, MEASURES.jain),
      baseline: besideNewReno(NEWRENO, 0, MEASURES.jain),
      assumed: [...ASSUMED, 'The paper shows equal shares in a plot, which is an index of 1.'],
      cause: GAP_CLOSES,
    },
    {
      id: 'westwood-br/friendly-5',
      where: 'V.B',
      says: "NewReno's throughput beside Bulk Repeat over its throughput alone, at 5% errors",
      kind: 'match',
      published: 1,
      subject: besideNewReno(BR, 5, secondMbps),
      reference: alone(NEWRENO, setUpAt(5)),
      baseline: besideNewReno(NEWRENO, 5, secondMbps),
      assumed: ASSUMED,
      cause: BULKS_OVERLAP,
    },
  ],
};
