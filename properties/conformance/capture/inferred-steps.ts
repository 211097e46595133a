import type { Laws } from '../../../spec/laws.js';
import type { AckEvent, SendEvent } from '../../../spec/trace.js';
import { MILLISECOND_US } from '../../../spec/units.js';
import type { Checklist } from './checklist.js';
import type { Flow } from './diagnosis/flow.js';
import type { Resend } from './diagnosis/resend.js';
import { REACTION_US } from './diagnosis/trigger.js';
import { excerptOf } from './excerpt.js';
import type { FlowJudge } from './flow-judge.js';
import { ANY_SENDER } from './standard.js';

/** Why a flow with gaps is not judged. */
export const MISSED = 'the capture lacks packets, or has them out of order';

/** No common timer fires this soon after the smoothed round trip. */
const TIMER_MARGIN_US = 150 * MILLISECOND_US;
/** A tap that merges two directions can put an ACK this far behind the data that it let out. */
const SWAP_US = 200;

/** Whether the wait for a timeout was plainly longer than the one before. */
function hasBackedOff({ timeUs, previous }: Resend): boolean {
  return previous !== undefined && timeUs - previous.timeUs > 1.5 * (previous.timeUs - previous.earlierUs);
}

/**
 * A capture does not say what a send answers, and the judge excuses any send whose cause it is not told. This tells it
 * the causes that are beyond doubt: a timeout, or the last ACK where no timer can have fired yet. Without a profile most
 * flows do nothing that any sender is forbidden, so the judge is called only for the flights in which they may.
 */
export class InferredSteps {
  /** Those that are beyond doubt. */
  timeouts = 0;
  /** When the judge's current step began. */
  private stepUs = 0;
  /** Retransmissions below this are not put down to an ACK. */
  private excusedUpTo = 0;
  /** A recovery that the judge could not follow lasts until this is acknowledged, and may take in what is sent meanwhile. */
  private unfollowedUpTo = 0;
  /** The judge is told of every packet until this is acknowledged. */
  private judgedUpTo = 0;
  /** ACKs without data since the cumulative ACK moved. Stacks differ on which of them are duplicates. */
  private standingAcks = 0;
  /** Without SACK, Linux takes more duplicates than segments for reordering, and sets its threshold to that flight. */
  private mayHaveLoweredThreshold = false;
  private recoveryStartUs = 0;
  /** When data first went beyond the receive window. */
  private overrunUs = Number.NEGATIVE_INFINITY;
  /** Without a profile: the first retransmission that no captured ACK called for. */
  private uncaused: Resend | undefined = undefined;
  /** An ICMP error about the data below this may have taken the timer's backoff back (RFC 6069). */
  private refusedUpTo = 0;
  /** A profile's. Without them, only what would be wrong in any sender is put to the judge. */
  private readonly laws: Laws | undefined;

  constructor(
    private readonly judge: FlowJudge,
    private readonly flow: Flow,
    checklist: Checklist,
  ) {
    this.laws = checklist.standard === ANY_SENDER ? undefined : checklist.standard.laws;
    if (this.laws === undefined) return;
    this.judgedUpTo = Number.POSITIVE_INFINITY;
    judge.take(flow.open);
  }

  /** A sender that resent just what was missing has more likely seen an ACK that the capture lacks than guessed. */
  get suspectsMissedAck(): boolean {
    return this.uncaused?.lack === 'hole';
  }

  onIcmp(): void {
    if (this.laws) this.judge.giveUp('an ICMP error changed what the sender may do');
    this.refusedUpTo = this.excusedUpTo = this.flow.ledger.max;
  }

  /** The event's object is used again, so the judge gets a copy. */
  onAck(event: AckEvent): void {
    const { ledger, step, resends } = this.flow;
    const isSwapped = event.timeUs - this.overrunUs <= SWAP_US && ledger.max <= ledger.edge;
    if (step.ack === null || isSwapped) this.judge.giveUp(MISSED);
    // A block for a FIN, or for part of an offloaded segment, is evidence all the same.
    if (event.sack.length > 0 && ledger.sackedBytes < ledger.mss && step.dsack === null)
      this.excusedUpTo = ledger.max;
    if (step.ackedBytes > 0) {
      // A retransmission that the old ACKs called for may still be on its way to the wire.
      if (this.standingAcks > 0 || step.before.una < this.unfollowedUpTo) this.excusedUpTo = ledger.max;
      this.standingAcks = 0;
    } else if (event.length === 0 && !this.laws) this.standingAcks++;
    if (this.laws?.evidence.includes('time') && !ledger.sack)
      this.mayHaveLoweredThreshold ||=
        resends.all.length > 0 || ledger.dupAcks >= Math.max(ledger.pieces.length - ledger.head, 1);
    this.stepUs = event.timeUs;
    if (this.judgedUpTo === 0) return;
    this.judge.take({ ...event });
    if (ledger.una < this.judgedUpTo) return;
    this.judge.pause();
    this.judgedUpTo = 0;
  }

  /** `max` is the ledger's from before the packet. */
  onSend(event: SendEvent, left: number, max: number, resend: Resend | undefined): void {
    const { ledger } = this.flow;
    const { timeUs } = event;
    const isOverrun = left + event.length > ledger.edge;
    const cause = resend && this.causeOf(resend);
    // The rest of the flight may follow from a cause that the judge was not told, or that no profile rules out.
    if (resend && (!this.laws || (cause === undefined && resend.left <= ledger.una)))
      this.excusedUpTo = this.unfollowedUpTo = ledger.max;
    if (cause === 'ack' && !this.laws) this.uncaused ??= resend;
    if (isOverrun && this.overrunUs < 0) this.overrunUs = timeUs;
    if (cause === 'timer') this.timeouts++;
    if (cause === 'ack' || isOverrun || (cause === 'timer' && !hasBackedOff(resend as Resend))) {
      if (this.judgedUpTo === 0) this.callJudge(max, cause === 'timer' ? resend?.earlierUs : undefined);
      this.judgedUpTo = Math.max(this.judgedUpTo, isOverrun ? ledger.max : ledger.una + 1, 1);
    }
    // The judge counts a send to the step before it only if no time has passed.
    if (resend && cause === undefined) this.stepUs = Math.max(timeUs, this.stepUs + 1);
    else if (cause !== 'ack') this.stepUs = Math.max(timeUs, this.stepUs);
    if (this.judgedUpTo === 0) return;
    if (cause === 'timer') this.judge.take({ type: 'timer', timeUs, frame: event.frame });
    this.judge.take({ ...event, timeUs: this.stepUs });
  }

  private callJudge(max: number, resentUs: number | undefined): void {
    const excerpt = excerptOf(this.flow, max, resentUs);
    for (const event of excerpt) this.judge.take(event);
    this.stepUs = excerpt.at(-1)?.timeUs ?? this.stepUs;
  }

  private causeOf(resend: Resend): 'ack' | 'timer' | undefined {
    const { laws, flow } = this;
    const { ledger, roundTrips } = flow;
    const { previous, trigger, timeUs } = resend;
    const before = flow.resends.all.at(-2);
    if (!previous && (!before || ledger.una > before.sentMax)) this.recoveryStartUs = timeUs;
    if (resend.left < this.refusedUpTo || resend.right <= ledger.una) return undefined;
    const quietUs = timeUs - ledger.heardAtUs;
    // While ACKs keep coming, a timeout is only the likeliest cause.
    const isSilent = quietUs > Math.max(roundTrips.smoothedUs, REACTION_US);
    const forbidsProbes = laws !== undefined && !laws.evidence.includes('probe');
    // Where there are probes, the first timer may be one, or may have been restarted by one.
    // A copy of another size searches for the path's MTU, on a timer of its own.
    const isRepeat = previous?.trigger.endsWith('timeout') && previous.right === resend.right;
    const isTimer = trigger === 'timeout' || (forbidsProbes && trigger.startsWith('probe'));
    // The judge would blame a profile's sender for the course of a recovery that it has misread.
    const isFollowed = laws === undefined || isRepeat || ledger.una >= this.unfollowedUpTo;
    if (isSilent && isTimer && isFollowed && (forbidsProbes || isRepeat)) return 'timer';
    const isAtOnce = quietUs <= Math.min(REACTION_US, roundTrips.knownUs / 4);
    if (!isAtOnce || resend.left < this.excusedUpTo || this.mayHaveOtherCause(resend)) return undefined;
    if (this.mayHaveLoweredThreshold && ledger.dupAcks > 0) return undefined;
    // A timer can fire in the midst of a long recovery.
    if (laws) return timeUs - this.recoveryStartUs < laws.minRtoUs / 2 ? 'ack' : undefined;
    // Stacks differ in their threshold, and a capture can miss a duplicate.
    const isOfAdvance = this.standingAcks === 0 && ledger.heardAtUs === flow.lastAdvanceUs;
    return isOfAdvance && ledger.sackedBytes === 0 ? 'ack' : undefined;
  }

  /** A timer may have fired; or a smaller segment answers an ICMP message that the capture's filter left out. */
  private mayHaveOtherCause({ earlierUs, earlierBytes, timeUs, left, right }: Resend): boolean {
    const { roundTrips, ledger } = this.flow;
    const rttUs = Math.min(roundTrips.smoothedUs, 4 * roundTrips.knownUs);
    const isSmaller = right - left < Math.min(earlierBytes, ledger.mss);
    // A coarse timestamp clock can measure a round trip as nothing, and a probe's timer has no floor (RFC 8985, 7.2).
    const mayProbe = ledger.sack && ledger.timestamps && (this.laws?.evidence.includes('probe') ?? true);
    if (mayProbe && right === ledger.max && left > ledger.una && ledger.sackedBytes === 0) return true;
    return isSmaller || timeUs - earlierUs >= Math.min(1.5 * rttUs, rttUs + TIMER_MARGIN_US);
  }
}
