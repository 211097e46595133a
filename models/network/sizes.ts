import { MAX_SIZE_BYTES } from '../../spec/experiment/quantities.js';
import type { Size } from '../../spec/experiment/size.js';
import type { Random } from './random.js';

function draw(size: Exclude<Size, number>, random: Random): number {
  switch (size.distribution) {
    case 'exponential':
      return random.exponential(size.mean);
    case 'pareto':
      return size.mean * (1 - 1 / size.shape) * Math.exp(random.exponential(1 / size.shape));
    case 'lognormal':
      return size.mean * Math.exp(random.normal(-(size.sigma ** 2) / 2, size.sigma));
    case 'empirical': {
      const share = random.uniform();
      const at = size.cdf.findIndex(([, below]) => below > share);
      const [toBytes, toShare] = size.cdf[at] as [number, number];
      const [fromBytes, fromShare] = size.cdf[at - 1] ?? [toBytes, 0];
      return fromBytes + ((toBytes - fromBytes) * (share - fromShare)) / (toShare - fromShare);
    }
  }
}

/** The bytes of one flow. */
export function drawSize(size: Size, random: Random): number {
  return typeof size === 'number'
    ? size
    : Math.min(MAX_SIZE_BYTES, Math.max(1, Math.round(draw(size, random))));
}
