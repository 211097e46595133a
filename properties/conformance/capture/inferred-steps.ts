import type { Laws } from '../../../spec/laws.js';
import { dsackOf } from '../../../spec/packet.js';
import type { AckEvent, SendEvent, TraceEvent } from '../../../spec/trace.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import { Backlog } from './backlog.js';
import type { FlowState } from './diagnosis/flow-state.js';
import { Resend } from './diagnosis/resend.js';
import { REACTION_US } from './diagnosis/trigger.js';
import type { Docket } from './docket.js';
import type { FlowJudge } from './flow-judge.js';
import { ANY_SENDER } from './standard.js';

/** Why a flow with gaps is not judged. */
export const MISSED = 'the capture lacks packets, or has them out of order';

/** No common timer fires this soon after the smoothed round trip. */
const TIMER_MARGIN_US = 150 * MILLISECOND_US;
/** A tap that merges two directions can put an ACK this far behind the data that it let out. */
const SWAP_US = 200;

/**
 * A capture does not say what a send answers, and the judge excuses any send whose cause it is not
 * told. This tells it the causes that are beyond doubt: a timeout, or the last ACK where no timer can
 * have fired yet.
 */
export class InferredSteps {
  /** When the judge's current step began. */
  private stepUs = 0;
  /** Retransmissions below this are not put down to an ACK. */
  private excusedUpTo = 0;
  /** A recovery that the judge could not follow lasts until this is acknowledged, and may take in what is sent meanwhile. */
  private unfollowedUpTo = 0;
  /** ACKs without data since the cumulative ACK moved. Stacks differ on which of them are duplicates. */
  private standingAcks = 0;
  /** Without SACK, Linux takes more duplicates than segments for reordering, and sets its threshold to that flight. */
  private mayHaveLoweredThreshold = false;
  private acked = 0;
  private recoveryStartUs = 0;
  /** When data first went beyond the receive window. */
  private overrunUs: number | undefined = undefined;
  /** Without a profile: the first retransmission that no captured ACK called for. */
  private uncaused: Resend | undefined = undefined;
  private sends = 0;
  private resends = 0;
  /** A profile's. Without them, only what would be wrong in any sender is put to the judge. */
  private readonly laws: Laws | undefined;
  private backlog: Backlog | undefined;

  constructor(
    private readonly judge: FlowJudge,
    private readonly flow: FlowState,
    docket: Docket,
  ) {
    this.laws = docket.standard === ANY_SENDER ? undefined : docket.standard.laws;
    if (this.laws) judge.take(flow.open);
    else this.backlog = new Backlog(flow);
  }

  /** The premises of the properties that a backlog screens for. */
  get screened(): Record<string, number> {
    return this.laws ? {} : { 'window-bounds': this.sends, 'retransmit-has-cause': this.resends };
  }

  /** A sender that resent just what was missing has more likely seen an ACK that the capture lacks than guessed. */
  get suspectsMissedAck(): boolean {
    return this.uncaused?.lack === 'hole';
  }

  rest(): void {
    this.backlog = undefined;
  }

  onAck(event: AckEvent): void {
    const { flow } = this;
    if (flow.positionOf(event.ack) > flow.sentMax) this.judge.giveUp(MISSED);
    const isSwapped =
      event.timeUs - (this.overrunUs ?? Number.NaN) <= SWAP_US && flow.sentMax <= flow.windowEdge;
    if (isSwapped) this.judge.giveUp(MISSED);
    // A block for a FIN, or for part of an offloaded segment, is evidence all the same.
    if (event.sack.length > 0 && flow.sent.sacked === 0 && !dsackOf(event)) this.excusedUpTo = flow.sentMax;
    if (flow.acked > this.acked) {
      // A retransmission that the old ACKs called for may still be on its way to the wire.
      if (this.standingAcks > 0) this.excusedUpTo = flow.sentMax;
      if (this.acked < this.unfollowedUpTo) this.excusedUpTo = flow.sentMax;
      this.standingAcks = 0;
    } else if (event.length === 0 && !this.laws) this.standingAcks++;
    const adapts = this.laws?.evidence.includes('time') === true;
    const hasSurplus = flow.resends.length > 0 || flow.duplicateAcks >= Math.max(flow.sent.outstanding, 1);
    this.mayHaveLoweredThreshold ||= adapts && !flow.hasSack && hasSurplus;
    this.acked = flow.acked;
    this.stepUs = event.timeUs;
    this.tell(event, false);
  }

  onSend(event: SendEvent, resend: Resend | undefined): void {
    if (this.flow.hasGaps) this.judge.giveUp(MISSED);
    this.sends++;
    if (resend) this.resends++;
    const cause = resend && this.causeOf(resend);
    // The rest of the flight may follow from a cause that the judge was not told, or that no profile rules out.
    if (resend && (!this.laws || (cause === undefined && resend.left <= this.flow.acked)))
      this.excusedUpTo = this.unfollowedUpTo = this.flow.sentMax;
    if (cause === 'ack' && !this.laws && this.flow.sent.sacked === 0) this.uncaused ??= resend;
    if (cause === 'timer') this.tell({ type: 'timer', timeUs: event.timeUs, frame: event.frame }, true);
    // The judge counts a send to the step before it only if no time has passed.
    if (resend && cause === undefined) this.stepUs = Math.max(event.timeUs, this.stepUs + 1);
    else if (cause !== 'ack') this.stepUs = Math.max(event.timeUs, this.stepUs);
    const isOverrun = this.flow.positionOf(event.seq) + event.length > this.flow.windowEdge;
    if (isOverrun) this.overrunUs ??= event.timeUs;
    const mayViolate = cause !== undefined || isOverrun;
    this.tell(event.timeUs === this.stepUs ? event : { ...event, timeUs: this.stepUs }, mayViolate);
  }

  private tell(event: TraceEvent, mayViolate: boolean): void {
    const { backlog, judge } = this;
    if (backlog && !mayViolate && !backlog.isFull) {
      backlog.add(event);
      return;
    }
    this.backlog = undefined;
    if (backlog) for (const earlier of backlog.trace()) judge.take(earlier);
    judge.take(event);
  }

  private causeOf(resend: Resend): 'ack' | 'timer' | undefined {
    const { flow, laws } = this;
    const before = flow.resends.at(-2);
    const startsRecovery = !(resend.previous instanceof Resend) && (!before || flow.acked > before.sentMax);
    if (startsRecovery) this.recoveryStartUs = resend.timeUs;
    const quietUs = resend.timeUs - flow.lastAckUs;
    // While ACKs keep coming, a timeout is only the likeliest cause.
    const isSilent = quietUs > Math.max(flow.roundTrip.smoothedUs, REACTION_US);
    const forbidsProbes = laws !== undefined && !laws.evidence.includes('probe');
    // Where there are probes, the first timer may be one, or may have been restarted by one.
    // A copy of another size searches for the path's MTU, on a timer of its own.
    const { previous } = resend;
    const isRepeat =
      previous instanceof Resend && previous.trigger.endsWith('timeout') && previous.right === resend.right;
    const isTimer = resend.trigger === 'timeout' || (forbidsProbes && resend.trigger.startsWith('probe'));
    // The judge would blame a profile's sender for the course of a recovery that it has misread.
    const isFollowed = laws === undefined || isRepeat || flow.acked >= this.unfollowedUpTo;
    if (isSilent && isTimer && isFollowed && (forbidsProbes || isRepeat)) return 'timer';
    const isAtOnce = quietUs <= Math.min(REACTION_US, flow.roundTrip.knownUs / 4);
    if (!isAtOnce || resend.left < this.excusedUpTo || this.mayHaveOtherCause(resend)) return undefined;
    if (this.mayHaveLoweredThreshold && flow.duplicateAcks > 0) return undefined;
    // A timer can fire in the midst of a long recovery.
    if (laws) return resend.timeUs - this.recoveryStartUs < laws.minRtoUs / 2 ? 'ack' : undefined;
    // Stacks differ in their threshold, and a capture can miss a duplicate.
    return this.standingAcks === 0 ? 'ack' : undefined;
  }

  /** A timer may have fired; or a smaller segment answers an ICMP message about the path's MTU. */
  private mayHaveOtherCause({ previous, timeUs, left, right }: Resend): boolean {
    if (previous === undefined) return true;
    const { roundTrip, open } = this.flow;
    const rttUs = Math.min(roundTrip.smoothedUs, 4 * roundTrip.knownUs);
    const isSmaller = right - left < Math.min(previous.right - previous.left, open.mss);
    return isSmaller || timeUs - previous.timeUs >= Math.min(1.5 * rttUs, rttUs + TIMER_MARGIN_US);
  }
}
