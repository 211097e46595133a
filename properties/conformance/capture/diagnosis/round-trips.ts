import { MILLISECOND_US } from '../../../../spec/units.js';
import type { FlowReport } from '../report.js';

/** The median is that of an even choice of no more samples than this. */
const MOST_KEPT = 128;

/** A flow's round trips: from the capture's place to the receiver and back, and over the whole path. */
export class RoundTrips {
  /** From the capture's place. */
  minUs = Number.POSITIVE_INFINITY;
  smoothedUs = 0;
  latestUs = 0;
  /** Over the whole path; 0 until there is one. */
  pathMinUs = 0;
  pathSmoothedUs = 0;
  private pathMaxUs = 0;
  private samples = 0;
  private kept: number[] = [];
  private stride = 1;

  /** `toSenderUs` is the part that lies between the capture's place and the sender. */
  sample(pathUs: number, toSenderUs: number): void {
    const rttUs = Math.max(pathUs - toSenderUs, 0);
    const gain = this.samples === 0 ? 1 : 1 / 8;
    if (rttUs < this.minUs) this.minUs = rttUs;
    if (pathUs < this.pathMinUs || this.samples === 0) this.pathMinUs = pathUs;
    if (pathUs > this.pathMaxUs) this.pathMaxUs = pathUs;
    this.latestUs = rttUs;
    this.smoothedUs += gain * (rttUs - this.smoothedUs);
    this.pathSmoothedUs += gain * (pathUs - this.pathSmoothedUs);
    if (this.samples++ % this.stride !== 0 || this.kept.push(pathUs) < MOST_KEPT) return;
    this.kept = this.kept.filter((_, at) => at % 2 === 0);
    this.stride *= 2;
  }

  /** No ACK is delayed in a handshake, so it is worth several samples. */
  sampleHandshake(toReceiverUs: number, toSenderUs: number): void {
    this.sample(toReceiverUs + toSenderUs, toSenderUs);
    this.samples += 3;
  }

  /** The shortest from the capture's place, or 0 while none is known. */
  get knownUs(): number {
    return this.samples === 0 ? 0 : this.minUs;
  }

  /**
   * No answer comes sooner than this. Few samples may all have waited in a queue or for a delayed ACK,
   * and below a millisecond a host's own jitter is as large as the path.
   */
  get floorUs(): number {
    if (this.samples < 5 || this.minUs < MILLISECOND_US) return 0;
    return this.minUs * (this.samples < 12 ? 0.5 : 0.75);
  }

  summary(): FlowReport['rttUs'] {
    const { kept } = this;
    const median = (kept.length > 2 ? Float64Array.from(kept).sort() : kept)[(kept.length - 1) >> 1];
    return median === undefined ? null : { min: this.pathMinUs, median, max: this.pathMaxUs };
  }
}
