import { type Ack, NO_BLOCKS, type Segment } from '../../../spec/packet.js';
import { addRange, LAZILY, type Ranges, rangeAt, removeRange, retireBefore } from '../../../spec/ranges.js';
import { type DataChunk, type NonRenegable, sackEntries } from '../../../spec/sctp.js';
import { seqAdd, seqAfter } from '../../../spec/sequence.js';
import type { MachineGroup } from '../machine-set.js';
import { ReceivingHost } from '../receiving-host.js';
import { addRanges, highestOutside, lowestBlocks, NO_TSNS } from './blocks.js';
import {
  type PacketArrival,
  roomBytes,
  type SctpReceiverCommands,
  type SctpReceiverEvent,
  type SctpReceiverSettings,
  type SctpReceiverTcb,
} from './receiver-world.js';

/** A gap block's ends are 16-bit offsets from the cumulative ack. */
const MAX_OFFSET = 0xffff;
const NO_CHUNK: DataChunk = { tsn: 0, length: 0, stream: 0, ssn: 0, isUnordered: false };

const turnOf = (stream: number, ssn: number): number => ssn * 0x10000 + stream;

function newTcb(settings: SctpReceiverSettings): SctpReceiverTcb {
  return {
    settings,
    nowUs: 0,
    rcvNxt: settings.seq,
    queued: [],
    waiting: {},
    turns: {},
    deliverable: [],
    nextSsns: {},
    bufferBytes: settings.window,
    waitingBytes: 0,
    unreadBytes: 0,
    isReading: true,
    mayRenege: true,
    duplicates: [],
    options: undefined,
    nonRenegable: undefined,
    lastAckSent: settings.seq,
    lastWindow: settings.window,
    tsRecent: settings.tsval,
    isStamped: false,
    path: 0,
  };
}

/** An SCTP receiver's buffer, with the decisions left to its machines. */
export class SctpReceiverHost
  extends ReceivingHost<SctpReceiverTcb, SctpReceiverEvent>
  implements SctpReceiverCommands
{
  private readonly arrival: PacketArrival;
  /** The blocks of the last SACK. Only a cache, so they stand outside the state that is copied and compared. */
  private lastBlocks = NO_BLOCKS;
  private lastNrBlocks = NO_BLOCKS;

  constructor(
    group: MachineGroup,
    settings: SctpReceiverSettings,
    private readonly transmit: (ack: Ack) => void,
    private readonly onDelivery: (chunk: DataChunk) => void,
  ) {
    const packet = { seq: 0, length: 0 };
    const arrival = { packet, chunk: NO_CHUNK, foundGap: false, newChunks: 0, droppedChunks: 0 };
    super(group, newTcb(settings), ({ context, parameters, tcb, host }) => ({
      context,
      parameters,
      tcb,
      host,
      arrival,
    }));
    this.arrival = arrival;
    this.signal('open');
  }

  onSegment(nowUs: number, packet: Segment): void {
    const { tcb, arrival } = this;
    tcb.path = packet.path ?? 0;
    tcb.isStamped ||= packet.tsval !== undefined;
    arrival.packet = packet;
    arrival.foundGap = tcb.queued.length > 0;
    arrival.newChunks = 0;
    arrival.droppedChunks = 0;
    for (const chunk of packet.chunks ?? []) {
      arrival.chunk = chunk;
      this.tell(nowUs, 'chunk');
    }
    this.tell(nowUs, 'packet');
  }

  /** The checksum covers the whole packet, so a damaged one tells nothing. */
  onCorrupted(): void {}

  private accept({ tsn }: DataChunk): void {
    const { tcb } = this;
    if (roomBytes(tcb) === 0 && tcb.mayRenege && tcb.waitingBytes > 0) {
      const highest = highestOutside(tcb.queued, tcb.deliverable, tsn);
      if (highest !== undefined) this.discard(highest); // rfc9260/6.2/make-room
    }
    this.arrival.newChunks++;
    if (tsn === tcb.rcvNxt) this.advance();
    else addRange(tcb.queued, tsn, seqAdd(tsn, 1), LAZILY);
  }

  private advance(): void {
    const { tcb } = this;
    tcb.rcvNxt = seqAdd(tcb.rcvNxt, 1);
    const joined = rangeAt(tcb.queued, tcb.rcvNxt);
    if (joined === undefined) return;
    tcb.rcvNxt = joined[1];
    retireBefore(tcb.queued, tcb.rcvNxt);
    retireBefore(tcb.deliverable, tcb.rcvNxt);
  }

  private stopWaiting(tsn: number): DataChunk {
    const { tcb } = this;
    const chunk = tcb.waiting[tsn] as DataChunk;
    delete tcb.waiting[tsn];
    delete tcb.turns[turnOf(chunk.stream, chunk.ssn)];
    tcb.waitingBytes -= chunk.length;
    return chunk;
  }

  private discard(tsn: number): void {
    this.stopWaiting(tsn);
    removeRange(this.tcb.queued, tsn, seqAdd(tsn, 1));
  }

  deliver(): void {
    const { tcb } = this;
    this.accept(this.arrival.chunk);
    const aboveGap: Ranges = [];
    for (let chunk: DataChunk | undefined = this.arrival.chunk; chunk; chunk = this.passTurn(chunk)) {
      if (!tcb.isReading) tcb.unreadBytes += chunk.length;
      if (seqAfter(chunk.tsn, tcb.rcvNxt)) addRange(aboveGap, chunk.tsn, seqAdd(chunk.tsn, 1));
      this.onDelivery(chunk);
    }
    addRanges(tcb.deliverable, aboveGap);
  }

  /** Moves a stream past a delivered chunk, and returns the one that waited for it. */
  private passTurn({ isUnordered, stream, ssn }: DataChunk): DataChunk | undefined {
    const { tcb } = this;
    if (isUnordered) return undefined;
    const nextSsn = (ssn + 1) & 0xffff;
    tcb.nextSsns[stream] = nextSsn;
    const next = tcb.waitingBytes === 0 ? undefined : tcb.turns[turnOf(stream, nextSsn)];
    return next === undefined ? undefined : this.stopWaiting(next);
  }

  hold(): void {
    const { tcb } = this;
    const { chunk } = this.arrival;
    this.accept(chunk);
    tcb.waiting[chunk.tsn] = chunk;
    tcb.turns[turnOf(chunk.stream, chunk.ssn)] = chunk.tsn;
    tcb.waitingBytes += chunk.length;
  }

  drop(): void {
    this.arrival.droppedChunks++;
  }

  reportDuplicate(): void {
    this.tcb.duplicates.push(this.arrival.chunk.tsn);
  }

  acknowledge(): void {
    const { tcb } = this;
    this.signal('acking');
    const { rcvNxt: ack, nonRenegable: nr, options } = tcb;
    const entries = sackEntries(tcb.settings.mss);
    const sack = lowestBlocks(tcb.queued, entries, ack, seqAdd(ack, MAX_OFFSET), this.lastBlocks);
    const nrEntries = nr?.isAll ? entries : entries - sack.length;
    const blocks = lowestBlocks(
      nr?.blocks ?? NO_BLOCKS,
      nrEntries,
      ack,
      sack.at(-1)?.[1] ?? ack,
      this.lastNrBlocks,
    );
    const duplicates =
      tcb.duplicates.length === 0 ? NO_TSNS : tcb.duplicates.splice(0).slice(0, nrEntries - blocks.length);
    this.lastBlocks = sack;
    this.lastNrBlocks = blocks;
    tcb.options = undefined;
    tcb.nonRenegable = undefined;
    tcb.lastAckSent = ack;
    tcb.lastWindow = roomBytes(tcb);
    this.transmit({
      ack,
      window: tcb.lastWindow,
      sack,
      length: 0,
      tsval: tcb.isStamped ? this.tsval() : undefined,
      tsecr: tcb.isStamped ? tcb.tsRecent : undefined,
      options,
      path: tcb.path,
      duplicates,
      nonRenegable: nr && { blocks, isAll: nr.isAll },
    });
  }

  renege(): void {
    const { tcb } = this;
    if (tcb.mayRenege) for (const { tsn } of Object.values(tcb.waiting)) this.discard(tsn);
  }

  promiseAll(): void {
    this.tcb.mayRenege = false;
  }

  setNonRenegable(nonRenegable: NonRenegable): void {
    this.tcb.nonRenegable = nonRenegable;
  }
}
