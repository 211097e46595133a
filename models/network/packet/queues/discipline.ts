import type { Packet, World } from '../packet.js';
import { PacketRing } from '../packet-ring.js';

/** A queue that decides as packets leave it. A packet's `atUs` is when it joined. */
export interface Discipline {
  readonly length: number;
  readonly bytes: number;
  enqueue(packet: Packet): void;
  dequeue(nowUs: number): Packet | undefined;
}

/** How a queue signals congestion. */
export interface Signals {
  drop(packet: Packet): void;
  /** False where the packet or the link does not use ECN. */
  mark(packet: Packet): boolean;
}

/** First in, first out. */
export class Fifo implements Discipline {
  bytes = 0;
  private readonly ring: PacketRing;

  constructor(world: World) {
    this.ring = new PacketRing(world);
  }

  get length(): number {
    return this.ring.countHeld();
  }

  enqueue(packet: Packet): void {
    this.bytes += packet.bytes;
    this.ring.push(packet);
  }

  dequeue(): Packet | undefined {
    if (this.ring.isEmpty()) return undefined;
    const packet = this.ring.shift();
    this.bytes -= packet.bytes;
    return packet;
  }
}
