// node test/bench/compare-engines.mjs
// On drawn networks, holds the fluid engine against the packet engine, and against itself at half its step.
import fc from 'fast-check';
import { fluidStepUs } from '../../dist/models/network/fluid/engine.js';
import { simulate } from '../../dist/models/network/simulate.js';
import { dumbbell } from '../../dist/properties/performance/networks.js';
import { planOf } from '../../dist/spec/experiment/plan.js';
import { fluidNetworks } from './fluid-networks.mjs';

const NETWORKS = fc.sample(fluidNetworks(dumbbell), { numRuns: 80, seed: 1, unbiased: true });
const SEEDS = 16;

function totalBps(network, seeds) {
  const runs = Array.from({ length: seeds }, (_, at) => simulate({ ...network, seed: network.seed + at }));
  return runs.reduce((sum, run) => sum + run.goodputBps, 0);
}

const errorOf = (one, other, seeds) => Math.abs(totalBps(one, seeds) / totalBps(other, seeds) - 1);
const fluid = (network) => ({ ...network, engine: 'fluid' });

function halved(network, seeds = 1) {
  const step = `${Math.round(fluidStepUs(planOf(network)) / 2)}us`;
  return errorOf(fluid({ ...network, step }), fluid(network), seeds);
}

const dropTail = NETWORKS.filter(({ red }) => red === undefined);
const alone = NETWORKS.filter(({ red, flows }) => red !== undefined && flows[0].count === 1);
const shared = NETWORKS.filter(({ red, flows }) => red !== undefined && flows[0].count > 1);

/** A row without a tolerance is only shown. */
const ROWS = [
  ['the two engines', NETWORKS, (each) => errorOf(fluid(each), each, 1), 0.15],
  ['half the step, drop-tail', dropTail, halved, 0.01],
  ['half the step, RED, one flow', alone, halved, 0.01],
  ['half the step, RED, several flows', shared, halved],
  [`the same, mean of ${SEEDS} seeds`, shared, (each) => halved(each, SEEDS), 0.01],
];

const percent = (share) => `${(100 * share).toFixed(2)}%`;
console.log('| goodput | networks | median | largest |\n| --- | --- | --- | --- |');
for (const [name, networks, measure, tolerance = Number.POSITIVE_INFINITY] of ROWS) {
  const errors = networks.map((each) => measure(each)).sort((a, b) => a - b);
  const isMiss = errors.at(-1) >= tolerance;
  if (isMiss) process.exitCode = 1;
  const largest = `${percent(errors.at(-1))}${isMiss ? ' MISS' : ''}`;
  console.log(`| ${name} | ${errors.length} | ${percent(errors[errors.length >> 1])} | ${largest} |`);
}
