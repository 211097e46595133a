import { mean, sum } from '../../spec/experiment/outcome.js';

/** Student's t for a two-sided 95% interval, by degrees of freedom from 1. */
const T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** Half the width of the 95% confidence interval of the mean; 0 for a single value. */
export function interval(values: readonly number[]): number {
  const freedom = values.length - 1;
  if (freedom < 1) return 0;
  const centre = mean(values);
  const variance = sum(values.map((value) => (value - centre) ** 2)) / freedom;
  // Past the table, the series in 1/freedom is right to three digits.
  const t = T_95[freedom - 1] ?? 1.96 + 2.372 / freedom + 2.823 / freedom ** 2;
  return t * Math.sqrt(variance / values.length);
}
