// node test/bench/compare-engines.mjs [SEED]
// On drawn networks, holds the fluid engine against the packet engine, and against itself at half its step.
import fc from 'fast-check';
import { fluidStepUs } from '../../dist/models/network/fluid/engine.js';
import { simulate } from '../../dist/models/network/simulate.js';
import { dumbbell } from '../../dist/properties/performance/networks.js';
import { planOf } from '../../dist/spec/experiment/plan.js';
import { fluidNetworks } from './fluid-networks.mjs';

const NETWORKS = fc.sample(fluidNetworks(dumbbell), {
  numRuns: 80,
  seed: Number(process.argv[2] ?? 1),
  unbiased: true,
});

const PACKET_SEEDS = 5;

const goodputBps = (network) => simulate(network).goodputBps;
const fluidBps = (network) => goodputBps({ ...network, engine: 'fluid' });

/** A single run of packets has luck of its own, which fluid has not. */
function apart(network) {
  const runs = Array.from({ length: PACKET_SEEDS }, (_, at) =>
    goodputBps({ ...network, seed: network.seed + at }),
  );
  return Math.abs((PACKET_SEEDS * fluidBps(network)) / runs.reduce((sum, each) => sum + each) - 1);
}

function halved(network) {
  const step = `${Math.round(fluidStepUs(planOf(network)) / 2)}us`;
  return Math.abs(fluidBps({ ...network, step }) / fluidBps(network) - 1);
}

const dropTail = NETWORKS.filter(({ red }) => red === undefined);
const alone = NETWORKS.filter(({ red, flows }) => red !== undefined && flows[0].count === 1);
const shared = NETWORKS.filter(({ red, flows }) => red !== undefined && flows[0].count > 1);

const ROWS = [
  ['the two engines', NETWORKS, apart, 0.15],
  ['half the step, drop-tail', dropTail, halved, 0.01],
  ['half the step, RED, one flow', alone, halved, 0.01],
  ['half the step, RED, several flows', shared, halved, 0.01],
];

const percent = (share) => `${(100 * share).toFixed(2)}%`;
console.log('| goodput | networks | median | largest |\n| --- | --- | --- | --- |');
for (const [name, networks, measure, tolerance] of ROWS) {
  const errors = networks.map((each) => measure(each)).sort((a, b) => a - b);
  const isMiss = errors.at(-1) >= tolerance;
  if (isMiss) process.exitCode = 1;
  const largest = `${percent(errors.at(-1))}${isMiss ? ' MISS' : ''}`;
  console.log(`| ${name} | ${errors.length} | ${percent(errors[errors.length >> 1])} | ${largest} |`);
}
