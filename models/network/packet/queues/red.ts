import type { Red } from '../../../../spec/experiment/queue.js';
import type { Random } from '../../random.js';
import { redProbability } from '../../red.js';

/** Random early detection, which decides as packets arrive. */
export class EarlyDetection {
  private averagePackets = 0;
  private sinceSignal = 0;

  constructor(
    private readonly red: Red,
    private readonly random: Random,
  ) {}

  /** Above the upper threshold a packet is dropped, and never marked (RFC 3168, 19.1). */
  get mayMark(): boolean {
    return this.averagePackets < this.red.max;
  }

  /** Whether to signal with this packet. `idlePackets` is how many could have crossed since the link fell idle. */
  picks(waiting: number, idlePackets: number): boolean {
    const { red } = this;
    if (idlePackets > 0) this.averagePackets *= (1 - red.weight) ** idlePackets;
    this.averagePackets += red.weight * (waiting - this.averagePackets);
    const probability = redProbability(red, this.averagePackets);
    const isPicked =
      probability > 0 && this.random.uniform() * (1 - this.sinceSignal * probability) < probability;
    this.sinceSignal = isPicked || probability === 0 ? 0 : this.sinceSignal + 1;
    return isPicked;
  }
}
