import type { RunOutcome } from '../../../spec/experiment/outcome.js';
import type { PartInput } from '../../../spec/experiment/parts.js';
import { rebatedWindow, settledWindow } from '../tax-rebate-model.js';
import type { Claim, Paper } from './claim.js';
import { alone, constant, goodputBps, type SetUp, SHORT_TIMER } from './trials.js';
import { type Variant, varied } from './variants.js';

const ERROR_RATES = [0.01, 0.02, 0.04, 0.08, 0.12];
const PATH = { rate: '5Mbps', rtt: '50ms', duration: '120s', warmup: '20s' } satisfies SetUp;
const ASSUMED = [
  'The topology is not in our copy. We take 5 Mb/s, 50 ms, a buffer of one BDP, a least RTO of 200 ms, and runs of 120 s.',
];

const rebating = (tax: number): string => `tax-rebate[tax=${tax}]${SHORT_TIMER}`;

function bestGain(
  name: string,
  published: number,
  partAt: (share: number) => PartInput,
  assumed: string[],
): Claim {
  const gainAt = (share: number, seed: number): number => {
    const setUp = { ...PATH, forward: [partAt(share)] };
    return goodputBps(rebating(share), setUp, seed) / goodputBps(`newreno${SHORT_TIMER}`, setUp, seed);
  };
  return {
    id: `tax-rebate/${name}`,
    where: 'IV.A',
    says: `Goodput with the rebate over NewReno's, at the best rate of ${name} up to 12%`,
    kind: 'ratio',
    published,
    subject: { run: (seed) => Math.max(...ERROR_RATES.map((share) => gainAt(share, seed))) },
    baseline: constant(1),
    assumed: [...ASSUMED, ...assumed],
  };
}

const lateBy = (ms: number): Claim =>
  bestGain('reordering', 2.3, (share) => ({ type: 'delay', share, mean: `${ms}ms` }), [
    `A packet that the link resends comes ${ms} ms late.`,
  ]);

const SIGNALS = { congestion: 0.001, tax: 0.001 };

/** In segments of 1000 bytes, at a round trip of 100 ms. */
const meanWindow = (outcome: RunOutcome): number => (outcome.goodputBps * 0.1) / 8000;

function theorem(engine: 'packet' | 'fluid'): Claim {
  const setUp: SetUp = {
    engine,
    rate: '40Mbps',
    rtt: '100ms',
    ssthresh: 40,
    loss: SIGNALS.congestion + SIGNALS.tax,
    duration: '300s',
    warmup: '30s',
  };
  return {
    id: `tax-rebate/theorem-1-${engine}`,
    where: 'Theorem 1',
    says: `The mean window in the ${engine} engine, where 0.1% of packets are lost to congestion and 0.1% to errors`,
    kind: 'figure',
    unit: 'segments',
    published: Number(rebatedWindow(SIGNALS).toFixed(1)),
    subject: alone(rebating(SIGNALS.tax), setUp, meanWindow),
    baseline: alone('newreno', setUp, meanWindow),
    assumed: ['Both kinds of loss are random, on a link that never fills.'],
  };
}

export const taxRebate: Paper = {
  id: 'tax-rebate',
  citation: 'Lai, Leung and Li, "Design and Analysis of TCP AIMD in Wireless Networks" (2013)',
  headline: {
    says: "The tax rebate raises NewReno's goodput under errors and under reordering",
    claims: ['errors', 'reordering'],
  },
  leftOut: [{ names: /^fairness$/, why: 'Twelve flows are fair with the rebate and without it.' }],
  claims: [
    bestGain('errors', 2, (share) => ({ type: 'loss', share }), []),
    ...varied(
      {
        ...lateBy(40),
        cause:
          'The gain grows with how late a resent packet comes, which only the lost figure of the topology could tell. The variants show that the published gain lies within the range.',
      },
      ...[5, 10, 20].map((ms): Variant => [`${ms}ms`, `A resent packet comes ${ms} ms late.`, lateBy(ms)]),
    ),
    theorem('packet'),
    theorem('fluid'),
    {
      ...theorem('fluid'),
      id: 'tax-rebate/equation-1-fluid',
      where: 'Equations 1, 4 and 5',
      published: Number(settledWindow(SIGNALS).toFixed(1)),
    },
  ],
};
