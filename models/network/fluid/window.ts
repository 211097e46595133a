import { type Laws, standardInitialWindowBytes } from '../../../spec/laws.js';
import type { FluidSignal, FluidView } from '../../machine/fluid-law.js';
import type { FlowSetup } from '../flows.js';
import type { WholeLaw } from './law.js';

/** A fluid flow's window: continuous growth by the profile's law, and a jump at each loss. */
export class FluidWindow implements FluidView {
  nowUs = 0;
  readonly smss: number;
  // A field that starts undefined would box every number that is stored in it.
  cwnd = 0;
  ssthresh = 0;
  flightSize = 0;
  rttUs = 0;
  ackedBytesPerSecond = 0;
  isRecovering = false;
  /** Whether its law has ended a slow start, with no loss. */
  hasLeftSlowStartEarly = false;
  readonly state: Record<string, number>;
  private slowStartShare = 1;
  private readonly segmentsPerAck: number;

  constructor(
    private readonly law: WholeLaw,
    private readonly laws: Laws,
    setup: FlowSetup,
    readonly minRttUs: number,
  ) {
    this.smss = setup.mss;
    const segments = laws.initialWindowSegments;
    this.cwnd =
      setup.initialWindow ??
      (segments === null ? standardInitialWindowBytes(setup.mss) : segments * setup.mss);
    this.ssthresh = setup.ssthresh as number;
    this.rttUs = minRttUs;
    this.state = { ...law.state };
    this.segmentsPerAck = setup.ackDelayUs > 0 ? 2 : 1;
  }

  /** A sender sends whole segments only. */
  get segments(): number {
    return Math.floor(this.cwnd / this.smss + 1e-6);
  }

  passTime(stepUs: number): void {
    const { law } = this;
    this.nowUs += stepUs;
    if (law.evolve === undefined && law.slowStartShare === undefined) return;
    const wasInSlowStart = this.cwnd < this.ssthresh;
    this.ssthresh = law.evolve?.(this, stepUs) ?? this.ssthresh;
    this.slowStartShare = law.slowStartShare?.(this, stepUs) ?? 1;
    if (this.slowStartShare === 0) this.ssthresh = Math.min(this.ssthresh, this.cwnd);
    this.hasLeftSlowStartEarly ||= wasInSlowStart && this.cwnd >= this.ssthresh;
  }

  /** One Euler step of dW/dt = (ACKs a second) x increase(W). A segment that fills a hole is acknowledged at once. */
  grow(ackedSegments: number, segmentsPerAck = this.segmentsPerAck): void {
    const { law, smss } = this;
    let acks = ((this.cwnd < this.ssthresh ? this.slowStartShare : 1) * ackedSegments) / segmentsPerAck;
    let perAck = law.increase(this, segmentsPerAck * smss);
    if (this.cwnd < this.ssthresh && this.cwnd + acks * perAck > this.ssthresh) {
      // Slow start ends within the step.
      acks -= (this.ssthresh - this.cwnd) / perAck;
      this.cwnd = this.ssthresh;
      perAck = law.increase(this, segmentsPerAck * smss);
    }
    this.cwnd = Math.max(smss, this.cwnd + acks * perAck);
  }

  reduce(signal: FluidSignal): void {
    this.ssthresh = this.law.decrease(this, signal);
    this.cwnd = this.law.windowAfterLoss?.(this, signal) ?? this.ssthresh;
    // A window that grows by whole segments never uses the fraction that a halving leaves.
    if (this.laws.avoidanceSegmentsPerRtt !== 1 || this.cwnd !== this.ssthresh) return;
    this.cwnd = this.ssthresh = this.segments * this.smss;
  }

  /** A second timeout of the same segment leaves ssthresh alone. */
  collapse(isRepeated: boolean): void {
    if (!isRepeated) this.ssthresh = this.law.decrease(this, 'timeout');
    this.cwnd = this.laws.lossWindowSegments * this.smss;
  }
}
