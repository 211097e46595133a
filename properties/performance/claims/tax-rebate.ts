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
  path: SetUp = PATH,
): Claim {
  const gainAt = (share: number, seed: number): number => {
    const setUp = { ...path, forward: [partAt(share)] };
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

const DEFAULT_WINDOW = { ...PATH, receiveWindow: 20 };
const WINDOW_20 = "The receive window is ns-2's default of 20 segments.";

const errors = (path?: SetUp): Claim => bestGain('errors', 2, (share) => ({ type: 'loss', share }), [], path);

const lateBy = (ms: number, path?: SetUp): Claim =>
  bestGain(
    'reordering',
    2.3,
    (share) => ({ type: 'delay', share, mean: `${ms}ms` }),
    [`A packet that the link resends comes ${ms} ms late.`],
    path,
  );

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
    ...varied(errors(), ['window-20', WINDOW_20, errors(DEFAULT_WINDOW)]),
    ...varied(
      {
        ...lateBy(40),
        cause:
          'The gain grows with how late a resent packet comes, and with the window that the path allows. The paper gives both only in a figure that our copy lacks. The variants span the published gain, so the result can be neither confirmed nor refuted without it.',
      },
      ...[5, 10, 20].map((ms): Variant => [`${ms}ms`, `A resent packet comes ${ms} ms late.`, lateBy(ms)]),
      ['window-20', WINDOW_20, lateBy(40, DEFAULT_WINDOW)],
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
