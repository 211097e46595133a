// What a link can carry over time, where its rate is not constant.
import {
  DELIVERY_BYTES,
  type LinkRate,
  type RateTable,
  type Traces,
  traceOf,
} from '../../spec/experiment/link-rate.js';
import { MILLISECOND_US, SECOND_US } from '../../spec/units.js';

/** A link's capacity, as bytes counted from the start. What no packet uses in its time is lost. */
export interface Schedule {
  /** The capacity that has gone by. */
  bytesBefore(timeUs: number): number;
  /** When the capacity has come to this many bytes; infinite if it never does. */
  reachedUs(bytes: number): number;
  /** The first time from `timeUs` at which there is capacity beyond `bytes`. */
  resumeUs(timeUs: number, bytes: number): number;
}

/** How many of these rising values are less than `limit`. */
function countBelow(values: readonly number[], limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((values[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function tableSchedule(rows: RateTable): Schedule {
  const startsUs = rows.map(({ at }) => at);
  const bytesPerUs = rows.map(({ rate }) => rate / (8 * SECOND_US));
  const totals = [0];
  const bytesAt = (row: number, timeUs: number): number =>
    (totals[row] as number) + (timeUs - (startsUs[row] as number)) * (bytesPerUs[row] as number);
  for (let row = 1; row < rows.length; row++) totals.push(bytesAt(row - 1, startsUs[row] as number));
  const rowAt = (timeUs: number): number => countBelow(startsUs, Math.floor(timeUs) + 1) - 1;
  return {
    bytesBefore: (timeUs) => bytesAt(rowAt(timeUs), timeUs),
    reachedUs(bytes) {
      const row = countBelow(totals, bytes) - 1;
      return (startsUs[row] as number) + (bytes - (totals[row] as number)) / (bytesPerUs[row] as number);
    },
    resumeUs(timeUs) {
      let row = rowAt(timeUs);
      while (bytesPerUs[row] === 0) row++;
      return Math.max(timeUs, startsUs[row] ?? Number.POSITIVE_INFINITY);
    },
  };
}

/** As in Mahimahi's mm-link, packets can share a delivery or span several, and the trace repeats after its last line. */
function traceSchedule(timesMs: readonly number[]): Schedule {
  const { length } = timesMs;
  const periodMs = timesMs[length - 1] as number;
  const deliveryUs = (index: number): number =>
    (Math.floor(index / length) * periodMs + (timesMs[index % length] as number)) * MILLISECOND_US;
  return {
    bytesBefore(timeUs) {
      const timeMs = timeUs / MILLISECOND_US;
      const periods = Math.max(0, Math.ceil(timeMs / periodMs) - 1);
      return DELIVERY_BYTES * (periods * length + countBelow(timesMs, timeMs - periods * periodMs));
    },
    reachedUs: (bytes) => deliveryUs(Math.ceil(bytes / DELIVERY_BYTES) - 1),
    resumeUs: (timeUs, bytes) => Math.max(timeUs, deliveryUs(Math.floor(bytes / DELIVERY_BYTES))),
  };
}

/** Nothing for a constant rate. */
export function scheduleOf(rate: LinkRate, traces: Traces | undefined): Schedule | undefined {
  if (typeof rate === 'number') return undefined;
  return Array.isArray(rate) ? tableSchedule(rate) : traceSchedule(traceOf(rate.trace, traces));
}
