import { SECOND_US } from '../../../spec/units.js';
import type { FluidSignal } from '../../machine/fluid-law.js';
import type { FlowSetup } from '../flows.js';
import { Histogram } from '../histogram.js';
import type { FlowCounts, MeasuredFlow } from '../measure.js';
import type { Random } from '../random.js';
import { History } from './history.js';
import type { FluidWindow } from './window.js';

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Draws spread evenly over (0, 1], so that a short run already shows the mean of a long random one. */
function evenDraws(random: Random): () => number {
  let draw = random.uniform();
  return () => {
    draw = (draw + GOLDEN_RATIO) % 1;
    return 1 - draw;
  };
}

/** The share of the way from `from` to `to` at which `level` is reached; infinite where it is not. */
function shareUntil(level: number, from: number, to: number): number {
  if (to < level) return Number.POSITIVE_INFINITY;
  return level <= from ? 0 : (level - from) / (to - from);
}

/** What a flow knows of the run that it is part of. */
export interface Medium {
  readonly stepUs: number;
  readonly historySteps: number;
  readonly loss: number;
  /** For each step, the step at which the fluid then leaving the queue had joined it. */
  readonly joined: History;
}

/** Less than this many segments is rounding. */
const TRACE = 1e-6;

/**
 * A flow clocked by its ACKs: it sends what keeps a window outstanding, and hears a round trip later what
 * left the queue. Amounts are segments, counted from the start. A loss, and the end of a repair or a pause,
 * happen at their own time within a step.
 */
export class FluidFlow implements MeasuredFlow {
  readonly rtts = new Histogram();
  finishedUs: number | null = null;
  sent = 0;
  /** What it offers the queue in this step. */
  offered = 0;
  private admitted = 0;
  private dropped = 0;
  private acked = 0;
  /** What it has heard to be dropped. */
  private missed = 0;
  /** Sent, and known to be acknowledged or lost. */
  private heard = 0;
  /** What `acked`, `missed` and `heard` will be, and the window's time, when this step ends. */
  private readonly end = { acked: 0, missed: 0, heard: 0, nowUs: 0 };
  private readonly admittedBy: History;
  private readonly droppedBy: History;
  // A field that starts undefined would box every number that is stored in it.
  private readonly delaySteps: number = 0;
  private readonly size: number = 0;
  /** Lost fluid becomes a lost packet when `missed`, or `heard`, reaches one of these. */
  private nextDrop = 0;
  private nextError = 0;
  private readonly drawForDrop: () => number;
  private readonly drawForError: () => number;
  /** What must be heard for the repair to end; infinite where there is none. */
  private recoverAt = Number.POSITIVE_INFINITY;
  private missedAtLoss = 0;
  private errorsInFlight = 0;
  private lostRetransmissions = 0;

  constructor(
    readonly setup: FlowSetup,
    private readonly window: FluidWindow,
    private readonly medium: Medium,
    random: Random,
  ) {
    this.admittedBy = new History(medium.historySteps);
    this.droppedBy = new History(medium.historySteps);
    this.delaySteps = window.minRttUs / medium.stepUs;
    this.size = (setup.size ?? Number.POSITIVE_INFINITY) / setup.mss;
    this.drawForDrop = evenDraws(random);
    this.drawForError = evenDraws(random);
    this.nextDrop = this.drawForDrop();
    this.nextError = this.errorGap();
  }

  get ackedBytes(): number {
    return Math.min(this.acked, this.size) * this.setup.mss;
  }

  get arrivedBytes(): number {
    return this.ackedBytes;
  }

  get cwndBytes(): number {
    return this.window.cwnd;
  }

  get ssthreshBytes(): number {
    return this.window.ssthresh;
  }

  counts(): FlowCounts {
    const { fastRetransmits, timeouts } = this.window;
    const retransmissions = Math.round(this.heard - this.acked);
    return {
      packetsSent: Math.round(this.sent),
      retransmissions,
      duplicates: 0,
      marks: 0,
      fastRetransmits,
      timeouts,
    };
  }

  /** Takes in this step's ACKs, and sets `offered`. */
  send(step: number): void {
    const { setup, window, medium, end, sent } = this;
    this.offered = 0;
    end.nowUs = step * medium.stepUs - setup.openUs;
    if (end.nowUs < 0 || this.finishedUs !== null) return;
    const joinedStep = medium.joined.at(step - this.delaySteps);
    end.acked = this.admittedBy.at(joinedStep);
    end.missed = this.droppedBy.at(joinedStep);
    end.heard = medium.loss < 1 ? (end.acked + end.missed) / (1 - medium.loss) : 0;
    window.rttUs = Math.max(window.minRttUs, joinedStep > 0 ? (step - joinedStep) * medium.stepUs : 0);
    window.ackedBytesPerSecond = ((end.acked - this.acked) * window.smss * SECOND_US) / medium.stepUs;
    if (end.acked > this.acked && step * medium.stepUs > setup.warmupUs)
      this.rtts.add(window.rttUs, end.acked - this.acked);
    while (this.isEventDue()) this.takeEvent();
    this.moveOn(1);
    this.offered = (this.sent - sent) * (1 - medium.loss);
  }

  /** The queue took this share of what was offered. */
  admit(step: number, share: number): void {
    this.admitted += this.offered * share;
    this.dropped += this.offered * (1 - share);
    this.admittedBy.record(step, this.admitted);
    this.droppedBy.record(step, this.dropped);
  }

  private isEventDue(): boolean {
    const { end } = this;
    return (
      end.missed >= this.nextDrop ||
      end.heard >= this.nextError ||
      end.heard >= this.recoverAt ||
      end.nowUs >= this.window.untilUs
    );
  }

  /** Goes to the first event in what is left of the step, and answers it. */
  private takeEvent(): void {
    const { end, window } = this;
    const drop = shareUntil(this.nextDrop, this.missed, end.missed);
    const error = shareUntil(this.nextError, this.heard, end.heard);
    const repair = shareUntil(this.recoverAt, this.heard, end.heard);
    const first = Math.min(drop, error, repair, shareUntil(window.untilUs, window.nowUs, end.nowUs));
    this.moveOn(first);
    if (first === drop) {
      // The other drops of this step belong to the same flight.
      this.nextDrop += 1 + Math.floor(end.missed - this.nextDrop);
      this.onLoss('congestion');
    } else if (first === error) {
      this.nextError += this.errorGap();
      this.onLoss('error');
      this.errorsInFlight++;
    } else if (first === repair) this.onFlightHeard();
    else window.resume();
  }

  /** Hears this share of what is left of the step, and sends what the window then allows. */
  private moveOn(share: number): void {
    const { end, setup, window } = this;
    const newlyAcked = share * (end.acked - this.acked);
    this.acked += newlyAcked;
    this.missed += share * (end.missed - this.missed);
    this.heard += share * (end.heard - this.heard);
    window.advance(newlyAcked, share * (end.nowUs - window.nowUs));
    const nowUs = window.nowUs + setup.openUs;
    const outstanding = this.sent - this.heard;
    const unsent = nowUs < setup.stopUs ? this.size - this.acked - outstanding : 0;
    if (unsent + outstanding < 1e-3) this.finishedUs = Math.round(nowUs);
    if (window.phase === 'silent') return;
    const room = Math.min(window.cwnd, setup.window) / setup.mss - outstanding;
    const segments = Math.max(0, Math.min(room, unsent));
    this.sent += segments;
    window.flightSize = (outstanding + segments) * setup.mss;
  }

  private onLoss(signal: FluidSignal): void {
    const { window } = this;
    if (window.phase !== 'open') return;
    this.missedAtLoss = this.missed;
    this.errorsInFlight = 0;
    if (window.onLoss(signal)) this.recoverAt = this.sent - TRACE;
  }

  private onFlightHeard(): void {
    const losses = Math.max(1, this.errorsInFlight + Math.floor(this.missed - this.missedAtLoss));
    this.recoverAt = Number.POSITIVE_INFINITY;
    this.lostRetransmissions += losses * this.medium.loss;
    this.window.onFlightHeard(losses, this.lostRetransmissions >= 1);
    this.lostRetransmissions %= 1;
    this.nextDrop = this.missed + this.drawForDrop();
  }

  /** The segments from one random loss to the next. */
  private errorGap(): number {
    const draw = this.drawForError();
    return this.medium.loss > 0 ? -Math.log(draw) / this.medium.loss : Number.POSITIVE_INFINITY;
  }
}
