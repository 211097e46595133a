import { InputError } from '../../spec/errors.js';
import { seqReaches } from '../../spec/sequence.js';
import type { TraceEvent } from '../../spec/trace.js';

/** The first `threshold` + 1 arrivals that have no receive index yet, and the early ones that have. */
class Lookahead {
  /** A set keeps the order of arrival. */
  readonly window = new Set<number>();
  readonly early = new Set<number>();
  private next = 0;

  constructor(
    private readonly arrivals: readonly number[],
    private readonly threshold: number,
  ) {}

  fill(receiveIndex: number): void {
    while (this.window.size <= this.threshold && this.next < this.arrivals.length) {
      const number = this.arrivals[this.next++] as number;
      if (number >= receiveIndex && !this.early.has(number)) this.window.add(number);
    }
  }

  /** The next index that some packet can still claim. */
  indexAfter(receiveIndex: number): number {
    let least = Number.POSITIVE_INFINITY;
    for (const number of [...this.window, ...this.early])
      if (number > receiveIndex) least = Math.min(least, number);
    return least;
  }
}

/**
 * The reorder density of RFC 5236, 7.1: for each displacement, in rising order, the share of packets that have it.
 * A negative displacement is early. Losses and duplicates displace nothing.
 * @param arrivals The packets' numbers, counted from 1 as they were sent, in the order in which they arrived.
 * @param threshold A packet that is displaced by more counts as lost.
 */
export function reorderDensity(arrivals: readonly number[], threshold: number): Map<number, number> {
  if (![threshold, ...arrivals].every((number) => Number.isSafeInteger(number) && number > 0))
    throw new InputError(
      'the packet numbers and the threshold of a reorder density are whole numbers from 1',
    );
  const ahead = new Lookahead(arrivals, threshold);
  const counts = new Map<number, number>();
  let total = 0;
  let receiveIndex = 1;
  for (ahead.fill(receiveIndex); ahead.window.size > 0; ahead.fill(receiveIndex)) {
    if (!ahead.window.has(receiveIndex) && !ahead.early.has(receiveIndex)) {
      receiveIndex = ahead.indexAfter(receiveIndex);
      if (!Number.isFinite(receiveIndex)) break;
    }
    const [number = 0] = ahead.window;
    const displacement = receiveIndex - number;
    ahead.window.delete(number);
    if (Math.abs(displacement) > threshold) continue;
    counts.set(displacement, (counts.get(displacement) ?? 0) + 1);
    total++;
    ahead.early.delete(receiveIndex++);
    if (displacement < 0) ahead.early.add(number);
  }
  return new Map(
    [...counts].sort(([a], [b]) => a - b).map(([displacement, count]) => [displacement, count / total]),
  );
}

/** Collects from a trace the order in which original transmissions arrived. */
export class ArrivalOrder {
  readonly arrivals: number[] = [];
  private readonly numbers = new Map<number, number>();
  private originals = 0;
  private sndMax: number | undefined = undefined;

  readonly take = (event: TraceEvent): void => {
    if (event.type === 'send' && seqReaches(event.seq, this.sndMax ?? event.seq)) {
      this.numbers.set(event.id, ++this.originals);
      this.sndMax = event.seq + event.length;
    } else if (event.type === 'fate') {
      const number = this.numbers.get(event.id);
      this.numbers.delete(event.id);
      if (number !== undefined && event.fate === 'delivered') this.arrivals.push(number);
    }
  };
}
