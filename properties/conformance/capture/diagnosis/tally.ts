import { type AckLog, firstWhere, type Sighting } from './ack-log.js';
import { type Copy, Resend } from './resend.js';
import type { Original } from './sent-data.js';

/**
 * Gives each duplicate ACK of a flow a packet of its own that can have drawn it: the first copy of a segment
 * that came out of order, or a spare copy. A retransmission is spurious if the packets do not go round without
 * the copies before it. That holds however late any packet was, and whichever ACKs were lost or overtaken.
 */
export class AckTally {
  /** In the order in which they left the receiver. */
  private readonly duplicates: readonly Sighting[];
  /** Those that segments out of order account for, at the most. */
  private readonly explained = new Set<number>();
  /** By first retransmission: from which duplicate on no other segment can stand in for the original. */
  private readonly essentialFrom = new Map<Resend | undefined, number>();

  /** No packet draws an ACK within `marginUs`. `seesBlocks`: a segment out of order draws no plain duplicate. */
  constructor(
    private readonly log: AckLog,
    private readonly marginUs: number,
    seesBlocks: boolean,
  ) {
    this.duplicates = log.duplicates.toSorted((a, b) => a.position - b.position || a.timeUs - b.timeUs);
    if (!seesBlocks) this.explain(log.segments.filter(({ left }) => !log.wasAskedFor(left)));
  }

  /** The retransmissions that cannot have been needed, each with the frame of the ACK that shows it. */
  convict(resends: readonly Resend[]): Map<Resend, number | undefined> {
    const convicted = new Map<Resend, number | undefined>();
    const slack = this.slack(resends);
    // From each duplicate on, the one that leaves the fewest copies over.
    const tightest = [...slack.keys()];
    const leastFrom = (at: number): number => slack[tightest[at] ?? -1] ?? Number.POSITIVE_INFINITY;
    for (let at = slack.length - 2; at >= 0; at--)
      if (leastFrom(at + 1) < leastFrom(at)) tightest[at] = tightest[at + 1] as number;
    // If more came than was ever sent, the network duplicates or the receiver speaks unasked.
    if (leastFrom(0) < 0 || this.log.isRepacketised) return convicted;
    const chains = new Map<Copy | undefined, { earlier: number; essentialFrom: number }>();
    for (const resend of resends) {
      const { previous } = resend;
      const chain = chains.get(previous);
      const earlier = (chain?.earlier ?? 0) + 1;
      const essentialFrom = chain?.essentialFrom ?? this.essentialFrom.get(resend) ?? slack.length;
      chains.set(resend, { earlier, essentialFrom });
      // Had its earlier copies been lost, it would not be spare, and the original would have drawn nothing.
      const othersFrom = previous instanceof Resend ? this.spareFrom(previous) : 0;
      const from = Math.min(this.spareFrom(resend), Math.max(essentialFrom, othersFrom));
      if (leastFrom(from) < earlier) convicted.set(resend, this.duplicates[tightest[from] as number]?.frame);
    }
    return convicted;
  }

  /** Tells how long after a retransmission the next duplicate came that these spurious ones do not explain. */
  strays(spurious: readonly Resend[]): (resend: Resend) => number {
    const strays: number[] = [];
    for (const [at, left] of this.slack(spurious).entries()) if (left < -strays.length) strays.push(at);
    return (resend) => {
      const from = this.spareFrom(resend);
      const stray = this.duplicates[strays[firstWhere(strays, (at) => at >= from)] ?? -1];
      return (stray?.timeUs ?? Number.POSITIVE_INFINITY) - resend.timeUs;
    };
  }

  /** Segments are sent and acknowledged in one order, so it is best that each takes the oldest duplicate it can. */
  private explain(segments: readonly Original[]): void {
    let next = 0;
    let unsettled: Original[] = [];
    const settle = (): void => {
      for (const { resends } of unsettled) this.essentialFrom.set(resends?.[0], next - 1);
      unsettled = [];
    };
    for (const segment of segments) {
      const from = this.firstDrawnBy(segment);
      // It was sent too late to stand in for the segment before it.
      if (from >= next) settle();
      next = Math.max(next, from);
      if ((this.duplicates[next]?.position ?? segment.left) >= segment.left) unsettled = [];
      else {
        this.explained.add(next++);
        if (segment.resends) unsettled.push(segment);
      }
    }
    settle();
  }

  /** Each retransmission makes one spare copy. At each duplicate, this is how many are left over. */
  private slack(resends: readonly Resend[]): number[] {
    const gains = new Uint32Array(this.duplicates.length + 1);
    for (const resend of resends) (gains[this.spareFrom(resend)] as number)++;
    let left = this.log.excused;
    return this.duplicates.map((_, at) => {
      left += (gains[at] as number) - (this.explained.has(at) ? 0 : 1);
      return left;
    });
  }

  /** While the ACKs ask for a segment, no copy of it has come. */
  private spareFrom(resend: Resend): number {
    const isAskedFor = this.log.wasAskedFor(resend.left);
    const passed = isAskedFor ? firstWhere(this.duplicates, ({ position }) => position > resend.left) : 0;
    return Math.max(this.firstDrawnBy(resend), passed);
  }

  private firstDrawnBy(copy: Copy): number {
    const earliestUs = copy.timeUs + this.marginUs;
    return firstWhere(this.duplicates, ({ order, timeUs }) => order >= copy.order && timeUs >= earliestUs);
  }
}
