import type { Ack, Segment } from '../../../spec/packet.js';
import { GatewayHost, type Passage, type QueueView } from '../../host/gateway.js';
import type { MachineGroup } from '../../host/machine-set.js';
import type { FlowClock, HostAlarm } from './flow-clock.js';
import { isAck, type Packet, type Port } from './packet.js';

/** A gateway's place: its queue, and where the data and the ACKs go that it sends of its own accord. */
export interface Hop {
  readonly queue: QueueView;
  readonly data: Port;
  ack: Port;
}

/** Sends a packet that a gateway had kept, from the place behind it. */
export interface Forwarder {
  data(segment: Segment): void;
  ack(ack: Ack): void;
}

/** One flow's gateway machines at one hop. */
export class FlowGateway {
  private readonly host: GatewayHost;
  private readonly alarm: HostAlarm;
  /** What the machines send waits until they are done, for it may come back to them at once. */
  private readonly outbox: (() => void)[] = [];

  constructor(
    group: MachineGroup,
    place: { hop: number; mss: number; queue: QueueView },
    private readonly clock: FlowClock,
    forward: Forwarder,
  ) {
    this.host = new GatewayHost(group, place, {
      forwardData: (segment) => this.outbox.push(() => forward.data(segment)),
      forwardAck: (ack) => this.outbox.push(() => forward.ack(ack)),
    });
    this.alarm = clock.alarm(() => {
      this.host.onTimer(clock.nowUs());
      this.settle();
    });
  }

  /** Whether the packet goes on. */
  handle(packet: Packet, passage: Passage, transitUs = 0): boolean {
    const nowUs = this.clock.nowUs();
    const passed = isAck(packet)
      ? this.host.onAck(nowUs, packet.content as Ack)
      : this.host.onData(
          nowUs,
          packet.content as Segment,
          passage,
          transitUs,
          this.clock.sinceUs(packet.atUs),
        );
    if (passed !== null) {
      packet.bytes -= (packet.content as Segment | Ack).length - passed.length;
      packet.content = passed;
    }
    this.settle();
    return passed !== null;
  }

  private settle(): void {
    this.alarm.follow(this.host.wakeUs());
    while (this.outbox.length > 0) this.outbox.shift()?.();
  }
}
