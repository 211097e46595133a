import type { Random } from '../random.js';
import { Line } from './line.js';
import { isAck, type Owner, type Packet, type Port, TO_DESTINATION, UNTIMED, type World } from './packet.js';

/** An owner that takes its packets at both ends of the network. */
export interface Endpoints extends Owner {
  receiveData(packet: Packet): void;
  receiveAck(packet: Packet): void;
}

class ReceiverEnd implements Port {
  constructor(private readonly world: World) {}

  accept(packet: Packet): void {
    this.world.ledger.delivered++;
    (packet.owner as Endpoints).receiveData(packet);
  }
}

class SenderEnd implements Port {
  constructor(private readonly world: World) {}

  accept(packet: Packet): void {
    this.world.ledger.delivered++;
    (packet.owner as Endpoints).receiveAck(packet);
  }
}

/**
 * The way there and back for all flows of one direction and one round-trip time. Data propagates after
 * the parts of its path and ACKs before theirs, so the parts stand at the sender's end.
 */
export class Route implements Port {
  private readonly toReceiver: Port;
  private readonly toSender: Port;
  private readonly ackPath: Port;
  private lastAckUs = 0;

  /** ACKs wait up to `jitterUs`, in order: exact clocks would let one flow always win a full queue. */
  constructor(
    private readonly world: World,
    private readonly dataPath: Port,
    ackPath: Port,
    rttUs: number,
    private readonly jitterUs: number,
    private readonly random: Random,
  ) {
    const sender = new SenderEnd(world);
    this.toReceiver = new Line(world, new ReceiverEnd(world), rttUs / 2);
    this.toSender = new Line(world, sender);
    this.ackPath = new Line(world, ackPath === TO_DESTINATION ? sender : ackPath, rttUs / 2);
  }

  /** Takes a packet that has passed the parts of its path. */
  accept(packet: Packet): void {
    (isAck(packet) ? this.toSender : this.toReceiver).accept(packet);
  }

  /** `id` is not 0. */
  sendData(owner: Endpoints, content: unknown, bytes: number, id: number, path = 0): void {
    const { world } = this;
    this.dataPath.accept(world.enter(owner, content, bytes, id, path, Math.floor(world.agenda.nowUs)));
  }

  sendAck(owner: Endpoints, content: unknown, bytes: number, path = 0, sentUs = UNTIMED): void {
    const packet = this.world.enter(owner, content, bytes, 0, path, sentUs);
    if (this.jitterUs > 0) {
      this.lastAckUs = Math.max(this.lastAckUs, packet.atUs + this.jitterUs * this.random.uniform());
      packet.atUs = this.lastAckUs;
    }
    this.ackPath.accept(packet);
  }

  /** Sends a gateway's own packet, from the `port` behind it. */
  forward(owner: Endpoints, content: unknown, bytes: number, id: number, port: Port): void {
    port.accept(this.world.enter(owner, content, bytes, id, 0, UNTIMED));
  }
}
