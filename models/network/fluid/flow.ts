import { SECOND_US } from '../../../spec/units.js';
import type { FlowSetup } from '../flows.js';
import { Histogram } from '../histogram.js';
import type { FlowCounts, MeasuredFlow } from '../measure.js';
import type { Random } from '../random.js';
import { History } from './history.js';
import type { FluidSender } from './sender.js';
import type { FluidWindow } from './window.js';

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

/**
 * A flow clocked by its ACKs: it hears a round trip later what left the queue, and what was dropped. Amounts are
 * segments, counted from the start. A loss, an awaited ACK and a timeout happen at their own time within a step.
 */
export class FluidFlow implements MeasuredFlow {
  readonly rtts = new Histogram();
  finishedUs: number | null = null;
  /** What it offers the queue in this step. */
  offered = 0;
  /** Its steps in the measured time, and those in which its sender only estimated. */
  steps = 0;
  estimatedSteps = 0;
  private admitted = 0;
  private dropped = 0;
  /** What it has heard to be dropped. */
  private missed = 0;
  /** What it will have heard when this step ends, and the window's time then. */
  private readonly end = { acked: 0, missed: 0, heard: 0, nowUs: 0 };
  private readonly admittedBy: History;
  private readonly droppedBy: History;
  // A field that starts undefined would box every number that is stored in it.
  private readonly delaySteps: number = 0;
  /** Lost fluid becomes a lost packet when `missed`, or all that is heard, reaches one of these. */
  private nextDrop = 0;
  private nextError = 0;

  constructor(
    readonly setup: FlowSetup,
    readonly window: FluidWindow,
    readonly sender: FluidSender,
    private readonly medium: Medium,
    private readonly random: Random,
  ) {
    this.admittedBy = new History(medium.historySteps);
    this.droppedBy = new History(medium.historySteps);
    this.delaySteps = window.minRttUs / medium.stepUs;
    this.nextDrop = 1 - random.uniform();
    this.nextError = this.errorGap();
  }

  get ackedBytes(): number {
    return this.bytesOf(this.finishedUs === null ? this.sender.sndUna : this.sender.size);
  }

  get arrivedBytes(): number {
    return Math.max(this.ackedBytes, this.bytesOf(Math.min(this.sender.arrived, this.sender.sndMax)));
  }

  get cwndBytes(): number {
    return this.window.cwnd;
  }

  get ssthreshBytes(): number {
    return this.window.ssthresh;
  }

  counts(): FlowCounts {
    const { sent, sndMax, fastRetransmits, timeouts } = this.sender;
    const retransmissions = Math.round(sent - sndMax);
    return {
      packetsSent: Math.round(sent),
      retransmissions,
      duplicates: 0,
      marks: 0,
      fastRetransmits,
      timeouts,
    };
  }

  /** Takes in this step's ACKs, and sets `offered`. */
  send(step: number): void {
    const { setup, window, sender, medium, end } = this;
    const { sent } = sender;
    this.offered = 0;
    end.nowUs = step * medium.stepUs - setup.openUs;
    if (end.nowUs < 0 || this.finishedUs !== null) return;
    const joinedStep = medium.joined.at(step - this.delaySteps);
    const acked = this.admittedBy.at(joinedStep) - end.acked;
    end.acked += acked;
    end.missed = this.droppedBy.at(joinedStep);
    end.heard = (end.acked + end.missed) / (1 - medium.loss);
    if (acked > 0) window.rttUs = Math.max(window.minRttUs, (step - joinedStep) * medium.stepUs);
    window.ackedBytesPerSecond = (acked * window.smss * SECOND_US) / medium.stepUs;
    if (step * medium.stepUs > setup.warmupUs) {
      if (acked > 0) this.rtts.add(window.rttUs, acked);
      this.steps++;
      if (sender.isEstimating) this.estimatedSteps++;
    }
    while (this.isEventDue()) this.takeEvent();
    this.moveOn(1);
    this.offered = (sender.sent - sent) * (1 - medium.loss);
  }

  /** The queue took this share of what was offered. */
  admit(step: number, share: number): void {
    this.admitted += this.offered * share;
    this.dropped += this.offered * (1 - share);
    this.admittedBy.record(step, this.admitted);
    this.droppedBy.record(step, this.dropped);
  }

  private bytesOf(segments: number): number {
    return Math.min(segments * this.setup.mss, this.setup.size ?? Number.POSITIVE_INFINITY);
  }

  private isEventDue(): boolean {
    const { end, sender } = this;
    return (
      end.missed >= this.nextDrop ||
      end.heard >= this.nextError ||
      end.heard >= sender.awaited ||
      end.nowUs >= sender.timerUs
    );
  }

  /** Goes to the first event in what is left of the step, and answers it. */
  private takeEvent(): void {
    const { end, sender } = this;
    const drop = shareUntil(this.nextDrop, this.missed, end.missed);
    const error = shareUntil(this.nextError, sender.heard, end.heard);
    const awaited = shareUntil(sender.awaited, sender.heard, end.heard);
    const { timerUs } = sender;
    const first = Math.min(drop, error, awaited, shareUntil(timerUs, this.window.nowUs, end.nowUs));
    this.moveOn(first);
    if (first === drop) {
      // The other drops of this step come with it, so that the cost does not grow with the rate.
      const count = 1 + Math.floor(end.missed - this.nextDrop);
      this.nextDrop += count;
      sender.onLoss('congestion', count);
    } else if (first === error) {
      this.nextError += this.errorGap();
      sender.onLoss('error', 1);
    } else if (first === awaited) sender.onAwaited();
    else if (sender.timerUs === timerUs) sender.onTimer();
  }

  /** Hears this share of what is left of the step, and sends what the windows then allow. */
  private moveOn(share: number): void {
    const { end, setup, window, sender } = this;
    this.missed += share * (end.missed - this.missed);
    window.passTime(share * (end.nowUs - window.nowUs));
    sender.hear(Math.max(0, share * (end.heard - sender.heard)));
    const nowUs = window.nowUs + setup.openUs;
    if (nowUs >= setup.stopUs) sender.size = Math.min(sender.size, sender.sndMax);
    if (sender.phase === 'open' && sender.sndUna > sender.size - 1e-3) this.finishedUs ??= Math.round(nowUs);
    sender.send();
  }

  /** The segments from one random loss to the next. */
  private errorGap(): number {
    return this.medium.loss > 0 ? this.random.exponential(1 / this.medium.loss) : Number.POSITIVE_INFINITY;
  }
}
