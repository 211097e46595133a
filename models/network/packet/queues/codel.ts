import type { Codel } from '../../../../spec/experiment/queue.js';
import type { Packet } from '../packet.js';
import type { Discipline, Fifo, Signals } from './discipline.js';

/** CoDel's settings, and the size of a full packet. */
export type CodelSettings = Codel & { readonly maxPacket: number };

/** Controlled delay (RFC 8289, section 5). A mark takes the place of a drop, and the marked packet is the one to go on. */
export class CodelQueue implements Discipline {
  private firstAboveUs = 0;
  private dropNextUs = 0;
  private count = 0;
  private lastCount = 0;
  private isDropping = false;
  private isOkToDrop = false;

  constructor(
    readonly fifo: Fifo,
    private readonly settings: CodelSettings,
    private readonly signals: Signals,
  ) {}

  get length(): number {
    return this.fifo.length;
  }

  get bytes(): number {
    return this.fifo.bytes;
  }

  enqueue(packet: Packet): void {
    this.fifo.enqueue(packet);
  }

  /** 5.5 */
  dequeue(nowUs: number): Packet | undefined {
    let packet = this.takeHead(nowUs);
    if (!this.isOkToDrop) this.isDropping = false;
    else if (!this.isDropping) {
      if (!this.signals.mark(packet as Packet)) packet = this.dropAndTake(packet as Packet, nowUs);
      this.startDropping(nowUs);
    } else {
      while (this.isDropping && nowUs >= this.dropNextUs) {
        this.count++;
        const isMarked = this.signals.mark(packet as Packet);
        if (!isMarked) packet = this.dropAndTake(packet as Packet, nowUs);
        this.isDropping = this.isOkToDrop;
        if (this.isDropping) this.dropNextUs = this.controlLaw(this.dropNextUs);
        if (isMarked) break;
      }
    }
    return packet;
  }

  /** Soon after the last drop state, the rate that controlled the queue then is the place to start. */
  private startDropping(nowUs: number): void {
    const delta = this.count - this.lastCount;
    this.isDropping = true;
    this.count = delta > 1 && nowUs - this.dropNextUs < 16 * this.settings.interval ? delta : 1;
    this.dropNextUs = this.controlLaw(nowUs);
    this.lastCount = this.count;
  }

  private controlLaw(fromUs: number): number {
    return fromUs + this.settings.interval / Math.sqrt(this.count);
  }

  private dropAndTake(packet: Packet, nowUs: number): Packet | undefined {
    this.signals.drop(packet);
    return this.takeHead(nowUs);
  }

  /** `dodequeue` of 5.6. */
  private takeHead(nowUs: number): Packet | undefined {
    const { target, interval, maxPacket } = this.settings;
    const packet = this.fifo.dequeue();
    this.isOkToDrop = false;
    if (packet === undefined || nowUs - packet.atUs < target || this.fifo.bytes <= maxPacket)
      this.firstAboveUs = 0;
    else if (this.firstAboveUs === 0) this.firstAboveUs = nowUs + interval;
    else this.isOkToDrop = nowUs >= this.firstAboveUs;
    return packet;
  }
}
