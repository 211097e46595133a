import type { Ack, Segment } from '../../spec/packet.js';
import { addRange, firstEndingAfter, LAZILY, type Range, rangeAt, retireBefore } from '../../spec/ranges.js';
import { seqAdd, seqAfter, seqBefore, seqDiff, seqMax, seqMin } from '../../spec/sequence.js';
import type { MachineGroup } from './machine-set.js';
import type {
  Arrival,
  ReceiverCommands,
  ReceiverEvent,
  ReceiverSettings,
  ReceiverTcb,
} from './receiver-world.js';
import { ReceivingHost } from './receiving-host.js';
import { MAX_BLOCKS, sackBlocks } from './sack-blocks.js';
import { endOf } from './tcb.js';

function newReceiverTcb(settings: ReceiverSettings): ReceiverTcb {
  return {
    settings,
    nowUs: 0,
    rcvNxt: settings.seq,
    edge: seqAdd(settings.seq, settings.window),
    bufferBytes: settings.window,
    isReading: true,
    unreadBytes: 0,
    queued: [],
    recentSeqs: [],
    tsRecent: settings.tsval,
    lastAckSent: settings.seq,
    options: undefined,
  };
}

/** rfc2883/4.2/first-run */
function firstDuplicate(tcb: ReceiverTcb, seq: number, end: number): Range | undefined {
  if (seqBefore(seq, tcb.rcvNxt)) return [seq, seqMin(end, tcb.rcvNxt)];
  if (tcb.queued.length === 0) return undefined;
  const held = tcb.queued[firstEndingAfter(tcb.queued, seq)];
  return held !== undefined && seqBefore(held[0], end)
    ? [seqMax(seq, held[0]), seqMin(end, held[1])]
    : undefined;
}

const NO_SEGMENT: Segment = { seq: 0, length: 0, tsval: undefined, options: undefined };

/** A TCP receiver's buffer, with the decisions about ACKs left to its machines. */
export class ReceiverHost extends ReceivingHost<ReceiverTcb, ReceiverEvent> implements ReceiverCommands {
  private readonly arrival: Arrival;
  private isWithheld = false;
  /** While a segment is being told, ACKs that are released wait until every machine has heard of it. */
  private isTelling = false;
  private readonly released: number[] = [];

  constructor(
    group: MachineGroup,
    settings: ReceiverSettings,
    private readonly transmit: (ack: Ack) => void,
  ) {
    const arrival: Arrival = {
      segment: NO_SEGMENT,
      isAcceptable: false,
      advancedBytes: 0,
      duplicate: undefined,
      isUrgent: false,
    };
    super(group, newReceiverTcb(settings), ({ context, parameters, tcb, host }) => ({
      context,
      parameters,
      tcb,
      host,
      arrival,
    }));
    this.arrival = arrival;
    this.signal('open');
  }

  /** Whether the machines let this segment in. */
  admits(nowUs: number, segment: Segment): boolean {
    this.arrival.segment = segment;
    return this.passes(nowUs, 'arriving');
  }

  onSegment(nowUs: number, segment: Segment): void {
    const { tcb, arrival } = this;
    const before = tcb.rcvNxt;
    const from = seqMax(segment.seq, before);
    const to = seqMin(endOf(segment), tcb.edge);
    arrival.segment = segment;
    arrival.isUrgent = false;
    arrival.isAcceptable = seqBefore(from, to);
    arrival.duplicate = firstDuplicate(tcb, segment.seq, endOf(segment));
    if (arrival.isAcceptable && from === before) this.advance(to);
    else if (arrival.isAcceptable) this.hold(from, to);
    arrival.advancedBytes = seqDiff(tcb.rcvNxt, before);
    tcb.nowUs = nowUs;
    this.isTelling = true;
    this.raise.segment(this.machines);
    this.sendReleased();
  }

  private sendReleased(): void {
    this.isTelling = false;
    if (this.released.length > 0) for (const ack of this.released.splice(0)) this.release(ack);
  }

  onCorrupted(nowUs: number, segment: Segment): void {
    Object.assign(this.arrival, { segment, isAcceptable: false, advancedBytes: 0, duplicate: undefined });
    this.tell(nowUs, 'corrupted');
  }

  private advance(to: number): void {
    const { tcb } = this;
    const next = tcb.queued.length === 0 ? to : this.takeQueued(to);
    const bytes = seqDiff(next, tcb.rcvNxt);
    tcb.rcvNxt = next;
    if (tcb.isReading) tcb.edge = seqAdd(tcb.edge, bytes);
    else tcb.unreadBytes += bytes;
  }

  /** Takes what is queued up to `to` and next to it, and returns the byte after that. */
  private takeQueued(to: number): number {
    const { tcb } = this;
    const next = rangeAt(tcb.queued, to)?.[1] ?? to;
    retireBefore(tcb.queued, next);
    if (tcb.queued.length === 0) tcb.recentSeqs = [];
    return next;
  }

  private hold(from: number, to: number): void {
    const { tcb } = this;
    addRange(tcb.queued, from, to, LAZILY);
    if (!tcb.settings.sack) return;
    const block = rangeAt(tcb.queued, from);
    const others = tcb.recentSeqs.filter(
      (seq) => seqAfter(seq, tcb.rcvNxt) && rangeAt(tcb.queued, seq) !== block,
    );
    tcb.recentSeqs = [from, ...others.slice(0, MAX_BLOCKS - 1)]; // rfc2018/4/recent-blocks
  }

  acknowledge(duplicate?: Range, length = 0): void {
    this.sendReleased();
    this.isWithheld = false;
    this.raise.acking(this.machines);
    if (!this.isWithheld) this.send(this.tcb.rcvNxt, duplicate, length);
  }

  release(ack: number): void {
    if (this.isTelling) this.released.push(ack);
    else this.send(ack, undefined, 0);
  }

  private send(ack: number, duplicate: Range | undefined, length: number): void {
    const { tcb } = this;
    const { timestamps } = tcb.settings;
    tcb.lastAckSent = ack;
    this.raise.replying(this.machines);
    this.transmit({
      ack,
      window: Math.min(seqDiff(tcb.edge, ack), tcb.bufferBytes),
      sack: sackBlocks(tcb, duplicate),
      length,
      tsval: timestamps ? this.tsval() : undefined,
      tsecr: timestamps ? tcb.tsRecent : undefined, // rfc7323/4.3/3
      options: tcb.options,
    });
  }

  withhold(): void {
    this.isWithheld = true;
  }

  forbidDelay(): void {
    this.arrival.isUrgent = true;
  }

  openWindow(): void {
    const { tcb } = this;
    tcb.edge = seqMax(tcb.edge, seqAdd(tcb.rcvNxt, tcb.bufferBytes - tcb.unreadBytes)); // rfc9293/3.8.6/no-shrink
  }

  discardQueued(): void {
    this.tcb.queued = [];
    this.tcb.recentSeqs = [];
  }
}
