import { dsackOf } from '../../../../spec/packet.js';
import type { AckEvent } from '../../../../spec/trace.js';
import { hasSameBlocks, plainWindowOf, repeats } from './ack-log.js';
import { weighCover } from './cover.js';
import type { FlowState } from './flow-state.js';
import type { Resend } from './resend.js';
import type { Original } from './sent-data.js';
import { takeDsack } from './take-dsack.js';
import { extendBack } from './take-send.js';

/** A late duplicate is waited for until this many flights, and some segments more, have been acknowledged. */
const PATIENCE_FLIGHTS = 4;
const PATIENCE_SEGMENTS = 64;

/** Gathers what each ACK says about the retransmissions before it. */
export class AckTaker {
  private event!: AckEvent;
  /** The last ACK that was not overtaken. */
  private latest: AckEvent | undefined = undefined;
  /** What the last advance covered, beyond its first segment, in the order of sending. */
  private jumped: Resend[] = [];
  /** The order of the retransmission whose timestamp that advance echoed, or 0. */
  private echoedOrder = 0;
  private hasConvicted = false;
  /** The order of the latest original that is acknowledged, and of the latest that is SACKed. */
  private ackedOrder = 0;
  private sackedOrder = 0;
  private answered: Resend | undefined = undefined;
  /** The last retransmission that was taken for needed only because no DSACK answered it. */
  private unreported: Resend | undefined = undefined;
  /** The longest wait for a cumulative ACK among the resent data that this ACK covers. */
  waitedUs = 0;

  constructor(private readonly flow: FlowState) {}

  take(event: AckEvent): void {
    const { flow } = this;
    const claimed = flow.positionOf(event.ack);
    if (claimed < flow.acked && !flow.hasAcks) extendBack(flow, claimed);
    if (claimed > flow.sentMax && claimed === flow.probeEnd) flow.sentMax = claimed;
    const position = Math.min(claimed, flow.sentMax);
    const before = flow.acked;
    if (position < before) {
      flow.hasOvertakenAcks = true;
      flow.log.onOvertaken(position, event, flow.excusedAcks);
    }
    this.event = event;
    this.waitedUs = 0;
    if (position > before) this.advance(position);
    const isDsack = event.sack.length > 0 && this.takeBlocks();
    if (claimed === before && this.isBare()) this.takeDuplicate(isDsack);
    else if (claimed === before && !isDsack) this.takeClosed();
    if (position >= before) {
      this.latest = event;
      flow.window = event.window;
      flow.lastBlocks = isDsack ? event.sack.slice(1) : event.sack;
    }
    // Without SACK, each duplicate ACK that no needless copy explains stands for one more arrival.
    const counted =
      flow.seesBlocks || flow.duplicateAcks === 0
        ? 0
        : Math.max(flow.duplicateAcks - flow.surplus.expectedDuplicates, 0);
    flow.arrivedOrder = Math.max(this.ackedOrder, this.sackedOrder);
    flow.reachedOrder = Math.min(
      Math.max(flow.arrivedOrder, this.answered?.order ?? 0) + counted,
      flow.order,
    );
    flow.answered = this.answered;
    flow.windowEdge = Math.max(flow.windowEdge, position + event.window);
    flow.lastAckUs = event.timeUs;
    flow.hasAcks = true;
    if (!flow.surplus.isIdle) this.count();
  }

  private isBare(): boolean {
    const { length, options, window } = this.event;
    return length === 0 && !options?.syn && !options?.fin && window === this.flow.window && window > 0;
  }

  private advance(position: number): void {
    const { flow, event } = this;
    const { sent } = flow;
    let segments = 0;
    let newest: Original | undefined;
    let isClean = true;
    if (this.jumped.length > 0) this.jumped = [];
    this.echoedOrder = 0;
    this.hasConvicted = false;
    if (flow.dsacks === 0 && this.ackedOrder < flow.resendOrder)
      flow.log.onAdvance({
        position: flow.acked,
        order: flow.order,
        timeUs: event.timeUs,
        frame: event.frame,
        to: position,
        plainWindow: plainWindowOf(this.latest),
      });
    const { oldest } = sent;
    if (this.answered && oldest && !oldest.resends && oldest.order < this.answered.order) this.dropCredit();
    for (let original = oldest; original && original.left < position; original = sent.oldest) {
      if (original.resends) {
        isClean = false;
        this.waitedUs = Math.max(this.waitedUs, event.timeUs - original.timeUs);
        for (const resend of original.resends) if (resend.right <= position) this.cover(resend, true);
      } else if (original.sackedRun === 0) newest = original;
      if (original.right > position) {
        flow.isUncountable = true;
        break;
      }
      if (original.order > this.ackedOrder) this.ackedOrder = original.order;
      if (original.isUnseen && !original.resends && original.order > 0)
        flow.missedBytes += original.right - original.left;
      if (segments++ > 0 && !flow.seesBlocks) flow.log.onJumped(original);
      sent.dropOldest();
    }
    if (newest) this.time(newest, isClean);
    if (newest && this.unreported) this.onLateArrival(newest.order);
    if (newest && isClean && flow.duplicateAcks === 0 && event.sack.length === 0)
      flow.pairing.onAck(segments, newest, sent.oldest, event.timeUs, flow.roundTrip.knownUs);
    if (this.jumped.length > 1) this.jumped.sort((a, b) => a.order - b.order);
    if (!flow.seesBlocks) flow.surplus.onAdvance(segments, isClean);
    flow.acked = position;
    flow.duplicateAcks = 0;
    flow.lastAdvanceUs = event.timeUs;
  }

  private time(original: Original, isClean: boolean): void {
    if (!original.isUnseen && original.order > this.flow.untimedOrder)
      this.flow.roundTrip.sample(this.event.timeUs - original.timeUs, isClean);
  }

  private cover(resend: Resend, isCumulative: boolean): void {
    if (resend.coverFrame !== undefined) return;
    const { flow } = this;
    const isAtEdge = isCumulative && resend.left <= flow.acked;
    const answered = weighCover(flow, resend, this.event, isAtEdge);
    if (answered === 'earlier') {
      flow.surplus.onProven(resend);
      this.dropCredit();
      this.onLateArrival(resend.previous?.order ?? 0);
      return;
    }
    if (resend.isEchoed) this.echoedOrder = resend.order;
    if (resend.lack === 'no-dsack') this.unreported = resend;
    if (isCumulative && !isAtEdge) this.jumped.push(resend);
    if (answered === 'resend' && resend.order > (this.answered?.order ?? 0)) this.answered = resend;
  }

  /** Originals are still arriving, so what was credited to retransmissions may have been theirs. */
  private dropCredit(): void {
    this.flow.reachedOrder = this.flow.arrivedOrder;
    this.answered = undefined;
  }

  /** While what was sent before a retransmission still arrives, no ACK was that retransmission's. */
  private onLateArrival(order: number): void {
    if (this.unreported && order < this.unreported.order) this.unreported.lack = undefined;
    this.unreported = undefined;
  }

  /** Returns whether the first block is a DSACK. */
  private takeBlocks(): boolean {
    const { flow, event } = this;
    const dsack = dsackOf(event);
    for (const block of event.sack) {
      const left = flow.positionOf(block[0]);
      const right = flow.positionOf(block[1]);
      if (left >= right || right > flow.sentMax + 1) continue;
      flow.hasSack = true;
      if (block === dsack) takeDsack(flow, left, Math.min(right, flow.sentMax), event.frame);
      else flow.sent.sack(left, right, this.takeSacked);
    }
    return dsack !== undefined;
  }

  private readonly takeSacked = (original: Original, left: number, right: number): void => {
    if (original.order > this.sackedOrder) this.sackedOrder = original.order;
    if (!original.resends && original.sackedRun > 0) this.time(original, true);
    for (const resend of original.resends ?? [])
      if (resend.left >= left && resend.right <= right) this.cover(resend, false);
  };

  /** A closed window that is told again, with nothing outstanding and no probe, answers a late copy. */
  private takeClosed(): void {
    const { flow, event } = this;
    const isRepeat = event.window === 0 && flow.window === 0 && event.length === 0;
    if (isRepeat && flow.acked === flow.sentMax && flow.excusedAcks === 0)
      flow.surplus.doubtSentByUs = event.timeUs;
  }

  private takeDuplicate(isDsack: boolean): void {
    const { flow, event } = this;
    if (!flow.hasAcks) return;
    if (flow.excusedAcks > 0 && event.sack.length === 0 && flow.acked === flow.sentMax) {
      flow.excusedAcks--;
      return;
    }
    flow.duplicateAcks++;
    // One miscounted ACK can convict any suspect, so the margin is wider than for a single timing.
    const causeSentByUs = event.timeUs - flow.roundTrip.floorUs / 2;
    if (flow.isUncountable) return;
    if (flow.dsacks === 0 && this.latest && repeats(event, this.latest))
      flow.log.onDuplicate(
        { position: flow.acked, order: flow.order, timeUs: event.timeUs, frame: event.frame },
        flow.excusedAcks,
      );
    if (flow.hasOvertakenAcks) return;
    const mayBeSurplus = !flow.seesBlocks || hasSameBlocks(event, flow.lastBlocks);
    if (!isDsack && mayBeSurplus) flow.surplus.onDuplicate(flow.acked, causeSentByUs, event.frame);
    // After a silence it may answer any copy that is late.
    if (event.timeUs - flow.lastAckUs > 2 * flow.roundTrip.smoothedUs) this.jumped = [];
    if (this.jumped.length > 0 || this.hasConvicted) this.convictJumped(causeSentByUs);
  }

  /**
   * The duplicates since the last advance answer packets sent after the one that caused it. If too few
   * followed a retransmission, the advance that covered it came before it.
   */
  private convictJumped(causeSentByUs: number): void {
    const { flow, jumped } = this;
    const latestCause = flow.lastOrderSentBy(causeSentByUs) - flow.duplicateAcks + flow.excusedAcks;
    // Not even the copy that drew the advance fits, so some of the duplicates answer late originals.
    if (this.hasConvicted && latestCause < this.echoedOrder) flow.surplus.isContradicted = true;
    for (let last = jumped.at(-1); last && last.order > latestCause; last = jumped.at(-1)) {
      if (last.proof === undefined) flow.prove(last, 'surplus-acks', this.event.frame);
      this.hasConvicted = true;
      jumped.pop();
    }
  }

  private count(): void {
    const { sent, surplus, reachedOrder, excusedAcks, seesBlocks } = this.flow;
    const outOfOrder = seesBlocks ? 0 : Math.max(sent.countSentBy(surplus.causeSentByUs) - 1, 0);
    surplus.settle(outOfOrder + excusedAcks);
    surplus.stopExpecting(Math.max(this.ackedOrder, this.answered?.order ?? 0));
    surplus.expire(reachedOrder - PATIENCE_FLIGHTS * sent.outstanding - PATIENCE_SEGMENTS);
  }
}
