import { SECOND_US } from '../../spec/units.js';

export const count = (value: number): string => value.toLocaleString('en-US');
export const plural = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** Seconds to the millisecond, or to the microsecond where that says more. */
export function secondsText(timeUs: number): string {
  return (timeUs / SECOND_US).toFixed(timeUs % 1000 === 0 ? 3 : 6);
}

/** A mean, with its interval unless that rounds to nothing. */
export function spread(value: number, interval: number, digits: number): string {
  return (
    value.toFixed(digits) + (Number(interval.toFixed(digits)) > 0 ? ` ± ${interval.toFixed(digits)}` : '')
  );
}
