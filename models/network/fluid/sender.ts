import type { Laws } from '../../../spec/laws.js';
import type { FluidSignal } from '../../machine/fluid-law.js';
import type { FlowSetup } from '../flows.js';
import type { Random } from '../random.js';
import type { FluidWindow } from './window.js';

/** `duplicates` lasts from a loss to its fast retransmit, and `going-back` from a timeout until all holes are filled. */
type Phase = 'open' | 'duplicates' | 'recovery' | 'going-back';

const NEVER = Number.POSITIVE_INFINITY;
/** Fluid spreads a little on its way, so the last of a segment need not be waited for. */
const TRACE = 0.02;

/**
 * What a sender of fluid sends, and how it repairs its losses. Data is continuous, but each loss is a whole hole, and
 * a repair takes the round trips and timeouts that the profile's recovery would need. Amounts are segments.
 */
export class FluidSender {
  /** All that it has sent, and how much of that it has heard of, as arrived or as lost. */
  sent = 0;
  heard = 0;
  /** New data: sent, cumulatively acknowledged, and at the receiver. */
  sndMax = 0;
  sndUna = 0;
  arrived = 0;
  fastRetransmits = 0;
  timeouts = 0;
  /** The most that one flight has lost. */
  mostHoles = 0;
  /** The next thing that it waits to hear, and when its timer fires. */
  awaited = NEVER;
  timerUs = NEVER;
  phase: Phase = 'open';
  /** How much it may send in all. */
  size: number;
  private signal: FluidSignal = 'congestion';
  /** The holes below `recover`, those above it, and where the first of the latter lies. */
  private holes = 0;
  private laterHoles = 0;
  private laterAt = 0;
  private recover = 0;
  /** Holes that a sender with SACK has yet to resend. */
  private owed = 0;
  /** What it takes to be in the network, and is not: without SACK each hole, and with it a lost retransmission. */
  private phantom = 0;
  /** Where the flight of the loss ends in what was sent, and where the latest retransmissions lie. */
  private flightEnd = 0;
  private resentFrom = 0;
  private resentTo = 0;
  private heardAtLoss = 0;
  private lossAtUs = 0;
  private unaAtTimeout = 0;
  private isRackWaiting = false;
  private hasPartialAck = false;
  private isStalled = false;
  private backoff = 1;
  private readonly hasSack: boolean;
  private readonly hasRack: boolean;
  private readonly receiveWindow: number;

  constructor(
    private readonly window: FluidWindow,
    private readonly laws: Laws,
    setup: FlowSetup,
    private readonly hasTimestamps: boolean,
    private readonly random: Random,
  ) {
    this.hasRack = laws.evidence.includes('time');
    this.hasSack = laws.accounting === 'pipe';
    this.size = Math.ceil((setup.size ?? NEVER) / setup.mss);
    this.receiveWindow = Math.floor(setup.window / setup.mss);
  }

  /** Whether it is in a timeout or in a repair of several round trips, whose course fluid only estimates. */
  get isEstimating(): boolean {
    const { phase, window } = this;
    if (phase === 'open') return false;
    return (
      phase === 'going-back' ||
      this.awaited === NEVER ||
      this.hasPartialAck ||
      window.nowUs > this.lossAtUs + 2 * window.rttUs
    );
  }

  hear(segments: number): void {
    this.heard += segments;
    if (this.phase === 'going-back') this.hearResent(segments);
    else this.arrived += segments;
    if (this.phase !== 'open' || segments === 0) return;
    this.sndUna = Math.max(this.sndUna, this.sndMax - (this.sent - this.heard));
    if (this.sndUna > this.recover + 1) this.backoff = 1;
    this.window.grow(segments);
  }

  /** Sends what the windows allow. */
  send(): void {
    const { window } = this;
    let room = window.segments - (this.sent - this.heard);
    if (this.phase !== 'open') room = this.resendWithin(room);
    const segments = Math.min(room, this.size - this.sndMax, this.sndUna + this.receiveWindow - this.sndMax);
    if (segments > 0) {
      this.sent += segments;
      this.sndMax += segments;
    }
    window.flightSize = (this.sndMax - this.sndUna) * window.smss;
  }

  /** What it is hearing of now has lost `count` segments. */
  onLoss(signal: FluidSignal, count: number): void {
    this.arrived -= count;
    if (this.phase === 'open') {
      this.signal = signal;
      this.awaitDuplicates(0);
    }
    if (!this.hasSack) this.phantom += count;
    if (this.heard <= this.flightEnd) this.addHoles(count);
    else if (this.heard > this.resentFrom && this.heard <= this.resentTo) this.loseRetransmission(count);
    else if (this.hasSack && this.phase === 'recovery') this.loseWhileStalled(count);
    else this.addLaterHoles(count);
  }

  /** It has heard what it waited for. */
  onAwaited(): void {
    if (this.phase === 'duplicates') this.fastRetransmit();
    else if (this.hasSack || --this.holes === 0) this.endRecovery();
    else this.onPartialAck();
  }

  onTimer(): void {
    if (this.isRackWaiting) this.onRackTimer();
    else this.timeOut();
  }

  private timeOut(): void {
    const { window } = this;
    this.timeouts++;
    if (this.phase !== 'duplicates') window.flightSize = Math.min(window.flightSize, window.ssthresh);
    window.collapse(this.phase === 'going-back' && this.sndUna <= this.unaAtTimeout);
    this.phase = 'going-back';
    window.isRecovering = false;
    this.holes = Math.max(1, Math.ceil(this.holes - TRACE) + this.laterHoles);
    this.laterHoles = 0;
    this.recover = this.sndMax;
    this.unaAtTimeout = this.sndUna;
    this.flightEnd = this.sent;
    this.isStalled = false;
    this.backoff *= 2;
    this.resendFirst();
    this.awaited = NEVER;
    this.restartTimer();
  }

  /** Fluid has no variance to add to the round trip, so twice the round trip stands in. */
  private rtoUs(): number {
    const { minRtoUs, maxRtoUs } = this.laws;
    return Math.min(this.backoff * Math.max(minRtoUs, 2 * this.window.rttUs), maxRtoUs);
  }

  private restartTimer(): void {
    this.timerUs = this.window.nowUs + this.rtoUs();
  }

  private awaitDuplicates(holes: number): void {
    const { window } = this;
    this.phase = 'duplicates';
    window.isRecovering = true;
    this.hasPartialAck = false;
    this.holes = holes;
    this.owed = holes;
    this.laterHoles = 0;
    this.recover = this.sndMax;
    this.flightEnd = NEVER;
    this.heardAtLoss = this.heard;
    this.lossAtUs = window.nowUs;
    this.phantom = this.hasSack ? 0 : Math.max(0, this.sndMax - this.sndUna - (this.sent - this.heard));
    this.awaited = this.heard + this.laws.dupThresh - TRACE;
    this.isRackWaiting = this.hasRack;
    if (this.hasRack) this.timerUs = window.nowUs + window.rttUs;
    else this.restartTimer();
  }

  /** RACK needs one duplicate and a short wait. With none, a probe after two round trips brings one, or else the RTO. */
  private onRackTimer(): void {
    const { window } = this;
    this.isRackWaiting = false;
    if (
      this.heard - this.heardAtLoss - this.holes > 1 - TRACE ||
      window.nowUs > this.lossAtUs + 2 * window.rttUs
    ) {
      this.fastRetransmit();
    } else {
      this.isRackWaiting = this.laws.evidence.includes('probe');
      this.timerUs = this.isRackWaiting ? window.nowUs + 2 * window.rttUs : this.lossAtUs + this.rtoUs();
    }
  }

  private addHoles(count: number): void {
    this.holes += count;
    this.mostHoles = Math.max(this.mostHoles, this.holes);
    this.owed += count;
    // A lost segment brings no duplicate.
    if (this.phase === 'duplicates') this.awaited += count;
    else if (this.phase === 'recovery' && this.hasSack) {
      this.resentTo += count;
      this.awaited += count;
    }
  }

  private addLaterHoles(count: number): void {
    if (this.laterHoles === 0) this.laterAt = Math.max(this.sndUna, this.sndMax - (this.sent - this.heard));
    this.laterHoles += count;
  }

  private loseRetransmission(count: number): void {
    if (this.phase === 'going-back') this.isStalled ||= this.random.chance(count * this.usefulShare());
    else if (this.hasRack) this.addLaterHoles(count);
    else {
      if (this.hasSack) {
        this.holes = count;
        this.phantom += count;
      }
      this.awaited = NEVER;
    }
  }

  /** SACK goes on repairing while it waits for the timer, but only what later segments show to be lost. */
  private loseWhileStalled(count: number): void {
    if (this.window.segments - this.phantom < 2) this.phantom += count;
    else this.owed += count;
  }

  private resendFirst(): void {
    this.resentFrom = this.sent;
    this.resentTo = ++this.sent;
    this.awaited = this.sent - TRACE;
  }

  private fastRetransmit(): void {
    const { window } = this;
    this.fastRetransmits++;
    this.phase = 'recovery';
    this.isRackWaiting = false;
    if (this.hasRack) this.restartTimer();
    window.flightSize = (this.recover - this.sndUna) * window.smss;
    if (this.hasSack) window.flightSize = Math.min(window.flightSize, window.cwnd);
    window.reduce(this.signal);
    this.recover = this.sndMax;
    this.flightEnd = this.sent;
    this.resendFirst();
    this.owed--;
    if (!this.hasSack) return;
    this.resentTo += this.owed;
    this.awaited += this.owed;
  }

  /** The holes are taken to be evenly spaced. */
  private onPartialAck(): void {
    this.sndUna += (this.recover - this.sndUna) / (this.holes + 1);
    if (!this.laws.recoversWholeFlight) {
      this.awaitDuplicates(this.holes + this.laterHoles);
      this.hasPartialAck = true;
      return;
    }
    // Only the first restarts the timer (rfc6582/3.2/3-timer).
    if (!this.hasPartialAck) this.restartTimer();
    this.hasPartialAck = true;
    this.phantom--;
    this.resendFirst();
  }

  private endRecovery(): void {
    const { window } = this;
    if (this.laterHoles > 0) {
      this.sndUna = this.laterAt;
      this.awaitDuplicates(this.laterHoles);
      return;
    }
    this.sndUna = Math.max(this.sndUna, this.sndMax - (this.sent - this.heard));
    // rfc6582/3.2/3-full
    if (this.phase === 'recovery' && !this.hasSack && this.laws.recoversWholeFlight)
      window.cwnd = Math.min(window.cwnd, (Math.max(1, this.sent - this.heard) + 1 + TRACE) * window.smss);
    this.phase = 'open';
    window.isRecovering = false;
    this.awaited = NEVER;
    this.timerUs = NEVER;
  }

  /** Without SACK a sender goes back over what has arrived too, but each round trip fills at least one hole. */
  private usefulShare(): number {
    if (this.hasSack) return 1;
    return Math.min(
      1,
      Math.max(this.holes / Math.max(1, this.recover - this.sndUna), 1 / this.window.segments),
    );
  }

  private hearResent(segments: number): void {
    const resent = Math.max(
      0,
      Math.min(this.heard, this.resentTo) - Math.max(this.heard - segments, this.resentFrom),
    );
    const filled = Math.min(this.holes, resent * this.usefulShare());
    this.arrived += segments - resent + filled;
    if (filled === 0 || this.isStalled) return;
    // The first retransmission is known to have arrived only once all of it is heard of.
    if (this.heard < this.resentFrom + 1 - TRACE) {
      this.holes -= filled;
      return;
    }
    const isFirst = this.sndUna <= this.unaAtTimeout;
    this.sndUna +=
      ((this.recover - this.sndUna) * (isFirst ? 1 : filled)) / (this.holes + (isFirst ? 1 - filled : 0));
    this.holes -= filled;
    this.window.grow(isFirst ? 1 + TRACE : filled, 1);
    if (this.hasTimestamps) this.backoff = 1;
    this.restartTimer();
    if (this.holes < 2 * TRACE) this.endRecovery();
  }

  /** Resends what is due, and returns the room that is left for new data. */
  private resendWithin(room: number): number {
    const { laws } = this;
    if (this.phase === 'duplicates') {
      const extra = Math.min(
        this.hasSack ? laws.dupThresh - 1 : laws.limitedTransmitSegments,
        this.heard - this.heardAtLoss - this.holes,
      );
      return this.window.segments + Math.max(0, extra) - (this.sndMax - this.sndUna);
    }
    if (this.phase === 'recovery' && !this.hasSack) return room + 1 - this.phantom;
    const isGoingBack = this.phase === 'going-back';
    if (isGoingBack && (this.isStalled || this.sndUna <= this.unaAtTimeout)) return 0;
    const free = isGoingBack ? room : room - this.phantom;
    const due = isGoingBack
      ? this.holes / this.usefulShare() - Math.max(0, this.resentTo - this.heard)
      : this.owed;
    const segments = Math.max(0, Math.min(free, due));
    this.sent += segments;
    this.owed -= segments;
    if (isGoingBack && segments > 0) this.resentTo = this.sent;
    return free - segments;
  }
}
