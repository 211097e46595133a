import { MILLISECOND_US } from '../../../../spec/units.js';
import type { Limiter, Wait } from '../report.js';
import type { Flow } from './flow.js';
import { COMMON_MIN_RTO_US, REACTION_US } from './trigger.js';

/** A send this soon after an ACK was let out by it. */
const PROMPT_US = MILLISECOND_US / 2;
const LEAST_PACE_SAMPLES = 3;
/** What options can take from a full segment. */
const OPTION_BYTES = 40;

/** What holds a sender back, apart from losses. */
export type Cause = Exclude<Limiter, 'recovery'>;

/** Time by cause. `closed` is the part of the receiver's in which its window had no room for one segment. */
export class Totals {
  receiver = 0;
  application = 0;
  network = 0;
  unknown = 0;
  closed = 0;

  /** What has been added since `before`. */
  since(before?: Totals): Totals {
    const added = new Totals();
    added.receiver = this.receiver - (before?.receiver ?? 0);
    added.application = this.application - (before?.application ?? 0);
    added.network = this.network - (before?.network ?? 0);
    added.unknown = this.unknown - (before?.unknown ?? 0);
    added.closed = this.closed - (before?.closed ?? 0);
    return added;
  }
}

/**
 * Puts each wait between two sends down to a cause. The receive window's part shows as it passes. Whether the rest was
 * for lack of data or for the congestion window shows only by what ends it.
 */
export class Waits {
  readonly totals = new Totals();
  /** By cause, the longest run of waits. */
  readonly longest: Partial<Record<Cause, Wait>> = {};
  limitingWindowBytes = 0;
  /** The latest event. */
  atUs: number;
  /** Losses are being repaired, which is no part of any run. */
  isStalled = false;
  /** The last round trip showed that the flight is as large as the sender's own buffer lets it be. */
  isBufferFull = false;

  /** The state since the latest event. */
  private isBlocked = false;
  private isClosed = false;
  private isEmpty = true;
  /** The wait under way: its parts with the window full, with nothing outstanding, and with neither. */
  private blockedUs = 0;
  private idleUs = 0;
  private busyUs = 0;
  /** The part of `busyUs` in which a queue on the path was still delivering what had been sent. */
  private drainUs = 0;
  private advances = 0;
  private advanceUs = 0;
  private hasReply = false;
  /** The send that it follows. */
  private sentUs: number;
  private frame: number;
  /** When a send last filled the receive window. */
  filledUs = Number.NEGATIVE_INFINITY;
  private wasShort = false;
  private flightBytes = 0;
  private burstBytes = 0;
  /** The pause that it makes after each burst, how often that has shown, and the largest such burst. */
  private paceUs = 0;
  private paceSamples = 0;
  private pacedBytes = 0;
  private hasSplitBurst = false;

  private runCause: Cause = 'network';
  private runFrame: number;
  private runEndFrame = 0;
  private runUs = 0;

  constructor(private readonly flow: Flow) {
    const { timeUs, frame = 0 } = flow.open;
    this.atUs = timeUs;
    this.sentUs = timeUs;
    this.frame = frame;
    this.runFrame = frame;
  }

  /** Lets time pass in the present state. */
  advance(timeUs: number): void {
    const passedUs = timeUs - this.atUs;
    if (passedUs <= 0) return;
    this.atUs = timeUs;
    if (this.isBlocked) {
      this.blockedUs += passedUs;
      if (this.isClosed) this.totals.closed += passedUs;
    } else if (this.isEmpty) this.idleUs += passedUs;
    else this.busyUs += passedUs;
  }

  /** Call it once the ledger has taken the ACK. */
  onAck(timeUs: number, hasData: boolean): void {
    const { ledger, step, roundTrips } = this.flow;
    // The ACK of the last segment or two may be a delayed one.
    if (!this.isBlocked && ledger.max - step.before.una > 2 * ledger.mss)
      this.drainUs += Math.max(timeUs - Math.max(this.atUs, this.sentUs + roundTrips.pathMinUs), 0);
    this.advance(timeUs);
    if (step.deliveredBytes > 0) {
      this.advances++;
      this.advanceUs = timeUs;
    }
    this.hasReply ||= hasData;
    this.look();
  }

  /** Call it before the ledger takes the packet. `isOfBurst`: the sender sent it with the last, and the path spaced them. */
  beforeSend(timeUs: number, frame: number, isOfBurst: boolean): void {
    this.advance(timeUs);
    if (isOfBurst) return;
    const gapUs = timeUs - this.sentUs;
    const isPrompt =
      this.advances > 0 && timeUs - this.advanceUs <= (this.flow.isRemote ? REACTION_US : PROMPT_US);
    if (gapUs > PROMPT_US && !isPrompt) this.notePace(gapUs);
    this.charge(this.causeOfWait(timeUs, isPrompt), frame);
    if (gapUs > PROMPT_US) this.burstBytes = 0;
  }

  afterSend(timeUs: number, length: number): void {
    const { ledger, fullBytes } = this.flow;
    this.sentUs = timeUs;
    this.flightBytes = ledger.max - ledger.una;
    this.burstBytes += length;
    if (this.burstBytes > this.pacedBytes) this.paceSamples = 0;
    const rest = length > fullBytes ? length % fullBytes : length;
    this.wasShort = rest > 0 && rest < fullBytes - OPTION_BYTES;
    this.look();
    if (!this.isBlocked) return;
    this.filledUs = timeUs;
    // What is still unsettled is the time that this burst took.
    this.blockedUs += this.busyUs;
    this.busyUs = 0;
    this.wasShort = false;
    this.limitingWindowBytes = Math.max(this.limitingWindowBytes, ledger.currentWindow);
  }

  /** Ends the wait under way. `cause` gets the part that is not the receive window's. */
  charge(cause: Cause, frame: number): void {
    const { totals } = this;
    // A sender that paces would have waited this long with any window.
    const pacedUs =
      this.paceSamples < LEAST_PACE_SAMPLES ? 0 : Math.min(Math.round(this.paceUs), this.blockedUs);
    const blockedUs = this.blockedUs - pacedUs;
    const restUs = this.busyUs + this.idleUs;
    totals.receiver += blockedUs;
    totals.network += pacedUs;
    if (cause === 'network') totals.network += restUs;
    else if (cause === 'unknown') totals.unknown += restUs;
    else {
      const drainUs = Math.min(this.drainUs, this.busyUs);
      totals.network += drainUs;
      totals.application += restUs - drainUs;
    }
    this.extendRun(this.blockedUs > restUs ? 'receiver' : cause, this.blockedUs + restUs, frame);
    this.frame = frame;
    this.blockedUs = this.idleUs = this.busyUs = this.drainUs = this.advances = 0;
    this.hasReply = false;
  }

  /** Ends the wait under way at a moment that is no send, and so shows no lack of data. */
  chargeUpTo(timeUs: number, frame: number): void {
    // What has passed since is no part of the transfer.
    const beyondUs = Math.max(this.atUs - timeUs, 0);
    const idleUs = Math.min(beyondUs, this.idleUs);
    this.idleUs -= idleUs;
    this.blockedUs -= Math.min(beyondUs - idleUs, this.blockedUs);
    this.advance(timeUs);
    this.charge(this.flow.isBlind ? 'unknown' : 'network', frame);
  }

  skipTo(timeUs: number, frame: number): void {
    this.charge('unknown', frame);
    this.totals.unknown += Math.max(timeUs - this.atUs, 0);
    this.atUs = this.sentUs = timeUs;
    this.look();
  }

  /** Ends the run under way. */
  endRun(): void {
    const { runCause, runUs } = this;
    if (runUs > (this.longest[runCause]?.durationUs ?? 0))
      this.longest[runCause] = { fromFrame: this.runFrame, toFrame: this.runEndFrame, durationUs: runUs };
    this.runFrame = this.frame;
    this.runUs = 0;
  }

  private extendRun(cause: Cause, durationUs: number, frame: number): void {
    if (durationUs > PROMPT_US && (cause !== this.runCause || this.isStalled)) {
      this.endRun();
      this.runCause = cause;
    }
    if (this.isStalled || durationUs === 0) return;
    this.runUs += durationUs;
    this.runEndFrame = frame;
  }

  /** A wait that no ACK ended shows the pace, or a host that was slow. So short ones count for more. */
  private notePace(gapUs: number): void {
    const { isRemote, ledger, roundTrips } = this.flow;
    if (this.wasShort || this.isBlocked || this.burstBytes === 0 || gapUs > roundTrips.pathMinUs / 2) return;
    // From afar, an ACK that was held up on its way looks like a pause too.
    this.hasSplitBurst ||= this.advances === 0 && gapUs > REACTION_US;
    if (isRemote && !(ledger.timestamps && this.hasSplitBurst)) return;
    const { paceUs } = this;
    const changeUs = Math.min(gapUs - paceUs, paceUs) / (gapUs < paceUs ? 2 : 8);
    this.paceUs = this.paceSamples++ === 0 ? gapUs : paceUs + changeUs;
    this.pacedBytes = Math.max(this.paceSamples > 1 ? this.pacedBytes : 0, this.burstBytes, 2 * ledger.mss);
  }

  private look(): void {
    const { ledger, fullBytes, hasAcks, isBlind } = this.flow;
    const { una, max, currentWindow } = ledger;
    // A sender that hands over several segments at once waits for room for them all.
    const wantedBytes = Math.max(fullBytes, Math.min(this.burstBytes, currentWindow / 8));
    this.isClosed = currentWindow < fullBytes && (currentWindow === 0 || !this.wasShort);
    this.isBlocked =
      this.isClosed || (hasAcks && !isBlind && max > una && una + currentWindow - max < wantedBytes);
    this.isEmpty = una === max;
  }

  private causeOfWait(timeUs: number, isPrompt: boolean): Cause {
    const { ledger, roundTrips, hasAcks, isBlind } = this.flow;
    if (ledger.max === 0) return 'application';
    if (isBlind || !hasAcks)
      return this.wasShort && timeUs - this.sentUs > COMMON_MIN_RTO_US ? 'application' : this.blindCause();
    // It has filled the window within the last round trip, so it more likely has data left than not.
    const wasBlocked =
      this.blockedUs > 0 || (this.sentUs - this.filledUs < roundTrips.pathSmoothedUs && !this.hasReply);
    if (wasBlocked && this.idleUs < roundTrips.pathMinUs) return 'network';
    // Behind a standing queue more data would have left no sooner.
    const hasQueue = roundTrips.pathSmoothedUs > 1.5 * roundTrips.pathMinUs;
    const isBrief = timeUs - this.sentUs < roundTrips.pathMinUs / 4;
    if (hasQueue && isBrief && ledger.max - ledger.una > 4 * ledger.mss) return 'network';
    // A sender with data waiting fills its segments, and uses the room that the first ACK makes.
    if (this.wasShort && (this.hasReply || !isPrompt || this.advances > 1)) return 'application';
    if (this.isStalled) return 'network';
    const mostIdleUs = roundTrips.pathMinUs / (this.flow.hidesQueues ? 1 : 4);
    if (this.isBufferFull || this.idleUs > Math.max(REACTION_US, mostIdleUs)) return 'application';
    if (this.hasReply && this.isEmpty) return 'application';
    const hasDrained = this.advances > 1 && 2 * (ledger.max - ledger.una) < this.flightBytes;
    return hasDrained && !isPrompt ? 'application' : 'network';
  }

  /** Before the first ACK the sender waits for the path. With none at all, nothing shows what it waits for. */
  private blindCause(): Cause {
    if (this.flow.isBlind) return 'unknown';
    return this.wasShort ? 'application' : 'network';
  }
}
