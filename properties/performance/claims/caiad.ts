import type { Experiment } from '../../../spec/experiment/experiment.js';
import { mean, type Outcome, sum } from '../../../spec/experiment/outcome.js';
import { type Claim, MEASURES, type Paper, type Trial } from './claim.js';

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

const ASSUMED = ['Every segment is acknowledged.', 'Only data is damaged.'];

const STALLS =
  "As printed, a duplicate with No-Congestion sends nothing. Each damaged segment then stops the sender for a round trip, and the burst that follows overflows the queue. The authors' sender probably inflated its window. The baselines hold: NewReno and Reno are within 10% of ns-2.";
const STILL_BURSTS =
  'The queue still overflows, likely from the bursts that follow when the receive window has held the sender behind a hole.';
const WESTWOOD_BETTER =
  'Besides, our Westwood keeps three quarters of the link busy. The paper reports frequent timeouts for its own.';

/** The columns of Table II. */
const PROFILES = ['caiad', 'westwood-plus', 'westwood', 'newreno', 'reno', 'vegas'];
const RIVALS = PROFILES.slice(1);

function alone(profile: string, measure = MEASURES.goodputMbps): Trial {
  const forward: Experiment['forward'] = [{ type: 'corrupt', share: '1%' }];
  return { experiment: { ...LINK, flows: [{ profile }], forward }, measure };
}

function gain(rival: string): Claim {
  return {
    id: `caiad/1-percent-over-${rival}`,
    where: 'section 4.1',
    says: `CAIAD's goodput over that of ${rival}, with 1% of packets damaged`,
    kind: 'ratio',
    published: 2,
    subject: alone('caiad'),
    baseline: alone(rival),
    assumed: ASSUMED,
    cause: rival === 'westwood' ? `${STALLS} ${WESTWOOD_BETTER}` : STALLS,
  };
}

function utilization(name: string, reading: string): Claim {
  return {
    id: `caiad/1-percent-utilization${name}`,
    where: 'section 4.1',
    says: `CAIAD's utilization with 1% of packets damaged${reading && `, read as ${reading}`}`,
    kind: 'figure',
    unit: '%',
    published: 95,
    subject: alone(`caiad${reading && `[${reading}]`}`, MEASURES.utilizationPercent),
    baseline: alone('newreno', MEASURES.utilizationPercent),
    assumed: [...ASSUMED, '"Almost fully" is 95%.'],
    cause: name === '-inflating' ? STILL_BURSTS : STALLS,
  };
}

/** The first and the last row of Table II: no loss in the bad state, and 20%. */
const FIRST_ROW = [0.892, 0.889, 0.724, 0.893, 0.884, 0.954];
const LAST_ROW = [0.834, 0.835, 0.843, 0.855, 0.853, 0.846];

/** For each profile, the share of its packets that bring new data. */
function efficiencies({ flows }: Outcome): number[] {
  return PROFILES.map((profile) => {
    const own = flows.filter((flow) => flow.profile === profile);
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
    flows: PROFILES.map((profile) => ({ profile, count: 5 })),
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
  cause:
    "Westwood wastes the most, as published. But the paper's catches up with the others as losses rise, and ours stays behind. We have not found why.",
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
    utilization('', ''),
    utilization('-inflating', 'inflates=true'),
    utilization('-each-duplicate', 'growsOn=each'),
    utilization('-counted-once', 'countsTwice=false'),
    ...RIVALS.map(gain),
    TABLE_2,
  ],
};
