import type { PartOf } from '../../../spec/experiment/parts.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Random } from '../random.js';
import { type Red, redProbability } from '../red.js';
import type { Task } from './agenda.js';
import type { Packet, Port, World } from './packet.js';
import { PacketRing } from './packet-ring.js';
import { Stalls } from './stalls.js';
import { twice } from './twice.js';

type Settings = Omit<PartOf<'link'>, 'type'>;

/**
 * A queue and the wire behind it. A packet's time of departure is known when it joins, so it is handed
 * on at once and the queue keeps times only, unless a gateway must see it at the head.
 */
export class Link implements Port, Task {
  /** Where a gateway's own packets join. */
  readonly behindGateway: Port = { accept: (packet) => this.admit(packet, false) };
  private readonly byteUs: number;
  private readonly warmup: number;
  private readonly duration: number;
  private readonly stalls: Stalls | undefined;
  private readonly atHead: PacketRing | undefined;
  private readonly isGatewayAtEntry: boolean;
  /** When each waiting packet starts to be sent: a ring. */
  private startsUs = new Float64Array(16);
  private first = 0;
  private waiting = 0;
  private freeUs = 0;
  private lastArrivalUs = 0;
  private averagePackets = 0;
  private sinceDrop = 0;
  /** Within the measured time. */
  busyUs = 0;
  waitedUs = 0;

  constructor(
    private readonly world: World,
    private readonly settings: Settings,
    /** The gateway's position, from 1; 0 where there is none. */
    private readonly hop: number,
    private readonly random: Random,
    measured: { readonly warmup: number; readonly duration: number },
    private readonly next: Port,
  ) {
    this.warmup = measured.warmup;
    this.duration = measured.duration;
    this.byteUs = (8 * SECOND_US) / settings.rate;
    this.stalls = settings.spikes && new Stalls(world, settings.spikes);
    this.isGatewayAtEntry = hop > 0 && settings.gateway === 'entry';
    this.atHead = hop > 0 && settings.gateway === 'head' ? new PacketRing(world) : undefined;
  }

  /** Packets that wait now, without the one being sent. */
  queuePackets(): number {
    if (this.atHead !== undefined) return this.waiting;
    const { startsUs } = this;
    const { nowUs } = this.world.agenda;
    while (this.waiting > 0 && (startsUs[this.first] as number) <= nowUs) {
      this.first = (this.first + 1) & (startsUs.length - 1);
      this.waiting--;
    }
    return this.waiting;
  }

  accept(packet: Packet): void {
    if (packet.isDamaged && this.failsChecksum(packet)) this.world.lose(packet, 'lost-to-error');
    else this.admit(packet, this.isGatewayAtEntry);
  }

  /** Shows the gateway a damaged packet, and returns whether it discards that. */
  failsChecksum(packet: Packet): boolean {
    return this.hop > 0 && !packet.owner.atGateway(packet, this.hop, 'damaged');
  }

  /** The head of the queue is due, and its gateway decides. */
  run(): void {
    const packet = (this.atHead as PacketRing).shift();
    const { agenda } = this.world;
    this.waiting--;
    if (this.passesGateway(packet, agenda.nowUs)) this.send(packet, agenda.nowUs);
    else this.world.lose(packet, 'expired');
    if (this.waiting > 0) agenda.book(this.startUs(agenda.nowUs), this);
  }

  private admit(packet: Packet, isForGateway: boolean): void {
    const { buffer, red } = this.settings;
    const waiting = this.queuePackets();
    const isFull = waiting >= buffer && (waiting > 0 || this.freeUs > packet.atUs);
    if ((red !== undefined && this.dropsEarly(red, packet)) || isFull) {
      if (this.hop > 0) packet.owner.atGateway(packet, this.hop, 'dropped');
      this.world.lose(packet, 'lost-to-congestion');
    } else if (isForGateway && !this.passesGateway(packet, this.startUs(packet.atUs))) {
      this.world.lose(packet, 'expired');
    } else if (this.atHead === undefined) {
      const startUs = this.startUs(packet.atUs);
      if (startUs > packet.atUs) this.remember(startUs);
      this.send(packet, startUs);
    } else {
      if (this.waiting++ === 0) this.world.agenda.book(this.startUs(packet.atUs), this);
      this.atHead.push(packet);
    }
  }

  private passesGateway(packet: Packet, startUs: number): boolean {
    const arrivalUs = startUs + packet.bytes * this.byteUs + this.settings.delay;
    return packet.owner.atGateway(packet, this.hop, 'data', Math.ceil(arrivalUs - this.world.agenda.nowUs));
  }

  private startUs(readyUs: number): number {
    const startUs = Math.max(readyUs, this.freeUs);
    return this.stalls === undefined ? startUs : this.stalls.releaseUs(startUs);
  }

  private remember(startUs: number): void {
    if (this.waiting === this.startsUs.length) {
      this.startsUs = twice(this.startsUs);
    }
    this.startsUs[(this.first + this.waiting++) & (this.startsUs.length - 1)] = startUs;
  }

  private send(packet: Packet, startUs: number): void {
    const { arq, delay } = this.settings;
    this.waitedUs += this.measuredUs(packet.atUs, startUs);
    this.freeUs = startUs + packet.bytes * this.byteUs;
    packet.atUs = this.freeUs + delay;
    const isWhole = arq === undefined || this.repeatBlocks(arq, packet);
    this.busyUs += this.measuredUs(startUs, this.freeUs);
    if (isWhole) this.next.accept(packet);
    else this.world.lose(packet, 'lost-to-error');
  }

  private measuredUs(fromUs: number, toUs: number): number {
    const { warmup, duration } = this;
    if (fromUs >= warmup && toUs <= duration) return toUs - fromUs;
    return Math.max(0, Math.min(toUs, duration) - Math.max(fromUs, warmup));
  }

  /** Each repeat takes the link's time, and the packet waits for its worst block. False gives it up. */
  private repeatBlocks(arq: NonNullable<Settings['arq']>, packet: Packet): boolean {
    let mostFailures = 0;
    for (let left = packet.bytes; left > 0; left -= arq.blockBytes) {
      let failures = 0;
      while (failures < arq.attempts && this.random.chance(arq.blockLoss)) failures++;
      this.freeUs += Math.min(failures, arq.attempts - 1) * arq.blockBytes * this.byteUs;
      mostFailures = Math.max(mostFailures, failures);
    }
    const repeats = Math.min(mostFailures, arq.attempts - 1);
    if (repeats > 0) packet.owner.onFault(packet, 'spike');
    this.lastArrivalUs = Math.max(this.lastArrivalUs, packet.atUs + repeats * arq.retryDelay);
    packet.atUs = this.lastArrivalUs;
    return mostFailures < arq.attempts;
  }

  private dropsEarly(red: Red, packet: Packet): boolean {
    const idlePackets = Math.max(0, packet.atUs - this.freeUs) / (packet.bytes * this.byteUs);
    if (idlePackets > 0) this.averagePackets *= (1 - red.weight) ** idlePackets;
    this.averagePackets += red.weight * (this.waiting - this.averagePackets);
    const probability = redProbability(red, this.averagePackets);
    const isDropped =
      probability > 0 && this.random.uniform() * (1 - this.sinceDrop * probability) < probability;
    this.sinceDrop = isDropped || probability === 0 ? 0 : this.sinceDrop + 1;
    return isDropped;
  }
}
