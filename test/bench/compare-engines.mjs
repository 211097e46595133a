// node test/bench/compare-engines.mjs [SEED] [NETWORKS]
// On drawn networks, holds the fluid engine to "within 20% of the packet engine, or refused".
import fc from 'fast-check';
import { simulate } from '../../dist/models/network/simulate.js';
import { compareEngines, fluidNetworks, plainNetworks, rivalNetworks, TOLERANCE } from './fluid-networks.mjs';

const [seed = 1, numRuns = 500] = process.argv.slice(2).map(Number);

const KINDS = { plain: plainNetworks, wide: fluidNetworks(60_000), rivals: rivalNetworks };

function summary(errors) {
  const sorted = errors.toSorted((a, b) => a - b);
  return [0.5, 0.95, 1]
    .map((share) => `${(100 * sorted[Math.ceil(share * sorted.length) - 1]).toFixed(1)}%`)
    .join(', ');
}

console.log(
  '| networks | answered | error of goodput: median, 95th percentile, largest | of the median round trip |',
);
console.log('| --- | --- | --- | --- |');
for (const [name, networks] of Object.entries(KINDS)) {
  const answered = fc.sample(networks, { numRuns, seed, unbiased: true }).flatMap((network) => {
    const errors = compareEngines(simulate, network);
    if (errors?.goodput > TOLERANCE) {
      console.error(`${errors.goodput.toFixed(2)} apart: ${JSON.stringify(network)}`);
      process.exitCode = 1;
    }
    return errors ?? [];
  });
  const [goodput, rtt] = ['goodput', 'rtt'].map((figure) => summary(answered.map((each) => each[figure])));
  console.log(`| ${name} | ${answered.length} of ${numRuns} | ${goodput} | ${rtt} |`);
}
