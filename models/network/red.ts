import type { Red } from '../../spec/experiment/queue.js';

/** RED's drop probability before it is spread out by the count of packets since the last drop. */
export function redProbability({ min, max, probability }: Red, averagePackets: number): number {
  if (averagePackets < min) return 0;
  return averagePackets >= max ? 1 : (probability * (averagePackets - min)) / (max - min);
}
