// TCP-friendly rate control, after RFC 3448: no history discounting, and no damping of oscillations.
// Rates are packets a microsecond.
import { SECOND_US } from '../../../spec/units.js';

const WEIGHTS = [1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2];
const LEAST_RATE = 1 / (64 * SECOND_US);

/** What a data packet tells the receiver. */
export interface TfrcHeader {
  readonly number: number;
  readonly sentAtUs: number;
  /** 0 until the sender has a sample. */
  readonly rttUs: number;
}

/** What the receiver reports once a round trip. */
export interface Feedback {
  readonly sentAtUs: number;
  readonly receiveRate: number;
  readonly lossRate: number;
}

/** The rate of TCP at this round trip and rate of loss events, with an RTO of four round trips. */
function tcpRate(rttUs: number, p: number): number {
  return 1 / (rttUs * (Math.sqrt((2 * p) / 3) + 12 * Math.sqrt((3 * p) / 8) * p * (1 + 32 * p * p)));
}

/** One over the mean loss interval. The newest interval is still open, and counts only if it raises the mean. */
function lossEventRate(intervals: readonly number[]): number {
  const weights = WEIGHTS.slice(0, intervals.length - 1);
  const total = (from: number): number =>
    weights.reduce((sum, weight, at) => sum + weight * (intervals[from + at] as number), 0);
  return weights.length === 0 ? 0 : weights.reduce((a, b) => a + b) / Math.max(total(0), total(1));
}

/** The loss interval at which TCP would get this rate. It stands for the time before the first loss. */
function intervalFor(rate: number, rttUs: number): number {
  let interval = 1;
  while (tcpRate(rttUs, 1 / interval) < rate) interval = Math.ceil(interval * 1.05);
  return interval;
}

export class TfrcReceiver {
  /** In packets, the newest first. */
  private intervals = [0];
  private highest = 0;
  private lossSentAtUs = Number.NEGATIVE_INFINITY;
  private reportedAtUs = 0;
  private reportedRate = 0;
  private packets = 0;

  /** Takes a packet, or only its header. A gap is a loss at once, so the path must keep its order. */
  receive({ number, sentAtUs, rttUs }: TfrcHeader, nowUs: number): Feedback | undefined {
    if (number <= this.highest) return undefined;
    const isNewLoss = number > this.highest + 1 && sentAtUs - this.lossSentAtUs > rttUs;
    if (isNewLoss) {
      if (this.intervals.length === 1) this.intervals[0] = intervalFor(this.reportedRate, rttUs || SECOND_US);
      this.intervals = [0, ...this.intervals.slice(0, WEIGHTS.length)];
      this.lossSentAtUs = sentAtUs;
    }
    (this.intervals[0] as number) += number - this.highest;
    this.highest = number;
    this.packets++;
    const elapsedUs = nowUs - this.reportedAtUs;
    if (elapsedUs <= 0 || (elapsedUs < rttUs && !isNewLoss)) return undefined;
    this.reportedRate = this.packets / elapsedUs;
    this.reportedAtUs = nowUs;
    this.packets = 0;
    return { sentAtUs, receiveRate: this.reportedRate, lossRate: lossEventRate(this.intervals) };
  }
}

export class TfrcSender {
  rate = 1 / SECOND_US;
  rttUs = 0;
  private doubledAtUs = Number.NEGATIVE_INFINITY;

  /** How long it waits for feedback before it halves its rate. */
  get patienceUs(): number {
    return Math.max(4 * this.rttUs, 2 / this.rate);
  }

  onFeedback({ sentAtUs, receiveRate, lossRate }: Feedback, nowUs: number): void {
    const sampleUs = nowUs - sentAtUs;
    this.rttUs = this.rttUs === 0 ? sampleUs : 0.9 * this.rttUs + 0.1 * sampleUs;
    if (lossRate > 0) {
      this.rate = Math.max(Math.min(tcpRate(this.rttUs, lossRate), 2 * receiveRate), LEAST_RATE);
    } else if (nowUs - this.doubledAtUs >= this.rttUs) {
      this.rate = Math.max(2 * Math.min(this.rate, receiveRate), 1 / this.rttUs);
      this.doubledAtUs = nowUs;
    }
  }

  onSilence(): void {
    this.rate = Math.max(this.rate / 2, LEAST_RATE);
  }
}
