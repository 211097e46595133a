// The bytes that a flow transfers: a fixed number, or a draw for each flow.
import { z } from 'zod';
import { bytes, either, share } from './quantities.js';

const cdf = z
  .array(z.tuple([bytes, share]))
  .refine((points) => points.at(-1)?.[1] === 1, 'the last share must be 1')
  .refine(
    (points) =>
      points.every(
        ([size, below], at) => size >= (points[at - 1]?.[0] ?? 0) && below >= (points[at - 1]?.[1] ?? 0),
      ),
    'sizes and shares must not fall',
  );

const distribution = z.discriminatedUnion('distribution', [
  z.strictObject({ distribution: z.literal('exponential'), mean: bytes }),
  z.strictObject({ distribution: z.literal('pareto'), mean: bytes, shape: z.number().gt(1).default(1.5) }),
  /** `sigma` is the deviation of the natural logarithm. */
  z.strictObject({
    distribution: z.literal('lognormal'),
    mean: bytes,
    sigma: z.number().gt(0).max(5).default(1),
  }),
  /** Sizes, each with the share of flows that are no larger. Between them the curve is a straight line. */
  z.strictObject({ distribution: z.literal('empirical'), cdf }),
]);

/** `pareto:100kB` */
const shortForm = z
  .string()
  .transform((text): unknown => {
    const [name = '', ...mean] = text.split(':');
    return { distribution: name.trim().toLowerCase(), mean: mean.join(':') };
  })
  .pipe(distribution);

/** `100000`, `"100kB"`, `"pareto:100kB"`, or a distribution in full. */
export const size = either(
  (written) => typeof written === 'object',
  distribution,
  either((written) => String(written).includes(':'), shortForm, bytes),
);

/** A size, as it was read. */
export type Size = z.output<typeof size>;
