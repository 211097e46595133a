import type { Experiment } from '../../../spec/experiment/experiment.js';
import { mean, type RunOutcome, sum } from '../../../spec/experiment/outcome.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';
import { changing, leastRto, varied } from './variants.js';

const DURATION_SECONDS = 100;
const MSS = 1000;

/** Section 4.1. */
const LINK = {
  rate: '5Mbps',
  rtt: '72ms',
  mss: MSS,
  buffer: 43,
  receiveWindow: 100,
  duration: `${DURATION_SECONDS}s`,
} satisfies Partial<Experiment>;

const ASSUMED = [
  'Every segment is acknowledged.',
  'Only data is damaged.',
  'The least RTO is 1 s.',
  "Westwood has no fast recovery, like its authors' module for ns-2.",
];

const STALLS =
  "It is CAIAD that differs, since each rival is near the paper's half of the link or below it. As printed, a duplicate with No-Congestion sends nothing, so each damaged segment stops the sender for a round trip, and the burst that follows overflows the queue. The variants show that this reading cannot give the result: even where nothing overflows, a fifth of the link stays idle. A sender that answers those duplicates with new data comes nearer, but the paper describes none.";

/** The columns of Table II. */
const PROFILES = ['caiad', 'westwood-plus', 'westwood', 'newreno', 'reno', 'vegas'];
const RIVALS = PROFILES.slice(1);

/** Westwood is its authors' module for ns-2, which has no fast recovery. */
const asBuilt = (profile: string): string =>
  profile === 'westwood' ? 'westwood+reno+no-inflation' : profile;

function alone(profile: string, measure = MEASURES.goodputMbps): Trial {
  const forward: Experiment['forward'] = [{ type: 'corrupt', share: '1%' }];
  return { experiment: { ...LINK, flows: [{ profile: asBuilt(profile) }], forward }, measure };
}

function gain(rival: string, own = 'caiad'): Claim {
  return {
    id: `caiad/1-percent-over-${rival}`,
    where: 'section 4.1',
    says: `CAIAD's goodput over that of ${rival}, with 1% of packets damaged`,
    kind: 'ratio',
    published: 2,
    subject: alone(own),
    baseline: alone(rival),
    assumed: ASSUMED,
    cause: STALLS,
  };
}

const INFLATING = 'caiad[inflates=true]';
const ON_NEWRENO = "Westwood has NewReno's fast recovery, as the profile `westwood` does.";
const ANSWERS = 'CAIAD answers each No-Congestion duplicate with new data';

function utilization(profile: string): Claim {
  return {
    id: 'caiad/1-percent-utilization',
    where: 'section 4.1',
    says: "CAIAD's utilization with 1% of packets damaged",
    kind: 'figure',
    unit: '%',
    published: 95,
    subject: alone(profile, MEASURES.utilizationPercent),
    baseline: alone('newreno', MEASURES.utilizationPercent),
    assumed: [...ASSUMED, '"Almost fully" is 95%.'],
    cause: STALLS,
  };
}

function halfOfLink(rival: string): Claim {
  return {
    ...utilization(rival),
    id: `caiad/1-percent-${rival}`,
    says: `The utilization of ${rival} with 1% of packets damaged`,
    published: 47.5,
    checksBaseline: true,
    assumed: [...ASSUMED, '"A half" of CAIAD\'s 95% is 47.5%.'],
    cause: "It lies a little above the paper's, whose figure is a rough one.",
  };
}

const UTILIZATION = utilization('caiad');

const GAINS = [
  ...varied(
    gain('westwood-plus'),
    ['inflating', `${ANSWERS}.`, gain('westwood-plus', INFLATING)],
    leastRto(gain('westwood-plus'), 200),
  ),
  ...varied(
    gain('westwood'),
    ['inflating', `${ANSWERS}.`, gain('westwood', INFLATING)],
    ['on-newreno', ON_NEWRENO, gain('westwood+newreno')],
    leastRto(gain('westwood'), 200),
  ),
  ...['newreno', 'reno', 'vegas'].map((rival) => gain(rival)),
];

/** The first and the last row of Table II: no loss in the bad state, and 20%. */
const FIRST_ROW = [0.892, 0.889, 0.724, 0.893, 0.884, 0.954];
const LAST_ROW = [0.834, 0.835, 0.843, 0.855, 0.853, 0.846];

/** For each profile, the share of its packets that bring new data. */
function efficiencies({ flows }: RunOutcome): number[] {
  return PROFILES.map((profile) => {
    const own = flows.filter((flow) => flow.profile === asBuilt(profile));
    const delivered = (sum(own.map((flow) => flow.goodputBps)) * DURATION_SECONDS) / (8 * MSS);
    return delivered / sum(own.map((flow) => flow.packetsSent));
  });
}

function westwoodOverRest(row: readonly number[]): number {
  const column = PROFILES.indexOf('westwood');
  return (row[column] as number) / mean(row.filter((_, at) => at !== column));
}

function mixedFlows(badLoss: string): Trial {
  const experiment: Experiment = {
    ...LINK,
    flows: PROFILES.map((profile) => ({ profile: asBuilt(profile), count: 5 })),
    forward: [
      { type: 'corrupt', share: '1%' },
      { type: 'gilbert', good: '200ms', bad: '200ms', badLoss },
    ],
  };
  return { experiment, measure: (outcome) => westwoodOverRest(efficiencies(outcome)) };
}

const TABLE_2: Claim = {
  id: 'caiad/table-2',
  where: 'Table II',
  says: "Westwood's efficiency beside that of the other five, among 30 mixed flows: with 20% lost in bad periods over that with none",
  kind: 'ratio',
  published: Number((westwoodOverRest(LAST_ROW) / westwoodOverRest(FIRST_ROW)).toFixed(2)),
  subject: mixedFlows('20%'),
  baseline: mixedFlows('0%'),
  assumed: [
    ...ASSUMED,
    'All flows have the round trip of section 4.1.',
    'A state that is kept with probability 0.5 after each 0.1 s lasts 0.2 s on average.',
  ],
};

export const caiad: Paper = {
  id: 'caiad',
  citation:
    'Cui and Koh, "Corruption-Aware Adaptive Increase and Adaptive Decrease Algorithm for TCP Error and Congestion Controls in Wireless Networks" (2008)',
  headline: {
    says: 'With 1% of packets damaged, CAIAD beats Westwood+, Westwood, NewReno, Reno and Vegas',
    claims: RIVALS.map((rival) => `1-percent-over-${rival}`),
  },
  leftOut: [
    {
      names: /^table-2-/,
      why: 'The constant 0.82 is within 15% of every cell of Table II, so `caiad/table-2` tests its trend.',
    },
    {
      names: /^rare-over-/,
      why: 'With 0.01% of packets damaged the paper has all senders alike, which needs no CAIAD.',
    },
  ],
  claims: [
    ...varied(
      UTILIZATION,
      [
        'no-overflow',
        'The buffer holds the whole receive window.',
        changing(UTILIZATION, () => ({ buffer: 100 })),
      ],
      ['inflating', `${ANSWERS} (\`inflates=true\`).`, utilization(INFLATING)],
      ['each-duplicate', 'Each duplicate grows cwnd (`growsOn=each`).', utilization('caiad[growsOn=each]')],
      [
        'counted-once',
        'A damaged segment does not count as whole too (`countsTwice=false`).',
        utilization('caiad[countsTwice=false]'),
      ],
      leastRto(UTILIZATION, 200),
    ),
    halfOfLink('westwood-plus'),
    ...varied(halfOfLink('westwood'), ['on-newreno', ON_NEWRENO, halfOfLink('westwood+newreno')]),
    ...GAINS,
    TABLE_2,
  ],
};
