import { NO_BLOCKS, type PacketOptions } from '../../../../spec/packet.js';
import type { Range } from '../../../../spec/ranges.js';
import { seqAdd, seqAfter, seqDiff } from '../../../../spec/sequence.js';
import type { AckEvent, OpenEvent, SendEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import type { IcmpError } from '../../../../spec/wire/icmp.js';
import { ABSENT, TCP_FLAGS, type TcpHeader } from '../../../../spec/wire/tcp.js';
import { pieceIndex } from '../../../invariants/ledger/pieces.js';
import type { Flow } from '../diagnosis/flow.js';
import { NO_ID } from '../diagnosis/resend.js';
import type { FlowAnalysis } from '../flow-analysis.js';
import type { Flows } from '../flows.js';
import { MISSED } from '../inferred-steps.js';
import type { Vantage } from '../report.js';
import { DEFAULT_MSS, openingOf, segmentBytes, TIMESTAMP_BYTES } from './handshake.js';
import { HeldAcks } from './held-acks.js';
import type { Peer } from './peer.js';
import type { Sighting } from './sighting.js';
import { answerUs, vantageOf } from './vantage.js';

const TCP_HEADER_BYTES = 20;
const MOST_OPTION_BYTES = 40;
const BLOCK_BYTES = 8;
/** No window is larger (RFC 7323, 2.3), so a sequence number further off is not from the flight. */
const MOST_WINDOW_BYTES = 2 ** 30;
const MOST_SCALE = 14;
/** With no round trip to go by, a gap that fills within this is taken for reordering. */
const LEAST_FULL_RTT_US = 3 * MILLISECOND_US;
const BROKEN_BLOCKS =
  'its SACK blocks do not fit its sequence numbers, as behind a firewall that rewrites only those, so the sender could not use them';

type Filled<Event> = { -readonly [Key in keyof Event]: Event[Key] };

// One of each is filled again for every packet.
const SEND: Filled<SendEvent> = {
  type: 'send',
  timeUs: 0,
  frame: 0,
  id: 0,
  seq: 0,
  length: 0,
  tsval: undefined,
};
const ACK: Filled<AckEvent> = {
  type: 'ack',
  timeUs: 0,
  frame: 0,
  ack: 0,
  window: 0,
  sack: NO_BLOCKS,
  length: 0,
  tsval: undefined,
  tsecr: undefined,
  options: undefined,
};
const DEPARTURE = { ipId: NO_ID, passedUs: 0, isOfBurst: false, followsLoss: false };
const PASSAGE = { timeUs: 0, followsLoss: undefined as boolean | undefined };
const NOTHING: readonly never[] = [];

function flagsOf(flags: number): PacketOptions | undefined {
  const { syn, fin, ece } = TCP_FLAGS;
  if ((flags & (syn | fin | ece)) === 0) return undefined;
  return { syn: (flags & syn) !== 0, fin: (flags & fin) !== 0, ece: (flags & (ece | syn)) === ece };
}

/** Turns the packets of one direction of a connection into the events of a trace, with relative sequence numbers. */
export class TcpFlow {
  readonly analysis: FlowAnalysis;
  private readonly flow: Flow;
  /** The sequence number on the wire of the flow's first byte. */
  private readonly firstSeq: number;
  private readonly firstTsval: number | undefined;
  private readonly isFirstCut: boolean;
  private sends = 0;
  private heldAcks: HeldAcks | undefined = undefined;
  /** Where the handshake does not give the window scale: the least that fits the flights so far. */
  private guessedScale: number | undefined = undefined;
  private hasBrokenBlocks = false;
  private isFinAcked = false;

  /** `header` is the first packet with data. */
  constructor(
    private readonly sender: Peer,
    private readonly receiver: Peer,
    header: TcpHeader,
    { timeUs, frame }: { readonly timeUs: number; readonly frame: number },
    vlans: readonly number[] | undefined,
    private readonly flows: Flows,
  ) {
    this.firstTsval = header.hasTimestamps ? header.tsval : undefined;
    this.isFirstCut = header.optionsCut;
    const isAckNear = receiver.ack !== ABSENT && Math.abs(seqDiff(header.seq, receiver.ack)) < 2 ** 24;
    this.firstSeq = (sender.isn !== ABSENT ? sender.isn + 1 : isAckNear ? receiver.ack : header.seq) | 0;
    const knowsOptions = sender.hasOffer && receiver.hasOffer;
    const mss = segmentBytes(sender, receiver, header.hasTimestamps);
    if (receiver.scaleWith(sender) === undefined) this.guessedScale = 0;
    const open: OpenEvent = {
      type: 'open',
      timeUs,
      frame,
      seq: 1,
      mss,
      window: receiver.packets > 0 ? this.windowBytes(mss) : MOST_WINDOW_BYTES,
      sack: receiver.sackPermitted && (sender.sackPermitted || !sender.hasOffer),
      timestamps: header.hasTimestamps,
      knows: NOTHING,
    };
    this.analysis = flows.open(open, { sender: sender.name, receiver: receiver.name, vlans }, 'capture');
    const { diagnosis } = this.analysis;
    this.flow = diagnosis.flow;
    this.flow.firstSeq = this.firstSeq;
    this.flow.hasAcks = isAckNear;
    this.flow.knowsOptions = knowsOptions;
    if (!knowsOptions) this.flow.fullBytes = Math.min(mss, DEFAULT_MSS);
    this.locate();
    this.takeHandshake(timeUs);
    if (header.flags & TCP_FLAGS.syn) this.analysis.cannotJudge('data came with the SYN (Fast Open)');
    else if (!knowsOptions) this.analysis.cannotJudge('the handshake was not captured in full');
  }

  get vantage(): Vantage {
    return vantageOf(this.sender, this.receiver, this.flow.roundTrips.minUs);
  }

  get hasResends(): boolean {
    return this.flow.resends.all.length > 0;
  }

  get isRemote(): boolean {
    return this.flow.isRemote;
  }

  get sighting(): Sighting {
    const { ledger, roundTrips } = this.flow;
    return {
      names: this.analysis.names,
      seq: this.firstSeq >>> 0,
      bytes: ledger.max,
      receiverIsn: this.receiver.isn,
      tsvals: this.firstTsval === undefined ? undefined : [this.firstTsval, this.sender.tsval],
      hasCutOptions: this.isFirstCut,
      hasResends: this.hasResends,
      vantage: this.vantage,
      toReceiverUs: Math.min(answerUs(this.receiver), roundTrips.minUs),
      hopLimit: this.sender.hopLimit,
    };
  }

  /**
   * Whether a packet holds only data that was seen in other cuts: a host that offloads segmentation shows a segment whole
   * on one interface, and split on the next. Call it before the sender's end has heard the packet.
   */
  isRecut(header: TcpHeader, ipId: number, isElsewhere: boolean, timeUs: number): boolean {
    const { ledger } = this.flow;
    const left = this.offsetOf(header.seq);
    const right = left + header.length;
    if (right > ledger.max || this.analysis.diagnosis.gaps?.lacksAny(left, right)) return false;
    if (!isElsewhere && Math.max(header.length, this.sender.largestBytes) <= ledger.mss) return false;
    if (header.hasTimestamps && seqAfter(header.tsval, this.sender.tsval)) return false;
    const isNewer = this.sender.isNewId(ipId);
    if (isNewer || (isElsewhere && left >= ledger.una)) return !isNewer;
    const piece = right > ledger.una ? ledger.pieces[pieceIndex(ledger, left)] : undefined;
    if (piece === undefined) return isElsewhere;
    const isOfTick = !header.hasTimestamps || (header.tsval | 0) === piece.firstTsval;
    const isUncalledFor = isNewer === false || (ledger.sackedBytes === 0 && ledger.dupAcks === 0);
    return isOfTick && isUncalledFor && timeUs - piece.firstSentAtUs < MILLISECOND_US;
  }

  onData(header: TcpHeader, timeUs: number, frame: number): void {
    const { analysis, sender, receiver, flow } = this;
    const { length, hasTimestamps } = header;
    const seq = header.flags & TCP_FLAGS.syn ? seqAdd(header.seq, 1) : header.seq;
    const tsval = header.tsval | 0;
    // It echoes a packet that the capture lacks, and which may have opened the window.
    if (
      hasTimestamps &&
      receiver.tsval !== ABSENT &&
      header.tsecr !== 0 &&
      seqAfter(header.tsecr, receiver.tsval)
    )
      analysis.cannotJudge(MISSED);
    const left = this.offsetOf(seq);
    if (!flow.knowsOptions) this.learnSizes(left, length);
    const sentUs =
      this.heldAcks?.releaseFor(timeUs, hasTimestamps ? header : undefined, left + length) ?? timeUs;
    this.reveal(left, header, sentUs);
    DEPARTURE.ipId = sender.countingId;
    DEPARTURE.passedUs = timeUs;
    DEPARTURE.isOfBurst = this.heldAcks?.isOfBurst ?? false;
    DEPARTURE.followsLoss = flow.isRemote && sender.followsLoss === true;
    SEND.timeUs = sentUs;
    SEND.frame = frame;
    SEND.id = ++this.sends;
    SEND.seq = (left + 1) | 0;
    SEND.length = length;
    SEND.tsval = hasTimestamps ? tsval : undefined;
    analysis.onSend(SEND, left, DEPARTURE);
    const { retransmissions } = analysis.diagnosis;
    if (retransmissions.isBatchDue && !this.flows.awaitsReceiver)
      retransmissions.takeBatch(this.vantage, sentUs);
  }

  /** A packet from the sender with no data of its own. */
  onEmpty(header: TcpHeader, timeUs: number, isKeepAlive: boolean): void {
    if (isKeepAlive || header.flags & (TCP_FLAGS.syn | TCP_FLAGS.fin))
      this.analysis.diagnosis.fates.excusedAcks++;
    // Its sequence number shows how much has been sent. One more is a FIN, which may not have been captured.
    const left = this.offsetOf(header.seq);
    if (left > this.flow.ledger.max + 1) this.reveal(left, header, timeUs);
  }

  onAck(header: TcpHeader, timeUs: number, frame: number): void {
    const { analysis, sender, receiver, flow } = this;
    const { hasTimestamps } = header;
    const { ledger } = flow;
    // A trace knows no FIN, so its ACK is that of the last byte. The first is marked as no duplicate.
    const isOfFin = header.ack === sender.finEnd;
    const isFirstOfFin = isOfFin && !this.isFinAcked;
    this.isFinAcked ||= isOfFin;
    const upTo = this.offsetOf(header.ack) - (isOfFin ? 1 : 0);
    const window = this.windowBytes(ledger.mss);
    // The peer's own transfer says nothing new of this one.
    if (
      header.length > 0 &&
      upTo === ledger.una &&
      upTo === ledger.max &&
      window === ledger.lastWindow &&
      header.sack === NO_BLOCKS &&
      flow.hasAcks
    )
      return;
    if (header.optionsCut) {
      flow.hasCutOptions = true;
      analysis.cannotJudge('the snap length cut TCP options');
    }
    if (!flow.knowsOptions) this.locate();
    if (upTo > Math.max(ledger.max + 1, ledger.probeEnd) && header.sack === NO_BLOCKS)
      this.reveal(upTo, undefined, timeUs);
    ACK.timeUs = timeUs;
    ACK.frame = frame;
    ACK.ack = (upTo + 1) | 0;
    ACK.window = window;
    ACK.sack = header.sack === NO_BLOCKS ? NO_BLOCKS : this.blocksOf(header);
    ACK.length = header.length;
    ACK.tsval = hasTimestamps ? header.tsval | 0 : undefined;
    ACK.tsecr = hasTimestamps ? header.tsecr | 0 : undefined;
    ACK.options = flagsOf(isFirstOfFin ? header.flags | TCP_FLAGS.fin : header.flags);
    if (this.heldAcks) this.heldAcks.hold(ACK, receiver.followsLoss);
    else {
      PASSAGE.timeUs = timeUs;
      PASSAGE.followsLoss = receiver.followsLoss;
      analysis.onAck(ACK, PASSAGE);
    }
  }

  onIcmp({ kind, roomBytes, seq }: IcmpError, timeUs: number, frame: number): void {
    const { ledger } = this.flow;
    const offset = this.offsetOf(seq);
    // A sender heeds only those that quote outstanding data (RFC 5927, 4.1).
    if (offset < ledger.una || offset >= ledger.max) return;
    const optionBytes = ledger.timestamps ? TIMESTAMP_BYTES : 0;
    const mostBytes =
      kind === 'too-big' ? Math.max(roomBytes - TCP_HEADER_BYTES - optionBytes, 0) : undefined;
    this.analysis.onIcmp({ offset, timeUs, frame, mostBytes });
    this.analysis.note(
      mostBytes === undefined
        ? 'ICMP errors said that the receiver was unreachable'
        : `an ICMP error said that its packets were too big for the path${mostBytes ? `, which takes ${mostBytes} bytes of data` : ''}`,
    );
  }

  /** The connection's last packet came at `lastUs`. */
  finish(lastUs: number): void {
    this.heldAcks?.releaseAll(Number.POSITIVE_INFINITY);
    this.analysis.lastUs = lastUs;
    if (this.guessedScale !== undefined && this.analysis.diagnosis.time.waits.totals.receiver > 0)
      this.analysis.note(`the window scale was not captured; the least that fits is ${this.guessedScale}`);
  }

  /** A long gap in the capture can leave the numbers so far ahead that they seem to lie behind. */
  private offsetOf(seq: number): number {
    const { max } = this.flow.ledger;
    const distance = seqDiff(seq, this.firstSeq + max);
    return max + (distance < -MOST_WINDOW_BYTES ? distance >>> 0 : distance);
  }

  /** Learns that the data up to `right` was sent, from the sender's `header` or from an ACK. */
  private reveal(right: number, header: TcpHeader | undefined, timeUs: number): void {
    const { ledger } = this.flow;
    if (right <= Math.max(ledger.max, ledger.probeEnd)) return;
    const tsval = header?.hasTimestamps ? header.tsval | 0 : undefined;
    const { diagnosis } = this.analysis;
    // More than a window cannot have been lost on the way: the capture stopped for a while.
    const windowBytes = this.guessedScale === undefined ? ledger.edge - ledger.una : MOST_WINDOW_BYTES / 64;
    const isLong = right - ledger.max > 2 * Math.max(windowBytes, 2 ** 16);
    if (isLong) this.heldAcks?.releaseAll(timeUs);
    diagnosis.onGap(right, timeUs, tsval, header ? this.sender.countingId : NO_ID);
    if (isLong) diagnosis.skipTo(right, timeUs);
  }

  private blocksOf({ sack, optionBytes }: TcpHeader): readonly Range[] {
    const { flow, firstSeq } = this;
    const { max } = flow.ledger;
    // The header's blocks are this packet's own, so they are made relative where they are.
    for (const block of sack as [number, number][]) {
      const distance = seqDiff(block[1], firstSeq + max);
      if (Math.abs(distance) > MOST_WINDOW_BYTES / 64 + (max - flow.ledger.una)) this.hasBrokenBlocks = true;
      block[0] = (block[0] - firstSeq + 1) | 0;
      block[1] = (block[1] - firstSeq + 1) | 0;
    }
    if (flow.ledger.sack === this.hasBrokenBlocks) flow.hasSack = !this.hasBrokenBlocks;
    if (sack.length + Math.floor((MOST_OPTION_BYTES - optionBytes) / BLOCK_BYTES) < 3)
      flow.hasFewBlocks = true;
    if (!this.hasBrokenBlocks) return sack;
    this.analysis.note(BROKEN_BLOCKS);
    this.analysis.cannotJudge('a middlebox broke its SACK blocks');
    return NO_BLOCKS;
  }

  private windowBytes(mss: number): number {
    const { receiver, guessedScale } = this;
    if (guessedScale === undefined) return receiver.windowBytes;
    let scale = guessedScale;
    // Any scale explains a flight of a segment or two.
    if (this.sends === 0 || !this.flow.hasAcks)
      while (receiver.window > 0 && receiver.window << scale < 4 * mss && scale < MOST_SCALE) scale++;
    this.guessedScale = scale;
    return receiver.window << scale;
  }

  /** What a handshake would have told: the size of a full segment, and the window scale. */
  private learnSizes(left: number, length: number): void {
    const { flow } = this;
    const { ledger } = flow;
    if (length > flow.fullBytes && length <= ledger.mss) flow.fullBytes = length;
    else if (length > ledger.mss) flow.fullBytes = ledger.mss;
    if (this.guessedScale === undefined || !flow.hasAcks || left > ledger.max || this.heldAcks) return;
    while (
      left + length - ledger.una > ledger.currentWindow &&
      ledger.currentWindow > 0 &&
      this.guessedScale < MOST_SCALE
    ) {
      this.guessedScale++;
      ledger.currentWindow *= 2;
      ledger.lastWindow = ledger.currentWindow;
    }
  }

  /** Works out how far the sender is. Without a handshake that shows only with time. */
  private locate(): void {
    const { flow, vantage } = this;
    const toSenderUs = answerUs(this.sender);
    const isRemote = vantage === 'receiver' || vantage === 'between';
    flow.isRemote ||= isRemote;
    flow.isBlind = isRemote && !Number.isFinite(toSenderUs);
    const isTimed = isRemote && !flow.isBlind;
    this.analysis.diagnosis.toSenderUs = isTimed ? toSenderUs : vantage === 'sender' ? 0 : LEAST_FULL_RTT_US;
    if (isTimed) this.heldAcks ??= new HeldAcks(this.analysis);
    if (this.heldAcks && !flow.isBlind)
      this.heldAcks.toSenderUs = Number.isFinite(toSenderUs) ? toSenderUs : 0;
    if (this.heldAcks && this.guessedScale !== undefined) this.guessedScale = MOST_SCALE;
  }

  private takeHandshake(timeUs: number): void {
    const { sender, receiver, analysis } = this;
    if (Number.isFinite(receiver.handshakeUs))
      this.flow.roundTrips.sampleHandshake(receiver.handshakeUs, this.heldAcks?.toSenderUs ?? 0);
    if (sender.syns + receiver.syns === 0) return;
    analysis.repeatedSyns = Math.max(sender.syns, receiver.syns) - 1;
    analysis.diagnosis.time.open(openingOf(sender, receiver, this.heldAcks?.toSenderUs ?? 0, timeUs));
  }
}
