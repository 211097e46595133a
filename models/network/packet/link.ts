import type { Plan } from '../../../spec/experiment/experiment.js';
import { HEADER_BYTES } from '../../../spec/experiment/outcome.js';
import { codelOf, queueOf, redOf } from '../../../spec/experiment/queue.js';
import type { QueueView } from '../../host/gateway.js';
import type { Random } from '../random.js';
import type { Task } from './agenda.js';
import type { Packet, Port, World } from './packet.js';
import { CodelQueue } from './queues/codel.js';
import { type Discipline, Fifo, type Signals } from './queues/discipline.js';
import { FqCodel } from './queues/fq-codel.js';
import { EarlyDetection } from './queues/red.js';
import { type LinkSettings, overlap, Transmitter } from './transmitter.js';
import { twice } from './twice.js';

/**
 * A queue and the wire behind it. In a plain queue a packet's time of departure is known when it joins, so it is
 * handed on at once and the queue keeps times only. Packets are held where something decides at the head.
 */
export class Link implements Port, Task, QueueView {
  /** Where a gateway's own packets join. */
  readonly behindGateway: Port = { accept: (packet) => this.admit(packet, false) };
  readonly bufferPackets: number;
  private readonly transmitter: Transmitter;
  private readonly held: Discipline | undefined;
  private readonly red: EarlyDetection | undefined;
  private readonly markAbove: number;
  private readonly gatewayAt: LinkSettings['gateway'];
  private readonly signals: Signals;
  private readonly warmup: number;
  private readonly duration: number;
  /** Whether the held packets have a turn in the agenda. */
  private isBooked = false;
  /** The time that packets waited within the measured time, and up to when it counts those that are held. */
  private waitedUs = 0;
  private countedUs = 0;
  /** When each waiting packet of a plain queue starts to be sent: a ring. */
  private startsUs = new Float64Array(16);
  private first = 0;
  private waiting = 0;

  constructor(
    private readonly world: World,
    settings: LinkSettings,
    /** The gateway's position, from 1; 0 where there is none. */
    private readonly hop: number,
    random: Random,
    plan: Plan,
    next: Port,
  ) {
    const { buffer, ecn = true } = settings;
    const red = redOf(settings);
    const queue = queueOf(settings);
    const codel = { ...codelOf(settings, plan.mss), maxPacket: plan.mss + HEADER_BYTES };
    this.bufferPackets = buffer;
    this.warmup = plan.warmup;
    this.duration = plan.duration;
    this.transmitter = new Transmitter(world, settings, random, plan, next);
    this.red = red && new EarlyDetection(red, random);
    this.markAbove = settings.markAbove ?? buffer + 1;
    this.gatewayAt = hop > 0 ? settings.gateway : 'none';
    this.signals = { mark: (packet) => ecn && mark(packet), drop: (packet) => this.drop(packet) };
    if (queue === 'fq-codel') this.held = new FqCodel(world, codel, buffer, random, this.signals);
    else if (queue === 'codel') this.held = new CodelQueue(new Fifo(world), codel, this.signals);
    else this.held = this.gatewayAt === 'head' ? new Fifo(world) : undefined;
  }

  /** Packets that wait now, without the one being sent. */
  queuePackets(): number {
    if (this.held !== undefined) return this.held.length;
    const { startsUs } = this;
    const { nowUs } = this.world.agenda;
    while (this.waiting > 0 && (startsUs[this.first] as number) <= nowUs) {
      this.first = (this.first + 1) & (startsUs.length - 1);
      this.waiting--;
    }
    return this.waiting;
  }

  queueDelayUs(): number {
    const { freeUs, byteUs } = this.transmitter;
    return Math.round(Math.max(0, freeUs - this.world.agenda.nowUs) + (this.held?.bytes ?? 0) * byteUs);
  }

  /** What it measured, once the run has ended. */
  finish(): { utilization: number; meanQueuePackets: number } {
    const { transmitter } = this;
    this.countHeld();
    return {
      utilization: transmitter.utilization(),
      meanQueuePackets: this.waitedUs / (this.duration - this.warmup),
    };
  }

  accept(packet: Packet): void {
    if (packet.isDamaged && this.failsChecksum(packet)) this.world.lose(packet, 'lost-to-error');
    else this.admit(packet, this.gatewayAt === 'entry');
  }

  /** Shows the gateway a damaged packet, and returns whether it discards that. */
  failsChecksum(packet: Packet): boolean {
    return this.hop > 0 && !packet.owner.atGateway(packet, this.hop, 'damaged');
  }

  /** The transmitter is free for the next of the held packets. */
  run(): void {
    const { agenda } = this.world;
    const startUs = this.transmitter.startUs(agenda.nowUs);
    this.countHeld();
    if (startUs > agenda.nowUs) agenda.repeatAt(startUs);
    else if (this.sendHead()) agenda.repeatAt(this.transmitter.freeUs);
    else this.isBooked = false;
  }

  private admit(packet: Packet, isForGateway: boolean): void {
    const { transmitter, held, markAbove } = this;
    const waiting = this.queuePackets();
    const isFull = waiting >= this.bufferPackets && (waiting > 0 || transmitter.freeUs > packet.atUs);
    // FQ-CoDel makes room by itself.
    if (this.dropsEarly(packet, waiting, isFull) || (isFull && !(held instanceof FqCodel))) {
      this.drop(packet);
      return;
    }
    if (waiting > markAbove) mark(packet);
    if (isForGateway && !this.passesGateway(packet, this.turnUs(packet))) this.world.lose(packet, 'expired');
    else if (held === undefined) {
      const startUs = transmitter.startUs(packet.atUs);
      if (startUs > packet.atUs) this.remember(packet.atUs, startUs);
      transmitter.send(packet, startUs);
    } else this.hold(held, packet);
  }

  private dropsEarly(packet: Packet, waiting: number, isFull: boolean): boolean {
    const { red, transmitter } = this;
    if (red === undefined) return false;
    const idlePackets = Math.max(0, packet.atUs - transmitter.freeUs) / (packet.bytes * transmitter.byteUs);
    return red.picks(waiting, idlePackets) && (isFull || !red.mayMark || !this.signals.mark(packet));
  }

  private drop(packet: Packet): void {
    if (this.hop > 0) packet.owner.atGateway(packet, this.hop, 'dropped');
    this.world.lose(packet, 'lost-to-congestion');
  }

  /** When a packet that joins now would be begun, if all that are held go before it. */
  private turnUs({ atUs }: Packet): number {
    const { transmitter } = this;
    return transmitter.startUs(atUs) + (this.held?.bytes ?? 0) * transmitter.byteUs;
  }

  private hold(held: Discipline, packet: Packet): void {
    const { agenda } = this.world;
    this.countHeld();
    held.enqueue(packet);
    if (!this.isBooked) {
      this.isBooked = true;
      if (this.transmitter.startUs(agenda.nowUs) <= agenda.nowUs) this.sendHead();
      agenda.book(this.transmitter.startUs(agenda.nowUs), this);
    }
    if (held instanceof FqCodel) held.shed();
  }

  /** Returns whether there was a packet to send. */
  private sendHead(): boolean {
    const { nowUs } = this.world.agenda;
    const held = this.held as Discipline;
    for (let packet = held.dequeue(nowUs); packet !== undefined; packet = held.dequeue(nowUs)) {
      if (this.gatewayAt !== 'head' || this.passesGateway(packet, nowUs)) {
        this.transmitter.send(packet, nowUs);
        return true;
      }
      this.world.lose(packet, 'expired');
    }
    return false;
  }

  private passesGateway(packet: Packet, startUs: number): boolean {
    const transitUs = this.transmitter.arrivalUs(packet, startUs) - this.world.agenda.nowUs;
    return packet.owner.atGateway(packet, this.hop, 'data', Math.ceil(transitUs));
  }

  private countHeld(): void {
    const { nowUs } = this.world.agenda;
    this.waitedUs += (this.held?.length ?? 0) * overlap(this.countedUs, nowUs, this.warmup, nowUs);
    this.countedUs = nowUs;
  }

  private remember(joinedUs: number, startUs: number): void {
    this.waitedUs += overlap(joinedUs, startUs, this.warmup, this.duration);
    if (this.waiting === this.startsUs.length) this.startsUs = twice(this.startsUs);
    this.startsUs[(this.first + this.waiting++) & (this.startsUs.length - 1)] = startUs;
  }
}

function mark(packet: Packet): boolean {
  return packet.owner.mark?.(packet) ?? false;
}
