import { z } from 'zod';
import { InputError } from '../errors.js';
import { parseDurationUs, parseRateBps, parseShare, SECOND_US } from '../units.js';

/** An experiment past one of these is refused before it starts. */
export const EXPERIMENT_LIMITS = {
  characters: 1_000_000,
  flows: 10_000,
  durationUs: 86_400 * SECOND_US,
  rateBps: 1e12,
  /** For a buffer, a window, and the packets that fill the path. */
  windowPackets: 1_000_000,
  /** What the bottleneck could carry, over all runs of the packet engine. */
  packets: 1e9,
  /** Flows times steps, over all runs of the fluid engine. */
  fluidSteps: 2e9,
  runs: 10_000,
} as const;

/** Makes a zod transform of a reader that throws. */
export function reading<Written>(read: (written: Written) => number) {
  return (written: Written, context: z.RefinementCtx): number => {
    try {
      return read(written);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  };
}

/** A union that tells by the form of a value which side is meant, and so gives that side's own complaint. */
export function either<One extends z.ZodType, Other extends z.ZodType>(
  isOne: (written: unknown) => boolean,
  one: One,
  other: Other,
): z.ZodType<z.output<One> | z.output<Other>, z.input<One> | z.input<Other>> {
  return z.custom<z.input<One> | z.input<Other>>().transform((written, context) => {
    const { data, error } = (isOne(written) ? one : other).safeParse(written);
    for (const issue of error?.issues ?? []) context.addIssue({ ...issue });
    return data as z.output<One> | z.output<Other>;
  });
}

/** `100ms`, read as microseconds. */
export const time = z
  .string('expected a time with a unit, such as "100ms"')
  .transform(reading(parseDurationUs))
  .refine((us) => us <= EXPERIMENT_LIMITS.durationUs, 'over the limit of 24h');

/** A time that is more than zero. */
export const period = time.refine((us) => us > 0, 'must be more than zero');

/** One time, or the two ends of a uniform draw. */
export const timeRange = z
  .union([z.string(), z.tuple([z.string(), z.string()])], 'expected a time, or a list of two')
  .transform((written): [string, string] => (typeof written === 'string' ? [written, written] : written))
  .pipe(z.tuple([period, period]))
  .refine(([least, most]) => least <= most, 'the shorter time comes first');

/** `10Mbps`, read as bits a second. */
export const rateOrZero = z
  .string('expected a rate with a unit, such as "10Mbps"')
  .transform(reading(parseRateBps))
  .refine((bps) => bps <= EXPERIMENT_LIMITS.rateBps, 'over the limit of 1000Gbps');

export const rate = rateOrZero.refine((bps) => bps >= 1, 'must be at least 1bps');

/** `1%` or 0.01. */
export const share = z
  .union([z.string(), z.number()], 'expected a share, such as "1%" or 0.01')
  .transform(reading((written) => parseShare(String(written))));

/** A whole number in a range. */
export function count(least: number, most: number): z.ZodInt {
  const error = `expected a whole number from ${least} to ${most}`;
  return z.int(error).min(least, error).max(most, error);
}

/** A number of packets or segments that a buffer or a window can hold. */
export function packets(least: number): z.ZodInt {
  return count(least, EXPERIMENT_LIMITS.windowPackets);
}

export const MAX_SIZE_BYTES = 2 ** 50;

const BYTE_SCALES: Readonly<Record<string, number>> = {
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
  return Math.round(Number(digits) * (BYTE_SCALES[prefix.toLowerCase()] ?? 1));
}

const isText = (written: unknown): boolean => typeof written === 'string';
const wholeBytes = count(1, MAX_SIZE_BYTES);
/** `100000` or `100kB`. */
export const bytes = either(isText, z.string().transform(reading(parseBytes)).pipe(wholeBytes), wholeBytes);

const READERS = { Share: share, Us: time, Bps: rateOrZero, Bytes: bytes } as const;

/** A swept value as a number, with the ending that a name has for its unit. Nothing for a word. */
export function quantityOf(written: unknown): { value: number; unit?: keyof typeof READERS } | undefined {
  if (typeof written !== 'string' && typeof written !== 'number') return undefined;
  if (/^[\d.]+$/.test(String(written)) && Number.isFinite(Number(written))) return { value: Number(written) };
  for (const unit of ['Share', 'Us', 'Bps', 'Bytes'] as const) {
    const { data } = READERS[unit].safeParse(written);
    if (data !== undefined) return { value: +data.toPrecision(12), unit };
  }
  return undefined;
}
