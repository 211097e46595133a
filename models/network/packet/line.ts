import type { Agenda, Task } from './agenda.js';
import type { Packet, Port, World } from './packet.js';
import { PacketRing } from './packet-ring.js';

/**
 * Adds a delay, and hands each packet on when the clock reaches it. Packets that keep their order share
 * one place in the agenda, so the cost of a packet does not grow with the window.
 */
export class Line implements Port, Task {
  private readonly agenda: Agenda;
  private readonly waiting: PacketRing;
  private readonly overtaking = new Set<Packet>();
  /** The time of the last that waits. */
  private lastUs = 0;

  constructor(
    world: World,
    private readonly next: Port,
    private readonly delayUs = 0,
  ) {
    this.agenda = world.agenda;
    this.waiting = new PacketRing(world);
    world.holders.push({ countHeld: () => this.overtaking.size });
  }

  accept(packet: Packet): void {
    const { agenda, waiting } = this;
    packet.atUs += this.delayUs;
    if (waiting.isEmpty()) {
      if (packet.atUs <= agenda.nowUs) this.next.accept(packet);
      else this.lead(packet);
    } else if (packet.atUs >= this.lastUs) this.follow(packet);
    else this.overtake(packet);
  }

  run(): void {
    const { waiting } = this;
    const packet = waiting.shift();
    if (!waiting.isEmpty()) this.agenda.repeatAt(waiting.peek().atUs);
    this.next.accept(packet);
  }

  private lead(packet: Packet): void {
    this.agenda.book(packet.atUs, this);
    this.follow(packet);
  }

  private follow(packet: Packet): void {
    this.lastUs = packet.atUs;
    this.waiting.push(packet);
  }

  private overtake(packet: Packet): void {
    this.overtaking.add(packet);
    this.agenda.book(packet.atUs, {
      run: (): void => {
        this.overtaking.delete(packet);
        this.next.accept(packet);
      },
    });
  }
}
