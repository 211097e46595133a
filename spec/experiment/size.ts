// The bytes that a flow transfers: a fixed number, or a draw for each flow.
import { z } from 'zod';
import { InputError } from '../errors.js';
import { count, either, reading, share } from './quantities.js';

export const MAX_SIZE_BYTES = 2 ** 50;

const SCALES: Readonly<Record<string, number>> = {
  k: 1e3,
  m: 1e6,
  g: 1e9,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};

function parseBytes(text: string): number {
  const [, digits, prefix = ''] = /^\s*(\d+(?:\.\d+)?)\s*(?:([kKMG]i?)?B)?\s*$/.exec(text) ?? [];
  if (digits === undefined) throw new InputError(`${JSON.stringify(text)} is not a size, such as 100kB`);
  return Math.round(Number(digits) * (SCALES[prefix.toLowerCase()] ?? 1));
}

const isText = (written: unknown): boolean => typeof written === 'string';
const wholeBytes = count(1, MAX_SIZE_BYTES);
const bytes = either(isText, z.string().transform(reading(parseBytes)).pipe(wholeBytes), wholeBytes);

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
