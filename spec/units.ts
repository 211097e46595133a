import { InputError } from './errors.js';

export const MILLISECOND_US = 1_000;
export const SECOND_US = 1_000_000;
/** The largest window that scaling can offer, and so an ssthresh that never limits. */
export const UNLIMITED_BYTES = 2 ** 30;

type Scales = ReadonlyMap<string, number>;

const DURATION_SCALES: Scales = new Map([
  ['us', 1],
  ['µs', 1],
  ['ms', MILLISECOND_US],
  ['s', SECOND_US],
  ['m', 60 * SECOND_US],
  ['min', 60 * SECOND_US],
  ['h', 3600 * SECOND_US],
]);

const RATE_SCALES: Scales = new Map(
  Object.entries({ '': 1, k: 1e3, m: 1e6, g: 1e9 }).flatMap(([prefix, scale]) =>
    ['bps', 'bit/s', 'b/s', 'bit'].map((unit) => [prefix + unit, scale] as const),
  ),
);

const SHARE_SCALES: Scales = new Map([
  ['%', 0.01],
  ['', 1],
]);

function parseQuantity(text: string, scales: Scales, expected: string): number {
  const [, digits, unit] =
    /^(\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+)\s*(\S*)$/.exec(text.trim().toLowerCase()) ?? [];
  const value = Number(digits) * (scales.get(unit ?? '') ?? Number.NaN);
  if (!Number.isFinite(value)) throw new InputError(`${JSON.stringify(text)} is not ${expected}`);
  return value;
}

/** Reads `250ms` or `1.5 s` as whole microseconds. */
export function parseDurationUs(text: string): number {
  return Math.round(parseQuantity(text, DURATION_SCALES, 'a time with a unit, such as 100ms or 2s'));
}

/** Reads `10Mbps` or `10 Mbit/s` as bits a second. */
export function parseRateBps(text: string): number {
  // Case is ignored, but "MB/s" and "MBps" mean bytes to most people, and a factor of eight must not be guessed.
  if (/B(ps|\/s)/.test(text))
    throw new InputError(`${JSON.stringify(text)} may mean bytes; write bits, as in 10Mbps`);
  return parseQuantity(text, RATE_SCALES, 'a rate with a unit, such as 10Mbps');
}

/** Reads `1%` or `0.01` as a share between 0 and 1. */
export function parseShare(text: string): number {
  const share = parseQuantity(text, SHARE_SCALES, 'a share, such as 1% or 0.01');
  const hint = share <= 100 && !text.includes('%') ? `; for a percentage write ${share}%` : '';
  if (share > 1) throw new InputError(`${JSON.stringify(text)} is over 100%${hint}`);
  return share;
}

/** Reads a whole number between `least` and `most`. */
export function parseCount(text: string, least: number, most: number): number {
  const value = /^[+-]?\d+$/.test(text.trim()) ? Number(text) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new InputError(`${JSON.stringify(text)} is not a whole number from ${least} to ${most}`);
}

/** Writes an ssthresh for a message. */
export function formatSsthresh(bytes: number): string {
  return bytes >= UNLIMITED_BYTES ? 'unlimited' : String(bytes);
}

/** Writes a duration exactly, in the largest unit that keeps it short. */
export function formatDuration(durationUs: number): string {
  if (durationUs >= SECOND_US && durationUs % MILLISECOND_US === 0) return `${durationUs / SECOND_US}s`;
  return durationUs >= MILLISECOND_US || durationUs === 0
    ? `${durationUs / MILLISECOND_US}ms`
    : `${durationUs}us`;
}

/** Writes `1 byte` or `2 bytes`. */
export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const SINGULAR = { are: 'is', were: 'was', have: 'has' } as const;

/** Writes `1 byte is` or `2 bytes are`. */
export function bytesThat(verb: keyof typeof SINGULAR, count: number): string {
  return count === 1 ? `1 byte ${SINGULAR[verb]}` : `${count} bytes ${verb}`;
}
