import type { Plan } from '../../../spec/experiment/experiment.js';
import { HEADER_BYTES } from '../../../spec/experiment/outcome.js';
import { packetTimeUs } from '../../../spec/experiment/plan.js';
import type { Task } from './agenda.js';
import type { Packet, World } from './packet.js';
import type { Endpoints, Route } from './route.js';

/** Traffic that sends at one rate whatever happens. */
export class ConstantRate implements Endpoints, Task {
  readonly index = -1;
  /** Within the measured time. */
  deliveredBytes = 0;
  private sent = 0;

  constructor(
    private readonly world: World,
    private readonly plan: Plan,
    private readonly settings: Plan['traffic'][number],
    readonly route: Route,
  ) {
    world.agenda.book(settings.start, this);
  }

  run(): void {
    const { rate, start, stop } = this.settings;
    const { mss, duration } = this.plan;
    this.route.sendData(this, null, mss + HEADER_BYTES, ++this.sent);
    const nextUs = start + this.sent * packetTimeUs({ mss, rate });
    if (nextUs < (stop ?? duration)) this.world.agenda.book(nextUs, this);
  }

  receiveData(packet: Packet): void {
    if (!packet.isDamaged && packet.atUs >= this.plan.warmup) this.deliveredBytes += packet.bytes;
  }

  receiveAck(): void {}

  onLost(): void {}

  onFault(): void {}

  atGateway(): boolean {
    return true;
  }

  segmentNumber(packet: Packet): number {
    return packet.id;
  }
}
