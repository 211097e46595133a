import { type Laws, standardInitialWindowBytes } from '../../../spec/laws.js';
import type { FluidSignal, FluidView } from '../../machine/fluid-law.js';
import type { FlowSetup } from '../flows.js';
import type { WholeLaw } from './law.js';

/** `repairing` is the first round trip after a loss; `waiting` the rest of a slow repair; `silent` an RTO. */
type Phase = 'open' | 'repairing' | 'waiting' | 'silent';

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
  readonly state: Record<string, number>;
  phase: Phase = 'open';
  fastRetransmits = 0;
  timeouts = 0;
  /** When the pause ends; infinite where there is none. */
  untilUs = Number.POSITIVE_INFINITY;
  private lossAtUs = 0;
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

  get isRecovering(): boolean {
    return this.phase !== 'open';
  }

  /** One Euler step of dW/dt = (ACKs a second) x increase(W). */
  advance(ackedSegments: number, stepUs: number): void {
    const { law, smss, segmentsPerAck } = this;
    this.nowUs += stepUs;
    if (law.evolve !== undefined) this.ssthresh = law.evolve(this, stepUs) ?? this.ssthresh;
    if (this.phase !== 'open') return;
    let acks = ackedSegments / segmentsPerAck;
    let perAck = law.increase(this, segmentsPerAck * smss);
    if (this.cwnd < this.ssthresh && this.cwnd + acks * perAck > this.ssthresh) {
      // Slow start ends within the step.
      acks -= (this.ssthresh - this.cwnd) / perAck;
      this.cwnd = this.ssthresh;
      perAck = law.increase(this, segmentsPerAck * smss);
    }
    this.cwnd = Math.max(smss, this.cwnd + acks * perAck);
  }

  /** The first loss of a flight is noticed. Returns whether a repair begins, and not a timeout. */
  onLoss(signal: FluidSignal): boolean {
    const { dupThresh, limitedTransmitSegments, evidence } = this.laws;
    const duplicates = this.flightSize / this.smss - 1 + limitedTransmitSegments;
    this.lossAtUs = this.nowUs;
    if (duplicates < dupThresh && !evidence.includes('time')) this.timeOut();
    else {
      this.reduce(signal);
      this.phase = 'repairing';
    }
    return this.phase === 'repairing';
  }

  /** The pause is over. */
  resume(): void {
    this.pause('open', Number.POSITIVE_INFINITY);
  }

  /** That flight has been heard from. What its `losses` cost depends on what the recovery can see. */
  onFlightHeard(losses: number, isRetransmissionLost: boolean): void {
    const { evidence } = this.laws;
    const extraUs = (losses - 1) * this.minRttUs;
    this.phase = 'open';
    // A second signal in one recovery starts from the reduced window.
    this.flightSize = Math.min(this.flightSize, this.ssthresh);
    if (isRetransmissionLost && !evidence.includes('time')) this.timeOut();
    else if (losses === 1 || evidence.includes('sack') || evidence.includes('time')) return;
    else if (evidence.includes('partial-ack') && extraUs < this.rtoUs())
      this.pause('waiting', this.nowUs + extraUs);
    else if (losses > 2) this.timeOut();
    else {
      this.reduce('congestion');
      this.pause('waiting', this.nowUs + extraUs);
    }
  }

  private reduce(signal: FluidSignal): void {
    this.fastRetransmits++;
    this.ssthresh = this.law.decrease(this, signal);
    this.cwnd = this.law.windowAfterLoss?.(this, signal) ?? this.ssthresh;
  }

  private timeOut(): void {
    this.timeouts++;
    this.ssthresh = this.law.decrease(this, 'timeout');
    this.cwnd = this.laws.lossWindowSegments * this.smss;
    this.pause('silent', this.lossAtUs + this.rtoUs());
  }

  private pause(phase: Phase, untilUs: number): void {
    this.phase = phase;
    this.untilUs = untilUs;
  }

  /** Fluid has no variance to add to the round trip, so twice the round trip stands in. */
  private rtoUs(): number {
    return Math.min(Math.max(this.laws.minRtoUs, 2 * this.rttUs), this.laws.maxRtoUs);
  }
}
