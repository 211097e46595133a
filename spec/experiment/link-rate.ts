// A link's rate: constant, following a table, or following a Mahimahi trace.
import { z } from 'zod';
import { InputError } from '../errors.js';
import { splitLines } from '../text.js';
import { MILLISECOND_US, SECOND_US } from '../units.js';
import { EXPERIMENT_LIMITS, either, rate, rateOrZero, time } from './quantities.js';

/** What one line of a Mahimahi trace lets through. */
export const DELIVERY_BYTES = 1500;

const TRACE_PREFIX = /^\s*mahimahi:\s*/i;

/** The name in `mahimahi:NAME`, if the rate is written so. */
export function traceNameOf(written: unknown): string | undefined {
  const isTrace = typeof written === 'string' && TRACE_PREFIX.test(written);
  return isTrace ? written.replace(TRACE_PREFIX, '').trimEnd() : undefined;
}

const table = z
  .array(z.strictObject({ at: time, rate: rateOrZero }))
  .refine((rows) => rows[0]?.at === 0, 'the first row must be at "0s"')
  .refine((rows) => rows.every((row, at) => row.at > (rows[at - 1]?.at ?? -1)), 'times must rise');

const trace = z.string().transform((written) => ({ trace: traceNameOf(written) as string }));

/** `10Mbps`, `mahimahi:NAME`, or rows that each hold until the next. */
export const linkRate = either(
  Array.isArray,
  table,
  either((written) => traceNameOf(written) !== undefined, trace, rate),
);

/** A link's rate, as it was read. */
export type LinkRate = z.output<typeof linkRate>;

/** The rows of a rate that follows a table. */
export type RateTable = z.output<typeof table>;

/** Why these are not the milliseconds of a trace. `place` names an entry by its index. */
function traceFault(times: readonly number[], place: (index: number) => string): string | undefined {
  const mostMs = EXPERIMENT_LIMITS.durationUs / MILLISECOND_US;
  const wrong = times.findIndex(
    (ms, at) => !Number.isInteger(ms) || ms < (times[at - 1] ?? 0) || ms > mostMs,
  );
  if (wrong < 0) return times.at(-1) ? undefined : 'a trace must last at least one millisecond';
  const ms = times[wrong] as number;
  if (!Number.isInteger(ms) || ms < 0) return `${place(wrong)}: expected a whole number of milliseconds`;
  return `${place(wrong)}: ${ms > mostMs ? 'over the limit of 24h; times count from 0' : 'times must not fall'}`;
}

/** Mahimahi traces by name, each as the milliseconds of its lines. */
export const traces = z.record(
  z.string(),
  z.custom<readonly number[]>().superRefine((times, context) => {
    const message = Array.isArray(times)
      ? traceFault(times, (index) => `entry ${index}`)
      : 'expected a list of milliseconds';
    if (message !== undefined) context.addIssue({ code: 'custom', message });
  }),
);

/** An experiment's traces. */
export type Traces = z.output<typeof traces>;

/** Reads a Mahimahi trace for an experiment's `traces`. Each line is a millisecond at which 1,500 bytes may cross. */
export function parseMahimahi(text: string): number[] {
  const lines = splitLines(text).map((line) => line.trim());
  const times = lines.filter(Boolean).map((line) => (/^\d+$/.test(line) ? Number(line) : Number.NaN));
  const lineOf = (index: number): string =>
    `line ${lines.flatMap((line, at) => (line ? [at + 1] : []))[index]}`;
  const fault = traceFault(times, lineOf);
  if (fault !== undefined) throw new InputError(fault);
  return times;
}

export function traceOf(name: string, known: Traces = {}): readonly number[] {
  if (Object.hasOwn(known, name)) return known[name] as readonly number[];
  throw new InputError(`traces: there is no ${JSON.stringify(name)}, which a rate names`);
}

/** The mean of a table over `durationUs`, or of a trace over its own length. */
export function meanRateBps(read: LinkRate, durationUs: number, known: Traces | undefined): number {
  if (typeof read === 'number') return read;
  if (!Array.isArray(read)) {
    const times = traceOf(read.trace, known);
    return (8 * DELIVERY_BYTES * times.length * SECOND_US) / ((times.at(-1) as number) * MILLISECOND_US);
  }
  const startUs = (index: number): number => Math.min(read[index]?.at ?? durationUs, durationUs);
  return read.reduce((sum, row, at) => sum + row.rate * (startUs(at + 1) - startUs(at)), 0) / durationUs;
}
