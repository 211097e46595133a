import { simulate } from '../../../models/network/simulate.js';
import type { Experiment } from '../../../spec/experiment/experiment.js';
import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import { type Claim, firstFlow, MEASURES, type Paper } from './claim.js';
import { claimProfile } from './departures.js';
import { constant, SHORT_TIMER } from './trials.js';
import { type Variant, varied } from './variants.js';

const MSS = 1460;
/** Section 7.2 acts on the 25th duplicate ACK, so 22 segments were outstanding. */
const FLIGHT_SEGMENTS = 22;
const SIZES_KB = [100, 200, 300, 500, 1000, 2000];

/** Section 7.1. The data behind a lost segment stalls until the timer has resent it, and that copy is lost too. */
function lostTwice(profile: string, sizeKb: number, options: 'sack'[] = []): Experiment {
  const lost = FLIGHT_SEGMENTS - 1;
  return {
    flows: [{ profile: `${profile}+rto[initialRtoUs=3000000]`, size: 1000 * sizeKb }],
    rate: '384kbps',
    rtt: '1100ms',
    buffer: 1000,
    mss: MSS,
    initialWindow: 2,
    options,
    forward: [
      { type: 'bottleneck' },
      { type: 'drop', segments: [lost, lost] },
      { type: 'spikes', first: '4.73s', length: '2.5s' },
    ],
    duration: '300s',
  };
}

const LOST_TWICE_ASSUMED = [
  'Segments hold 1460 bytes. The loss falls in slow start, at a window of 22, and the data behind it stalls for 2.5 s, a little over the RTO.',
  "The first RTO is RFC 2988's 3 s, since 1 s is less than the round trip.",
  'The paper ran ns-2, where the second timeout of a segment cuts ssthresh again. Ours does so here.',
];

const kbps = (experiment: Experiment, seed: number): number =>
  firstFlow(simulate({ ...experiment, seed }, { profileOf: claimProfile })).goodputBps / 1000;

function keptPercent({ samples }: RunOutcome): number {
  return (100 * (samples.at(-1)?.ssthreshBytes[0] ?? Number.NaN)) / (FLIGHT_SEGMENTS * MSS);
}

function repair(name: string, options: 'sack'[], base = '+as-ns-2'): Claim[] {
  const experiment = lostTwice(`loss-retransmission${base}`, 300, options);
  const plain = lostTwice(`fast-timeout${base}`, 300);
  const common = { where: '7.2', kind: 'figure', assumed: LOST_TWICE_ASSUMED } as const;
  const bestGain = (seed: number): number =>
    Math.max(
      ...SIZES_KB.map(
        (size) =>
          kbps(lostTwice(`loss-retransmission${base}`, size, options), seed) -
          kbps(lostTwice(`fast-timeout${base}`, size), seed),
      ),
    );
  return [
    {
      ...common,
      id: `wcdma/${name}-timeouts`,
      says: `The timeouts when the timer's retransmission is lost, with ${name} loss retransmission`,
      unit: '',
      published: 1,
      subject: { experiment, measure: MEASURES.timeouts },
      baseline: { experiment: plain, measure: MEASURES.timeouts },
    },
    {
      ...common,
      id: `wcdma/${name}-window`,
      says: `The share of the window that is kept when the timer's retransmission is lost, with ${name} loss retransmission`,
      unit: '%',
      published: 50,
      subject: { experiment, measure: keptPercent, samples: 1 },
      baseline: { experiment: plain, measure: keptPercent, samples: 1 },
    },
    {
      ...common,
      id: `wcdma/${name}-gain`,
      says: `The throughput that ${name} loss retransmission adds to the fast timeout's, at the best size up to 2 MB`,
      unit: 'kb/s',
      published: 33,
      subject: { run: bestGain },
      baseline: constant(0),
    },
  ];
}

/** Section 5: a megabyte over a link that repeats damaged blocks. */
function overArq(profile: string, repeatMs: number): Experiment {
  return {
    flows: [{ profile: `${profile}${SHORT_TIMER}`, size: 1_000_000 }],
    rate: '384kbps',
    rtt: '400ms',
    buffer: 1000,
    mss: 1448,
    receiveWindow: 44,
    options: ['timestamps'],
    forward: [
      {
        type: 'bottleneck',
        arq: { blockBytes: 40, blockLoss: '10%', retryDelay: `${repeatMs}ms`, attempts: 10 },
      },
    ],
    duration: '300s',
  };
}

function eifelGain(repeatMs: number): Claim {
  return {
    id: 'wcdma/eifel',
    where: '5.2',
    says: 'The throughput that Eifel adds at 10% block errors',
    kind: 'figure',
    unit: 'kb/s',
    published: 25,
    subject: {
      run: (seed) => kbps(overArq('eifel', repeatMs), seed) - kbps(overArq('newreno', repeatMs), seed),
    },
    baseline: constant(0),
    seeds: 40,
    assumed: [
      "A repeat takes 550 ms: the link's round trip, and half of the 500 ms between status reports.",
      "The paper ran Linux 2.4. We run NewReno, and RFC 6298's timer with a least RTO of 200 ms.",
    ],
  };
}

const PLAIN = repair('plain', []);

export const wcdma: Paper = {
  id: 'wcdma',
  citation:
    'Inamura, Miyake and Okada, "Mitigations in TCP Performance for Jitter and Loss in W-CDMA Networks" (2009)',
  headline: {
    says: "Loss retransmission adds to the fast timeout's throughput, and Eifel to that at 10% block errors",
    claims: ['plain-gain', 'eifel'],
  },
  claims: [
    ...PLAIN.slice(0, -1),
    ...varied(PLAIN.at(-1) as Claim, [
      'rfc',
      'As in RFC 5681, the second timeout leaves ssthresh alone.',
      repair('plain', [], '').at(-1) as Claim,
    ]),
    ...repair('sack', ['sack']),
    ...varied(
      eifelGain(550),
      ...[300, 800].map((ms): Variant => [`repeat-${ms}ms`, `A repeat takes ${ms} ms.`, eifelGain(ms)]),
    ),
  ],
};
