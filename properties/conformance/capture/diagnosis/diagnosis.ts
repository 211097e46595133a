import { BASE_LAWS } from '../../../../spec/laws.js';
import { covers } from '../../../../spec/ranges.js';
import type { AckEvent, OpenEvent, SendEvent } from '../../../../spec/trace.js';
import { SECOND_US } from '../../../../spec/units.js';
import type { Piece } from '../../../invariants/ledger/ledger.js';
import { dropAcknowledged, offsetOf, pieceIndex } from '../../../invariants/ledger/pieces.js';
import { addSegment, beginStep, recordSend } from '../../../invariants/ledger/record.js';
import { dropScoreboard, recordAck } from '../../../invariants/ledger/record-ack.js';
import type { Recording } from '../recorder.js';
import type { FlowReport, Retransmission, Vantage } from '../report.js';
import type { Arrivals } from './arrivals.js';
import { Episodes } from './episodes.js';
import { Fates, type Passage } from './fates.js';
import { Flow } from './flow.js';
import { Gaps } from './gaps.js';
import { compareDeparture, NO_ID, Resend } from './resend.js';
import { Retransmissions } from './retransmissions.js';
import { TimeSplit, type Timing } from './time-split.js';
import { triggerOf } from './trigger.js';

/** Beyond these, the oldest unacknowledged data is forgotten. */
const MOST_OUTSTANDING = 2 ** 19;
const MOST_OUTSTANDING_WITHOUT_ACKS = 2 ** 10;
/** An offloaded segment counts as no more packets than this. */
const MOST_PACKETS = 64;

/** What a capture knows of a data packet beyond the event. */
export interface Departure {
  readonly ipId: number;
  /** When it passed the capture's place, if the event's time leaves out the queues that it met on its way there. */
  readonly passedUs?: number;
  /** It left the sender together with the packet before it. */
  readonly isOfBurst: boolean;
  /** The sender sent a packet just before it that the capture lacks, as its IP identifications tell. */
  readonly followsLoss: boolean;
}

/** For a packet of which only the event is known. */
export const PLAIN_DEPARTURE: Departure = { ipId: NO_ID, isOfBurst: false, followsLoss: false };

/** An ICMP error about one of the flow's packets. */
export interface Refusal {
  readonly offset: number;
  readonly timeUs: number;
  readonly frame: number;
  /** For a packet that was too big, the most data that fits. */
  readonly mostBytes: number | undefined;
}

/** The part of a flow's report that comes from its sends and ACKs alone. */
export type Findings = Pick<
  FlowReport,
  'segments' | 'bytes' | 'minRttUs' | 'rttUs' | 'mostFlightBytes' | 'episodes'
> & {
  readonly timing: Timing;
  readonly ackedBytes: number;
  readonly retransmissions: Retransmission[];
};

/** Keeps a flow's ledger, and infers from it why each retransmission was sent, whether it was needed, and where the time went. */
export class Diagnosis {
  readonly flow: Flow;
  readonly fates: Fates;
  readonly time: TimeSplit;
  readonly retransmissions: Retransmissions;
  private readonly episodes: Episodes;
  gaps: Gaps | undefined = undefined;
  /** Ground truth, where there is any. */
  arrivals: Arrivals | undefined = undefined;
  /** The round trip between the capture's place and the sender. */
  toSenderUs = 0;
  private refusal: Refusal | undefined = undefined;
  private sends = 0;
  /** Packets were lost on the way here before the latest retransmission, and what looks new may repair them. */
  private owesLostData = false;

  constructor(
    open: OpenEvent,
    readonly recording: Recording | undefined,
  ) {
    this.flow = new Flow(open);
    this.fates = new Fates(this.flow);
    this.retransmissions = new Retransmissions(this.flow, this.fates);
    this.episodes = new Episodes(this.flow);
    this.time = new TimeSplit(this.flow);
  }

  /** `left` is the event's offset. Returns the retransmission that it is, if it is one. */
  onSend(event: SendEvent, left: number, departure: Departure): Resend | undefined {
    const { ledger } = this.flow;
    const { timeUs, length, frame = event.id } = event;
    this.sends++;
    if (left < ledger.max) return this.onOldData(event, left, departure);
    if (left > ledger.max && left > ledger.probeEnd) this.onGap(left, timeUs, event.tsval, departure.ipId);
    this.time.beforeSend(timeUs, frame, departure.isOfBurst, departure.followsLoss || this.owesLostData);
    this.owesLostData = false;
    // A probe of a closed window counts as sent only once it is accepted.
    if (ledger.currentWindow === 0 && length === 1 && left === ledger.una) {
      ledger.probeEnd = left + 1;
      this.fates.excusedAcks++;
      return undefined;
    }
    this.addOriginal(left + length, timeUs, event.tsval);
    this.time.afterSend(timeUs, length);
    this.episodes.onNewData(timeUs, length);
    this.arrivals?.onSend(event.id, undefined);
    this.recording?.onSend(this.flow, timeUs, frame, left, length, this.time.waits.totals);
    return undefined;
  }

  /** Learns that data up to `right` was sent, though the capture did not show it. */
  onGap(right: number, timeUs: number, tsval: number | undefined, ipId: number): void {
    const { ledger } = this.flow;
    this.gaps ??= new Gaps();
    this.gaps.add(ledger.max, { right, timeUs, tsval, ipId });
    this.flow.isUncountable = true;
    addSegment(ledger, right, timeUs, undefined);
    // It gives no sample of the round trip.
    (ledger.pieces.at(-1) as Piece).copies = 2;
  }

  /** The capture shows nothing of how the flow came to `offset` by `timeUs`. */
  skipTo(offset: number, timeUs: number): void {
    this.forgetUpTo(offset);
    this.time.skipTo(timeUs);
  }

  /** Takes the data below `offset` for acknowledged, where the capture will not show that. */
  private forgetUpTo(offset: number): void {
    const { ledger } = this.flow;
    ledger.una = offset;
    if (ledger.sackedBytes > 0) dropScoreboard(ledger);
    dropAcknowledged(ledger);
  }

  onAck(event: AckEvent, passage: Passage): void {
    const { flow } = this;
    const { ledger, step } = flow;
    const { timeUs, frame = 0 } = event;
    const { overtakerAtUs } = ledger;
    if (!flow.hasAcks) this.extendBack(offsetOf(ledger, event.ack));
    beginStep(ledger, step, 'ack', timeUs, frame);
    recordAck(ledger, step, event, BASE_LAWS);
    if (step.ack === null) return;
    if (step.reportsOriginal && !step.acksRetransmission && this.isSample(overtakerAtUs))
      flow.roundTrips.sample(timeUs - ledger.overtakerAtUs, timeUs - passage.timeUs);
    this.fates.onAck(event, passage);
    this.episodes.onAck(timeUs);
    flow.hasAcks = true;
    flow.lastAckFrame = frame;
    if (step.ackedBytes > 0) flow.lastAdvanceUs = timeUs;
    if (event.options?.ece) this.time.rounds.hasCongestion = true;
    this.time.onAck(timeUs, frame, event.length > 0, this.episodes.index);
    this.recording?.onAck(flow, event);
  }

  /** An ICMP error says that the packet at `offset` was dropped; with `mostBytes`, for being larger than that. */
  onRefusal(refusal: Refusal): void {
    const last = this.refusal;
    // A flight that is too big draws an error for each packet, and the first tells where the losses begin.
    const isSameFlight =
      last?.mostBytes !== undefined &&
      last.mostBytes === refusal.mostBytes &&
      refusal.timeUs - last.timeUs < SECOND_US;
    if (!isSameFlight) this.refusal = refusal;
    if (refusal.mostBytes) this.flow.fullBytes = Math.min(this.flow.fullBytes, refusal.mostBytes);
  }

  /** The clock stepped, so what is outstanding cannot be timed. */
  onClockStep(): void {
    const { ledger, resends } = this.flow;
    this.fates.untimedOrder = resends.lastOrder;
    for (const piece of ledger.pieces) piece.copies = Math.max(piece.copies, 2);
  }

  /** `lastUs` is when the capture last showed the connection. */
  finish(vantage: Vantage, lastUs: number): Findings {
    const { flow, time } = this;
    const { ledger, resends, roundTrips } = flow;
    const retransmissions = resends.count === 0 ? [] : this.retransmissions.finish(vantage, this.arrivals);
    const timing = time.finish(lastUs);
    if (this.recording) this.recording.setbacks = timing.setbacks;
    const lostUs: number[] = [];
    for (const each of timing.setbacks)
      if (each.episode >= 0) lostUs[each.episode] = (lostUs[each.episode] ?? 0) + each.lostUs;
    return {
      timing,
      segments: this.sends,
      bytes: ledger.max,
      ackedBytes: flow.hasAcks ? Math.max(ledger.una, 0) : 0,
      minRttUs: Number.isFinite(roundTrips.minUs) ? roundTrips.minUs : null,
      rttUs: flow.isBlind ? null : roundTrips.summary(),
      mostFlightBytes: time.rounds.mostFlightBytes,
      retransmissions,
      episodes: this.episodes.report(retransmissions, lostUs, vantage === 'sender'),
    };
  }

  /** Whether the latest ACK reports something that left after all that was reported before, and left only once. */
  private isSample(overtakerAtUs: number): boolean {
    const { ledger, step, resends } = this.flow;
    const isCalm = step.before.sackedBytes === 0 && !resends.hasOpen;
    return (ledger.overtakerAtUs > overtakerAtUs || isCalm) && !resends.wasSentAt(ledger.overtakerAtUs);
  }

  private addOriginal(right: number, timeUs: number, tsval: number | undefined): void {
    const { flow } = this;
    const { ledger } = flow;
    const bytes = right - ledger.max;
    if (bytes > ledger.largestSegment) ledger.largestSegment = Math.min(bytes, ledger.mss);
    if (bytes > ledger.mss && !ledger.sack) {
      // Duplicate ACKs count the packets on the wire.
      if (flow.knowsOptions && bytes <= MOST_PACKETS * ledger.mss)
        while (right - ledger.max > ledger.mss) addSegment(ledger, ledger.max + ledger.mss, timeUs, tsval);
      else flow.isUncountable = true;
    } else if (bytes > ledger.mss) flow.isUncountable = true;
    addSegment(ledger, right, timeUs, tsval);
    ledger.sentAtUs = timeUs;
    if (
      ledger.pieces.length - ledger.head <=
      (flow.hasAcks ? MOST_OUTSTANDING : MOST_OUTSTANDING_WITHOUT_ACKS)
    )
      return;
    this.forgetUpTo((ledger.pieces[ledger.head] as Piece).right);
  }

  /** Learns that data from `left` on was outstanding when the capture began. */
  private extendBack(left: number): void {
    const { ledger } = this.flow;
    const [oldest] = ledger.pieces;
    if (left >= ledger.una || ledger.una > 0 || oldest === undefined) return;
    ledger.pieces.unshift({ ...oldest, left, right: ledger.una, firstTsval: undefined, copies: 2 });
    ledger.una = left;
    this.flow.isUncountable = true;
  }

  private onOldData(
    event: SendEvent,
    left: number,
    { ipId, passedUs, isOfBurst, followsLoss }: Departure,
  ): Resend | undefined {
    const { flow, episodes, time } = this;
    const { ledger, step, resends } = flow;
    const { timeUs, length } = event;
    if (!flow.hasAcks) this.extendBack(left);
    const resend = new Resend(event, left, ipId, ledger.max, passedUs ?? timeUs);
    const others = resends.within(left, resend.right);
    if (this.isLate(resend, others)) return undefined;
    this.link(resend, others[0]);
    if (flow.hasAcks && (resend.right <= ledger.una || covers(ledger.sacked, left, resend.right)))
      resend.prove('already-acked', flow.lastAckFrame);
    resend.trigger = triggerOf(flow, resend);
    resend.triggerFrame = flow.lastAckFrame;
    if (this.refusal) this.heed(this.refusal, resend);
    this.owesLostData ||= followsLoss;
    resends.add(resend);
    this.fates.onResend(resend);
    time.onResend(timeUs, length, episodes.next);
    time.beforeSend(timeUs, resend.frame, isOfBurst, false);
    beginStep(ledger, step, 'quiet', timeUs, resend.frame);
    recordSend(ledger, step, event);
    ledger.largestSegment = Math.min(ledger.largestSegment, ledger.mss);
    episodes.onResend(resend);
    time.afterSend(timeUs, Math.max(length, flow.fullBytes));
    this.arrivals?.onSend(event.id, resend);
    this.recording?.onResend(resend.frame, left);
    this.recording?.onSend(flow, timeUs, resend.frame, left, length, time.waits.totals);
    return resend;
  }

  /** Whether a packet with old data is no retransmission, but was overtaken on its way here. */
  private isLate(packet: Resend, others: readonly Resend[]): boolean {
    const { gaps, flow } = this;
    const laterPacket = gaps?.fill(packet.left, packet.right);
    const later = others[0] ?? laterPacket;
    packet.hasSeenCopy = laterPacket === undefined;
    if (later === undefined) return false;
    const departure = compareDeparture(packet, later);
    // With no stamps to go by, a gap that fills within a round trip was not filled by a retransmission.
    const rttUs = Math.max(flow.roundTrips.pathMinUs, this.toSenderUs);
    const isSoon =
      laterPacket !== undefined && this.toSenderUs > 0 && packet.timeUs - later.timeUs < 0.9 * rttUs;
    if (departure > 0 || (departure === 0 && !isSoon)) return false;
    if (gaps) gaps.latePackets++;
    if (others.length > 0) flow.resends.expectDsack();
    for (const other of others)
      if (packet.left <= other.left && packet.right >= other.right && compareDeparture(packet, other) < 0)
        other.hasLateCopy = true;
    return true;
  }

  private link(resend: Resend, previous: Resend | undefined): void {
    const { ledger, resends, roundTrips } = this.flow;
    const piece = resend.right > ledger.una ? ledger.pieces[pieceIndex(ledger, resend.left)] : undefined;
    if (previous) previous.next = resend;
    resend.previous = previous;
    resend.earlierOrder = previous?.order ?? resends.orderOf(piece?.segment ?? 0);
    resend.earlierUs = previous?.timeUs ?? piece?.firstSentAtUs ?? resend.timeUs;
    const earlier = previous ?? piece ?? resend;
    resend.earlierBytes = earlier.right - earlier.left;
    resend.earlierTsval = previous ? previous.tsval : piece?.firstTsval;
    resend.followsSilence = resend.timeUs - ledger.heardAtUs > 2 * roundTrips.pathSmoothedUs;
    resend.packets = Math.ceil((resend.right - resend.left) / ledger.mss);
  }

  /** What an ICMP error says of the copy before a retransmission. */
  private heed({ offset, timeUs, frame, mostBytes }: Refusal, resend: Resend): void {
    const { previous, earlierUs, left, right } = resend;
    if (earlierUs > timeUs) return;
    const wasTooBig = mostBytes !== undefined && resend.timeUs - timeUs < SECOND_US;
    if (wasTooBig) {
      resend.trigger = 'path-mtu';
      resend.triggerFrame = frame;
    } else if (left !== offset) return;
    // Packets before the one that it quotes may have passed.
    if (right <= offset || (previous !== undefined && previous.lack !== 'icmp')) return;
    resend.lack = 'icmp';
    resend.evidenceFrame ??= frame;
  }
}
