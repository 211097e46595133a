import type { Random } from '../../random.js';
import type { Owner, Packet, World } from '../packet.js';
import { CodelQueue, type CodelSettings } from './codel.js';
import { type Discipline, Fifo, type Signals } from './discipline.js';

/** The most that one overflow drops (4.1). */
const DROP_BATCH = 64;

interface FlowQueue {
  readonly codel: CodelQueue;
  credits: number;
  isActive: boolean;
}

/** Flow queues under deficit round robin, each with a CoDel of its own (RFC 8290, section 4). */
export class FqCodel implements Discipline {
  length = 0;
  bytes = 0;
  private readonly queues: FlowQueue[] = [];
  private readonly byHash = new Map<number, FlowQueue>();
  private readonly byOwner = new Map<Owner, FlowQueue>();
  private readonly newQueues: FlowQueue[] = [];
  private readonly oldQueues: FlowQueue[] = [];
  private readonly signals: Signals;

  constructor(
    private readonly world: World,
    private readonly settings: CodelSettings,
    private readonly limit: number,
    private readonly random: Random,
    link: Signals,
  ) {
    this.signals = { mark: link.mark, drop: (packet) => link.drop(this.countOut(packet)) };
  }

  /** 4.1 */
  enqueue(packet: Packet): void {
    const queue = this.byOwner.get(packet.owner) ?? this.classify(packet.owner);
    this.length++;
    this.bytes += packet.bytes;
    queue.codel.enqueue(packet);
    if (queue.isActive) return;
    queue.isActive = true;
    queue.credits = this.settings.quantum;
    this.newQueues.push(queue);
  }

  /** Over the limit, the longest queue loses half of its packets, from the head (4.1). */
  shed(): void {
    if (this.length <= this.limit) return;
    let { fifo } = (this.queues[0] as FlowQueue).codel;
    for (const { codel } of this.queues) if (codel.fifo.bytes > fifo.bytes) fifo = codel.fifo;
    for (let left = Math.min(DROP_BATCH, Math.ceil(fifo.length / 2)); left > 0; left--)
      this.signals.drop(fifo.dequeue() as Packet);
  }

  /** 4.2 */
  dequeue(nowUs: number): Packet | undefined {
    const { newQueues, oldQueues } = this;
    for (;;) {
      const list = newQueues.length > 0 ? newQueues : oldQueues;
      const queue = list[0];
      if (queue === undefined) return undefined;
      const isSpent = queue.credits <= 0;
      const packet = isSpent ? undefined : queue.codel.dequeue(nowUs);
      if (packet !== undefined) {
        queue.credits -= packet.bytes;
        return this.countOut(packet);
      }
      list.shift();
      if (isSpent) queue.credits += this.settings.quantum;
      // An empty new queue waits its turn among the old, or it could come back ahead of them for ever.
      if (isSpent || list === newQueues) oldQueues.push(queue);
      else queue.isActive = false;
    }
  }

  private countOut(packet: Packet): Packet {
    this.length--;
    this.bytes -= packet.bytes;
    return packet;
  }

  /** A draw for each flow stands for the salted hash of its addresses, so flows collide as often. */
  private classify(owner: Owner): FlowQueue {
    const hash = Math.floor(this.random.uniform() * this.settings.flows);
    const queue = this.byHash.get(hash) ?? {
      codel: new CodelQueue(new Fifo(this.world), this.settings, this.signals),
      credits: 0,
      isActive: false,
    };
    if (!this.byHash.has(hash)) this.queues.push(queue);
    this.byHash.set(hash, queue);
    this.byOwner.set(owner, queue);
    return queue;
  }
}
