import { type Percentiles, percentilesBy } from '../../spec/experiment/outcome.js';

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);
const SPARE_BUCKETS = 16;

/**
 * Positive values in 128 buckets to the octave, so memory does not grow with their number. A bucket stands for the
 * mean of its values, which puts a percentile within 0.8%.
 */
export class Histogram {
  /** For each bucket from `first`, its weight and its weighted sum. */
  private cells = new Float64Array(0);
  private first = 0;

  static of(parts: readonly Histogram[]): Histogram {
    const whole = new Histogram();
    for (const { cells } of parts) {
      for (let at = 0; at < cells.length; at += 2) {
        const weight = cells[at] as number;
        if (weight > 0) whole.add((cells[at + 1] as number) / weight, weight);
      }
    }
    return whole;
  }

  add(value: number, weight: number): void {
    asFloat[0] = value;
    // The exponent, and the first seven bits of the fraction.
    const bucket = (asBits[0] as number) >> 16;
    if (bucket < this.first || 2 * (bucket - this.first) >= this.cells.length) this.widen(bucket);
    const { cells } = this;
    const at = 2 * (bucket - this.first);
    cells[at] = (cells[at] as number) + weight;
    cells[at + 1] = (cells[at + 1] as number) + weight * value;
  }

  percentiles(): Percentiles {
    const { cells } = this;
    const total = cells.reduce((sum, cell, at) => (at % 2 === 0 ? sum + cell : sum), 0);
    return percentilesBy((share) => {
      let below = 0;
      for (let at = 0; at < cells.length; at += 2) {
        const weight = cells[at] as number;
        below += weight;
        if (weight > 0 && below >= share * total) return Math.round((cells[at + 1] as number) / weight);
      }
      return null;
    });
  }

  private widen(bucket: number): void {
    const { cells } = this;
    if (cells.length === 0) this.first = bucket;
    const first = bucket < this.first ? bucket - SPARE_BUCKETS : this.first;
    const end = Math.max(this.first + cells.length / 2, bucket + SPARE_BUCKETS);
    this.cells = new Float64Array(2 * (end - first));
    this.cells.set(cells, 2 * (this.first - first));
    this.first = first;
  }
}
