import { seqDiff } from '../../../../spec/sequence.js';
import type { AckEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US, SECOND_US } from '../../../../spec/units.js';
import type { TcpHeader } from '../../../../spec/wire/tcp.js';
import type { Passage } from '../diagnosis/fates.js';
import type { FlowAnalysis } from '../flow-analysis.js';

/** Packets that follow each other this closely were queued on the way, or sent as one burst. */
const BUSY_US = 20 * MILLISECOND_US;
/** So that a sender that echoes nothing holds no more than this. */
const MOST_HELD = 2 ** 17;
const LONGEST_HOLD_US = 10 * SECOND_US;

/** A millisecond of a clock that runs slow, so that drift does not pass for a queue. */
const TICK_US = 1000.2;

type Stamps = Pick<TcpHeader, 'tsval' | 'tsecr'>;

/** An ACK on its way to the sender. Its time is that of its passing, until it is let go. */
type Held = { -readonly [Key in keyof AckEvent]: AckEvent[Key] } & Pick<Passage, 'followsLoss'>;

/**
 * Away from the sender, an ACK passes long before the data that it lets out. This holds each back until that data comes,
 * which gives the order that the sender saw. The echoed timestamps tell when that is; without them, the round trip does.
 */
export class HeldAcks {
  /** The round trip from the capture's place to the sender. */
  toSenderUs = 0;
  /** The latest packet came close behind the one before, with no ACK between, and its clock does not tell more. */
  isOfBurst = false;
  /** The round trip with the queues that the latest data met, where the sender's clock does not show them. */
  private lagUs = 0;
  /** When a packet with the latest timestamp would have come, had it met no queue. */
  private unqueuedUs = Number.POSITIVE_INFINITY;
  private tsval = 0;
  private first: { readonly timeUs: number; readonly tsval: number } | undefined = undefined;
  private countsMilliseconds = false;
  private readonly held: Held[] = [];
  private head = 0;
  /** The latest time that the analysis has been told. */
  private toldUs = Number.NEGATIVE_INFINITY;
  private dataUs = Number.NEGATIVE_INFINITY;
  private echo: number | undefined = undefined;
  private readonly passage = { timeUs: 0, followsLoss: undefined as boolean | undefined };

  constructor(private readonly analysis: FlowAnalysis) {}

  hold(ack: AckEvent, followsLoss: boolean | undefined): void {
    const { timeUs, frame, window, sack, length, tsval, tsecr, options } = ack;
    const { held } = this;
    held.push({
      type: 'ack',
      timeUs,
      frame,
      ack: ack.ack,
      window,
      sack,
      length,
      tsval,
      tsecr,
      options,
      followsLoss,
    });
    if (held.length - this.head > MOST_HELD || timeUs - (held[this.head] as Held).timeUs > LONGEST_HOLD_US)
      this.release(timeUs);
  }

  /**
   * Lets go the ACKs that the sender had when it sent a packet that passes at `passedUs` and ends at `right`. Returns when
   * the packet would have passed, had it met no queue.
   */
  releaseFor(passedUs: number, stamps: Stamps | undefined, right: number): number {
    const { held, toSenderUs } = this;
    const { ledger } = this.analysis.diagnosis.flow;
    const echo = stamps?.tsecr;
    const isBusy = passedUs - this.dataUs <= BUSY_US;
    let timeUs = Math.max(stamps ? this.unqueued(passedUs, stamps.tsval) : passedUs, this.toldUs);
    if (!isBusy || this.countsMilliseconds) this.lagUs = toSenderUs;
    this.isOfBurst = isBusy && !this.countsMilliseconds;
    while (this.head < held.length) {
      const { tsval, timeUs: ackUs } = held[this.head] as Held;
      const ageUs = timeUs - ackUs;
      const ticks = echo === undefined || tsval === undefined ? undefined : seqDiff(echo, tsval);
      const isNewEcho = ticks === 0 && tsval !== this.echo;
      // One tick can stand for several ACKs.
      const isSeen = ticks
        ? ticks > 0
        : isNewEcho || ageUs >= this.lagUs - (ticks === 0 ? MILLISECOND_US : 0);
      if (!isSeen && !(right > ledger.edge && passedUs - ackUs >= toSenderUs / 2)) break;
      // It left no sooner than its cause came. With no clock to go by, one that met a queue left just then.
      if (this.countsMilliseconds) timeUs = Math.min(Math.max(timeUs, ackUs + toSenderUs), passedUs);
      else if (isNewEcho && isBusy) this.lagUs = ageUs;
      this.echo = tsval;
      this.release(timeUs);
      this.isOfBurst = false;
    }
    this.dataUs = passedUs;
    this.toldUs = timeUs;
    return timeUs;
  }

  /** No more data comes, or none that these ACKs bear on. */
  releaseAll(latestUs: number): void {
    while (this.head < this.held.length) this.release(latestUs);
  }

  /** Timestamps that count milliseconds, as nearly all do, show how long a packet has queued. */
  private unqueued(timeUs: number, tsval: number): number {
    this.first ??= { timeUs, tsval };
    if (!this.countsMilliseconds && timeUs - this.first.timeUs > BUSY_US) {
      const rate = (seqDiff(tsval, this.first.tsval) * MILLISECOND_US) / (timeUs - this.first.timeUs);
      this.countsMilliseconds = rate > 0.7 && rate < 1.3;
    }
    const dueUs = this.unqueuedUs + seqDiff(tsval, this.tsval) * TICK_US;
    this.unqueuedUs = Math.min(dueUs, timeUs);
    this.tsval = tsval;
    return this.countsMilliseconds ? Math.min(Math.round(this.unqueuedUs), timeUs) : timeUs;
  }

  private release(latestUs: number): void {
    const { held, passage } = this;
    const ack = held[this.head++] as Held;
    if (this.head >= 64 && 2 * this.head >= held.length) {
      held.splice(0, this.head);
      this.head = 0;
    }
    passage.timeUs = ack.timeUs;
    passage.followsLoss = ack.followsLoss;
    const dueUs = ack.timeUs + Math.max(this.lagUs, this.toSenderUs);
    ack.timeUs = this.toldUs = Math.max(Math.min(dueUs, latestUs), this.toldUs);
    this.analysis.onAck(ack, passage);
  }
}
