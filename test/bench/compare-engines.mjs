// node test/bench/compare-engines.mjs [SEED] [NETWORKS]
// On drawn networks, holds the fluid engine to "within 20% of the packet engine, or refused".
import fc from 'fast-check';
import { simulate } from '../../dist/models/network/simulate.js';
import { compareEngines, fluidNetworks, TOLERANCE } from './fluid-networks.mjs';

const [seed = 1, numRuns = 500] = process.argv.slice(2).map(Number);
const networks = fc.sample(fluidNetworks(60_000), { numRuns, seed, unbiased: true });
const answered = networks.flatMap((network) => {
  const errors = compareEngines(simulate, network);
  if (errors?.goodput > TOLERANCE)
    console.log(`${errors.goodput.toFixed(2)} apart: ${JSON.stringify(network)}`);
  return errors ?? [];
});

console.log(`The fluid engine answered for ${answered.length} of ${numRuns} networks.\n`);
console.log('| error | median | 95th percentile | largest | over 20% |\n| --- | --- | --- | --- | --- |');
for (const name of ['goodput', 'rtt']) {
  const errors = answered.map((each) => each[name]).sort((a, b) => a - b);
  const cells = [0.5, 0.95, 1].map(
    (share) => `${(100 * errors[Math.ceil(share * errors.length) - 1]).toFixed(1)}%`,
  );
  console.log(`| ${name} | ${cells.join(' | ')} | ${errors.filter((error) => error > TOLERANCE).length} |`);
}
if (answered.some(({ goodput }) => goodput > TOLERANCE)) process.exitCode = 1;
