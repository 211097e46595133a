import { NO_BLOCKS } from '../../../../spec/packet.js';
import { seqAfter, seqBefore } from '../../../../spec/sequence.js';
import type { AckEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import { sackedEdge } from '../../../invariants/ledger/evidence.js';
import { offsetOf, pieceIndex } from '../../../invariants/ledger/pieces.js';
import { AckCount } from './ack-count.js';
import type { Flow } from './flow.js';
import type { Resend } from './resend.js';
import { LATEST_COPY_US, Surplus } from './surplus.js';

const DELAYED_ACK_US = 250 * MILLISECOND_US;
/** Linux's and Windows' usual delay. */
const SHORT_DELAY_US = 45 * MILLISECOND_US;
/** An ACK that fills a hole is not delayed, so it gets only this much slack. */
const PROMPT_ACK_US = 5 * MILLISECOND_US;
/** An answer that takes longer may as well be that of an original which was held up. */
const TURN_ROUND_TRIPS = 1.5;
const MOST_COPIES = 32;
/** A receiver merges no packets if it has sent so many ACKs, and none for more than two segments. */
const LEAST_PLAIN_ACKS = 10;
/** One or two needless copies may be lost themselves. */
const LEAST_UNANSWERED = 3;

/** What a capture knows of an ACK beyond the event. */
export interface Passage {
  /** When it passed the capture's place. */
  readonly timeUs: number;
  /** Whether the receiver sent a packet just before it that the capture lacks, as its IP identifications tell. */
  readonly followsLoss: boolean | undefined;
}

/** Infers from the ACKs which copies arrived. It follows how far, in the order of sending, packets have had their turn. */
export class Fates {
  /** The latest original that is reported, by its number in the ledger, and the end of the highest. */
  private segment = -1;
  private edge = 0;
  /** Some packet at least this late has arrived, by inference. */
  private reached = -1;
  /** Without SACK: the duplicates that stood for segments above the cumulative ACK. */
  private heldSegments = 0;
  /** The same, less those that needless copies may have drawn. */
  private surelyHeld = 0;
  /** The last ACK that was not overtaken. */
  private window: number;
  private blocks: AckEvent['sack'] = NO_BLOCKS;
  /** When an original was last reported that no later packet had overtaken. */
  private reportedUs = Number.NEGATIVE_INFINITY;
  private passedUs = Number.NEGATIVE_INFINITY;
  /** When a packet of the receiver's was last known to be lost. */
  private lossUs = Number.NEGATIVE_INFINITY;
  /** Those taken for needed because an ACK came in their turn, which the end of a stall can feign. */
  private guessed: Resend[] | undefined = undefined;
  /** Copies that are known to be needless, since the last ACK that can have answered one. */
  private unanswered = 0;
  /** ACKs of originals in order, with none lost before them: how many covered one or two segments, and whether any more. */
  private plainAcks = 0;
  private hasStretchAck = false;
  private count: AckCount | undefined = undefined;
  /** Answers that are due to packets without data, and will look like duplicates. */
  excusedAcks = 0;
  /** The clock stepped after this packet, so it and those before it cannot be timed. */
  untimedOrder = -1;
  surplus: Surplus | undefined = undefined;
  /** The times of ACKs that follow a lost one. */
  afterLosses: { readonly timeUs: number; readonly frame: number | undefined }[] = [];

  constructor(private readonly flow: Flow) {
    this.window = flow.open.window;
  }

  /** Whether the receiver's host may take a burst of packets as one, as GRO does. Its ACKs of originals show that. */
  get mayMerge(): boolean {
    return this.plainAcks < LEAST_PLAIN_ACKS || this.hasStretchAck;
  }

  onResend({ proof, packets }: Resend): void {
    if (proof) this.surelyHeld -= packets;
    this.count ??= new AckCount(this);
    this.surplus ??= new Surplus(this.flow);
  }

  /** Call it once the ledger has taken the ACK. */
  onAck(ack: AckEvent, passage: Passage): void {
    const { ledger, step, resends } = this.flow;
    if (step.dsack !== null) resends.takeDsack(step.dsack[0], Math.min(step.dsack[1], ledger.max), ack.frame);
    if (step.ackedBytes === 0 && offsetOf(ledger, ack.ack) < ledger.una) {
      this.surplus?.onOvertaken(ack);
      return;
    }
    const hasNews = step.ackedBytes > 0 || step.sackedBytes > 0;
    const segment = hasNews ? this.reportedSegment() : this.segment;
    const last = this.count && resends.all[resends.all.length - 1];
    if (last && passage.timeUs - last.timeUs < LATEST_COPY_US) {
      if (passage.followsLoss) this.afterLosses.push({ timeUs: passage.timeUs, frame: ack.frame });
    } else if (this.count && !resends.hasOpen) {
      this.conclude();
      this.count = undefined;
    }
    if (passage.followsLoss) this.lossUs = passage.timeUs;
    if (passage.followsLoss || step.dsack !== null || !hasNews) this.unanswered = 0;
    if (
      step.ackedBytes > 0 &&
      !step.acksRetransmission &&
      passage.followsLoss === false &&
      this.heldSegments === 0
    ) {
      if (step.ackedSegments > 2) this.hasStretchAck = true;
      else this.plainAcks++;
    }
    if (step.ackedBytes > 0) this.surplus?.onAdvance(ack, this.count !== undefined && resends.dsacks === 0);
    if (hasNews && this.count) this.takeNews(ack, passage, segment);
    else if (!hasNews) this.takeRepeat(ack, passage);
    if (segment > this.segment && step.reportsOriginal) this.reportedUs = passage.timeUs;
    this.window = ack.window;
    this.blocks = ack.sack;
    this.segment = segment;
    this.edge = sackedEdge(ledger);
    this.surelyHeld = Math.min(
      this.surelyHeld + ledger.duplicatedSegments - this.heldSegments,
      ledger.duplicatedSegments,
    );
    if (ledger.una === ledger.max || (step.ackedBytes > 0 && !step.acksRetransmission)) this.surelyHeld = 0;
    this.heldSegments = ledger.duplicatedSegments;
    this.passedUs = passage.timeUs;
  }

  /** Draws what follows from the count of the ACKs so far. */
  conclude(): void {
    this.counter?.settle();
  }

  forgetBefore(timeUs: number): void {
    this.afterLosses = this.afterLosses.filter((each) => each.timeUs >= timeUs);
    this.surplus?.forgetBefore(timeUs);
  }

  private reportedSegment(): number {
    const { ledger } = this.flow;
    const at = ledger.sackedBytes > 0 ? pieceIndex(ledger, sackedEdge(ledger)) : ledger.head;
    return (at < ledger.pieces.length ? (ledger.pieces[at]?.segment as number) : ledger.segments) - 1;
  }

  private get counter(): AckCount | undefined {
    return this.flow.isUncountable || this.flow.resends.dsacks > 0 ? undefined : this.count;
  }

  private latestCause(passedUs: number): number {
    const { resends, roundTrips } = this.flow;
    return resends.lastOrderSentBy(passedUs - roundTrips.floorUs);
  }

  /** A bare ACK that repeats the last was drawn by one more packet. */
  private takeRepeat(ack: AckEvent, { timeUs }: Passage): void {
    const { ledger, step, resends, hasAcks, hasCutOptions } = this.flow;
    const isBare = ack.length === 0 && !ack.options?.syn && !ack.options?.fin;
    if (!isBare || ack.window !== this.window || !hasAcks || (ledger.sack && hasCutOptions)) return;
    // With other blocks and no news, it was overtaken.
    if (step.dsack === null && ack.sack !== this.blocks && `${ack.sack}` !== `${this.blocks}`) return;
    if (this.excusedAcks > 0 && (ledger.una === ledger.max || ack.window === 0)) {
      this.excusedAcks--;
      return;
    }
    const reached = Math.max(this.reached, resends.orderOf(this.segment));
    const latest = this.latestCause(timeUs);
    if (step.dsack === null) this.counter?.onDuplicate(latest, reached, ack.frame);
    if (resends.dsacks === 0) this.surplus ??= new Surplus(this.flow);
    if (resends.dsacks === 0) this.surplus?.onDuplicate(timeUs, ack.frame);
    if (!ledger.sack) this.reached = Math.max(reached, Math.min(reached + 1, latest));
  }

  private takeNews(ack: AckEvent, passage: Passage, segment: number): void {
    const { step, resends } = this.flow;
    const blocks = step.sackedBytes > 0 ? ack.sack : NO_BLOCKS;
    const covered = resends.hasOpen ? resends.takeCovered(blocks) : undefined;
    if (this.guessed && step.ackedBytes > 0 && step.reportsOriginal) {
      const isEdgeOriginal = covered === undefined || (covered[0] as Resend).left > step.before.una;
      if (isEdgeOriginal) this.review(resends.orderOf(this.segment + 1));
    }
    if (covered !== undefined) this.takeCovered(covered, ack, passage, segment);
    else if (segment > this.segment)
      this.counter?.onOriginal(
        resends.orderOf(segment),
        Math.max(this.reached, resends.orderOf(this.segment)),
      );
  }

  private takeCovered(covered: readonly Resend[], ack: AckEvent, passage: Passage, segment: number): void {
    const { ledger, step, resends } = this.flow;
    const [before, original] = [resends.orderOf(this.segment), resends.orderOf(segment)];
    const resentEdge = covered.reduce((edge, { right }) => Math.max(edge, right), 0);
    for (const resend of covered) this.weighTiming(resend, ack, passage, resentEdge);
    for (const each of covered)
      if (this.guessed && each.proof && this.isAtEdge(each)) this.review(each.earlierOrder);
    const reached = Math.max(this.reached, before);
    let answered: Resend | undefined;
    for (const resend of covered) {
      if (resend.proof !== undefined) continue;
      // Needless copies that left before it have yet to draw their duplicates, so it is still on its way too.
      if (this.unanswered >= LEAST_UNANSWERED && !resend.isEchoed && resend.trigger === 'after-timeout') {
        resend.suspect('out-of-turn', ack.frame);
        continue;
      }
      this.weighLack(resend, ack, passage, reached, before);
      const isAnswer = resend.isEchoed || (resend.isPunctual && (resend.lack || this.isAtEdge(resend)));
      if (isAnswer && (answered === undefined || answered.next !== resend || resend.isEchoed))
        answered = answered && answered.order > resend.order ? answered : resend;
    }
    this.counter?.add({
      acks: 1,
      latest: this.latestCause(passage.timeUs),
      reached,
      original,
      covered,
      filler: passage.followsLoss === false && !ledger.sack ? this.fillerAmong(covered) : undefined,
      arrived:
        ledger.una > resentEdge && (!ledger.sack || segment > this.segment)
          ? original
          : Number.POSITIVE_INFINITY,
      gapUs: passage.timeUs - this.passedUs,
      holdsData: this.surelyHeld > 0,
      frame: ack.frame,
    });
    if (answered?.isEchoed) this.unanswered = 0;
    else if (ledger.duplicatedSegments + ledger.sackedBytes === 0 && step.ackedSegments <= 2)
      for (const { proof } of covered) if (proof) this.unanswered++;
    this.surelyHeld -= covered.reduce((sum, { packets }) => sum + packets, answered ? -1 : 0);
    if (answered === undefined) return;
    this.reached = Math.max(reached, answered.order);
    if (answered.isEchoed || (answered.wasPassed && !this.guessed)) this.guessed = undefined;
    else this.guessed ??= [answered];
    this.guessed?.push(...covered);
  }

  /** An original with this order has arrived. If it left before a guessed copy, the ACKs so far were the originals' too. */
  private review(order: number): void {
    const { guessed = [] } = this;
    this.guessed = undefined;
    if (order > (guessed[0]?.order ?? 0)) return;
    for (const resend of guessed) {
      resend.wasPassed = false;
      if (resend.lack !== 'icmp') resend.lack = undefined;
    }
    this.reached = -1;
  }

  /** The latest copy of the first missing segment that can have drawn the ACK, or else its first. */
  private fillerAmong(covered: readonly Resend[]): Resend | undefined {
    const copies = covered.filter((each) => this.isAtEdge(each));
    return copies.findLast(({ proof }) => proof === undefined) ?? copies[0];
  }

  /** Its data was the first that was missing, and the cumulative ACK has now passed it. */
  private isAtEdge({ left, right }: Resend): boolean {
    return left <= this.flow.step.before.una && right <= this.flow.ledger.una;
  }

  /** Looks for signs that the ACK left before the retransmission could arrive. */
  private weighTiming(resend: Resend, ack: AckEvent, { timeUs }: Passage, resentEdge: number): void {
    const { ledger, step, roundTrips } = this.flow;
    const { tsval } = resend;
    resend.coverFrame = ack.frame ?? 0;
    if (resend.order > this.untimedOrder) resend.coverDelayUs = timeUs - resend.timeUs;
    // The segment at the left edge sets the echo (rfc7323/4.3). It is answered at once if it joins data that waited.
    const isAtEdge = this.isAtEdge(resend);
    const joinsWaiting = resend.right <= ledger.una && Math.min(ledger.una, resend.sentMax) > resentEdge;
    // Some receivers leave the echo 0.
    if (tsval !== undefined && ack.tsecr && (isAtEdge || joinsWaiting)) {
      resend.isEchoed = isAtEdge && ack.tsecr === tsval && tsval !== resend.earlierTsval;
      if (seqBefore(ack.tsecr, tsval)) resend.prove('echo', ack.frame);
    }
    if (timeUs < resend.passedUs) resend.prove('already-acked', ack.frame);
    if (resend.isAnsweredTooSoon(roundTrips.floorUs)) resend.prove('ack-timing', ack.frame);
    const fillsHole =
      ledger.una > resend.right + ledger.mss || ack.sack.length > 0 || step.before.sackedBytes > 0;
    const rttUs = Math.max(roundTrips.smoothedUs, Math.min(roundTrips.latestUs, 2 * roundTrips.smoothedUs));
    const turnUs = TURN_ROUND_TRIPS * rttUs + (fillsHole ? PROMPT_ACK_US : DELAYED_ACK_US);
    const echoesLater = isAtEdge && tsval !== undefined && seqAfter(ack.tsecr || tsval, tsval);
    const delayUs = timeUs - resend.timeUs;
    resend.isPunctual = !echoesLater && delayUs <= turnUs && 2 * delayUs >= roundTrips.knownUs;
  }

  /** Looks for signs that no earlier copy had arrived. `sure` is as `reached`, with no inference. */
  private weighLack(resend: Resend, ack: AckEvent, passage: Passage, reached: number, sure: number): void {
    const { ledger, resends, roundTrips, hasFewBlocks, hasCutOptions } = this.flow;
    const { previous, isEchoed, isPunctual } = resend;
    const isAtEdge = this.isAtEdge(resend);
    const isFirstAck = passage.followsLoss === false;
    const seesBlocks = ledger.sack && !hasCutOptions;
    // With no blocks, data that waited out of order would have drawn a duplicate, unless that was lost.
    const holdsNothing = !ledger.sack && this.heldSegments === 0 && this.lossUs < resend.earlierUs;
    const seesHole = isAtEdge || (seesBlocks ? !hasFewBlocks || isFirstAck : holdsNothing && isFirstAck);
    // ACKs that came too soon after the last copy say nothing of it, however many they are.
    const hadTurn = previous
      ? resend.earlierOrder <= reached && this.passedUs - previous.timeUs >= roundTrips.floorUs
      : resend.earlierOrder <= reached || this.edge > resend.right || !resend.hasSeenCopy;
    resend.wasPassed = seesHole && hadTurn;
    if (resend.lack === 'icmp') return;
    let last = resend;
    for (let hops = 0; last.next && hops < MOST_COPIES; hops++) last = last.next;
    // When a stall ends, the ACKs for what was queued before the copy come just before its own.
    const endsQueue =
      this.guessed === undefined &&
      !resend.followsSilence &&
      reached <= last.order &&
      this.passedUs > last.timeUs &&
      passage.timeUs - this.passedUs <= roundTrips.knownUs / 2;
    const isTimely = isEchoed || last.isEchoed || isPunctual || last.isPunctual || endsQueue;
    // If its own turn has passed too, some copy came late, and it may be the earlier one.
    if (!isTimely || (sure > last.order && !isEchoed && !last.isEchoed)) {
      resend.suspect('out-of-turn', ack.frame);
      return;
    }
    if (resend.wasPassed) resend.lack = 'hole';
    else if (isAtEdge && isEchoed && ledger.una > resend.right && this.joinsHeld(resend))
      resend.lack = 'echo';
    else if (isFirstAck && (isEchoed || isPunctual) && this.isOverdue(resend) && (seesBlocks || isAtEdge))
      resend.lack = 'first-ack';
    // The peer's own data answers no packet, and an ACK for more than this copy may answer a later one.
    else if (!seesBlocks || ack.length > 0 || passage.followsLoss) return;
    // Some receivers echo a duplicate too, but with SACK they would report it.
    else if (isEchoed && ledger.una <= resend.right) resend.lack = 'echo';
    else if (resend.order === resends.lastOrder && isPunctual && (isEchoed || !previous))
      resend.lack = 'no-dsack';
  }

  /** Duplicates or blocks had shown data waiting behind it. */
  private joinsHeld({ right }: Resend): boolean {
    return this.heldSegments > 0 || this.edge > right;
  }

  /** Whether the earlier copy's ACK, even a delayed one, would have come before this copy's. */
  private isOverdue({ timeUs, earlierUs, right, coverDelayUs }: Resend): boolean {
    const { ledger, roundTrips } = this.flow;
    // Its flight is still arriving.
    if (this.reportedUs > timeUs) return false;
    // A duplicate lets a delayed ACK go, and may be echoed by it. Only the time of that ACK tells.
    if (!ledger.sack && coverDelayUs > TURN_ROUND_TRIPS * roundTrips.smoothedUs + SHORT_DELAY_US)
      return false;
    const mayBeDelayed = !ledger.sack && ledger.una <= right;
    return timeUs - earlierUs >= (mayBeDelayed ? DELAYED_ACK_US : roundTrips.knownUs);
  }
}
