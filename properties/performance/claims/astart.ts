import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper, type Trial } from './claim.js';
import { alone, SHORT_TIMER } from './trials.js';
import { changing, type Variant, varied } from './variants.js';

/** Section III.A: packets of 1000 bytes, every one acknowledged, and a buffer of one BDP. */
const SET_UP = { mss: 960, ssthresh: 32, initialWindow: 2, duration: '20s' } satisfies Partial<Experiment>;

const HOE_BASELINE =
  "The paper blames the low ssthresh, so the baseline is Hoe's start, which sets it to the BDP.";

function newRenoUtilization(
  table: number,
  name: string,
  rate: string,
  rtt: string,
  published: number,
): Claim {
  return {
    id: `astart/table-${table}-${name}`,
    where: `Table ${table}`,
    says: `NewReno's utilization in its first 20 s, at ${rate} and ${rtt}, with ssthresh at 32 packets`,
    kind: 'figure',
    unit: '%',
    published,
    checksBaseline: true,
    subject: {
      experiment: { ...SET_UP, flows: [{ profile: 'newreno' }], rate, rtt },
      measure: MEASURES.utilizationPercent,
    },
    baseline: alone('hoe', { ...SET_UP, rate, rtt }, MEASURES.utilizationPercent),
    assumed: [
      'The 1000 bytes of a packet include its headers.',
      "The first window is ns-2's two packets.",
      HOE_BASELINE,
    ],
  };
}

/** The window at which a sender first stops doubling, which is the last one before ssthresh falls. */
function exitWindowBytes({ samples }: RunOutcome): number {
  const unlimited = samples[0]?.ssthreshBytes[0];
  const inSlowStart = samples.filter(({ ssthreshBytes }) => ssthreshBytes[0] === unlimited);
  return inSlowStart.at(-1)?.cwndBytes[0] ?? Number.NaN;
}

function vegasExit(mbps: number, published: number): Claim {
  const bdpBytes = 12.5 * mbps * SET_UP.mss;
  const setUp = { mss: SET_UP.mss, initialWindow: 3, rate: `${mbps}Mbps`, duration: '3s' };
  const exitOf = (profile: string): Trial => ({
    ...alone(profile, setUp, (outcome) => exitWindowBytes(outcome) / bdpBytes),
    samples: 100,
  });
  return {
    id: `astart/table-3-${mbps}mbps`,
    where: 'Table 3',
    says: `The share of the BDP at which Vegas leaves slow start, at ${mbps} Mb/s and 100 ms`,
    kind: 'figure',
    unit: '',
    published,
    checksBaseline: true,
    subject: exitOf('vegas'),
    baseline: exitOf('newreno'),
    assumed: [
      "The first window is 3 packets: ns-2's Vegas goes from 1 to 3 on its first ACK, and doubles from there.",
    ],
  };
}

const LONG_FAT = { ...SET_UP, rate: '40Mbps', rtt: '100ms' };
const SMALL_BUFFER = { ...LONG_FAT, buffer: 125 };
const SATELLITE = { ...SET_UP, rate: '10Mbps', rtt: '500ms', duration: '110s' };
const ASTART_STARTS = "Astart starts from NewReno's ssthresh of 32 packets.";
const SATELLITE_ASSUMED = [
  "The length of the run is not given. We take 110 s, in which a window of 64 that gains one a round trip averages the paper's 2.80 Mb/s. That run is the baseline.",
  ASTART_STARTS,
];

const lossesToEachReduction = (outcome: RunOutcome): number =>
  outcome.ledger.lostToCongestion / Math.max(1, firstFlow(outcome).fastRetransmits);

const START_UP: readonly Claim[] = [
  {
    id: 'astart/newreno-throughput',
    where: 'III.B',
    says: "NewReno's throughput in its first 20 s, at 40 Mb/s and 100 ms",
    kind: 'figure',
    unit: 'Mb/s',
    published: 12.9,
    checksBaseline: true,
    subject: alone('newreno', LONG_FAT),
    baseline: alone('hoe', LONG_FAT),
    assumed: [HOE_BASELINE],
    cause:
      'The paper contradicts itself: its Tables 1 and 2 give 23.2% for this run, which is 9.28 Mb/s. ns-2 gives 9.9.',
  },
  {
    id: 'astart/hoe-small-buffer',
    where: 'III.C',
    says: "The throughput of Hoe's start in its first 20 s, with a buffer of a quarter of the BDP",
    kind: 'figure',
    unit: 'Mb/s',
    published: 3.61,
    checksBaseline: true,
    subject: alone(`hoe${SHORT_TIMER}`, SMALL_BUFFER),
    baseline: alone(`hoe${SHORT_TIMER}`, LONG_FAT),
    assumed: ['The least RTO is 200 ms.'],
    cause:
      "The multiple loss is there, and its cost depends on a NewReno that the paper does not describe. ns-2's, with ssthresh at the BDP, gives 8.2 Mb/s under RFC 6582. The paper's recovery of 14 s needs a timer that each partial ACK restarts; with that, ns-2 gives from 0.6 to 17 Mb/s, by its first window and by how partial ACKs deflate cwnd.",
  },
  {
    id: 'astart/no-multiple-loss',
    where: 'IV',
    says: 'The packets that Astart loses to each reduction in its first 20 s, with a buffer of a quarter of the BDP',
    kind: 'figure',
    unit: '',
    published: 1,
    bound: 'at-most',
    subject: alone('astart', SMALL_BUFFER, lossesToEachReduction),
    baseline: alone('hoe', SMALL_BUFFER, lossesToEachReduction),
    assumed: [ASTART_STARTS],
  },
];

const ON_SATELLITE: Claim = {
  id: 'astart/satellite',
  where: 'V.D',
  says: "Astart's throughput at 10 Mb/s and 500 ms",
  kind: 'figure',
  unit: 'Mb/s',
  published: 9.33,
  subject: alone('astart', SATELLITE),
  baseline: alone('newreno', { ...SATELLITE, initialWindow: 64 }),
  assumed: SATELLITE_ASSUMED,
};

const TABLE_3 = { 10: 0.384, 20: 0.192, 40: 0.192, 80: 0.096, 150: 0.101 };
const TABLE_1 = { '50ms': 71.8, '100ms': 23.2, '150ms': 11.9, '200ms': 7.2 };
const TABLE_2 = { '10Mbps': 77.1, '20Mbps': 45.9, '40Mbps': 23.2, '100Mbps': 9.3, '200Mbps': 4.7 };

export const astart: Paper = {
  id: 'astart',
  citation:
    'Wang, Pau, Yamada, Sanadidi and Gerla, "TCP Startup Performance in Large Bandwidth Delay Networks" (2004)',
  headline: {
    says: 'Astart nearly fills a satellite link of 10 Mb/s, where a large first window does not',
    claims: ['satellite'],
  },
  leftOut: [
    { names: /^table-1-20ms$/, why: 'At 20 ms, Table 1 has a full link, which a high ssthresh gives too.' },
    {
      names: /^satellite-large-window$/,
      why: "The length of the satellite run is worked out from the large window's 2.80 Mb/s, so that figure tests nothing.",
    },
    { names: /^fairness-/, why: 'Ten flows are fair with Astart and without it.' },
  ],
  claims: [
    ...Object.entries(TABLE_1).map(([rtt, percent]) => newRenoUtilization(1, rtt, '40Mbps', rtt, percent)),
    ...Object.entries(TABLE_2).map(([rate, percent]) =>
      newRenoUtilization(2, rate.toLowerCase(), rate, '100ms', percent),
    ),
    ...Object.entries(TABLE_3).map(([mbps, share]) => vegasExit(Number(mbps), share)),
    ...START_UP,
    ...varied(
      ON_SATELLITE,
      ...[20, 60, 200].map(
        (seconds): Variant => [
          `${seconds}s`,
          `The run lasts ${seconds} s.`,
          changing(ON_SATELLITE, () => ({ duration: `${seconds}s` })),
        ],
      ),
    ),
  ],
};
