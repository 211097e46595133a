import type { Plan } from '../../../spec/experiment/experiment.js';
import { meanRateBps } from '../../../spec/experiment/link-rate.js';
import type { PartOf } from '../../../spec/experiment/parts.js';
import { SECOND_US } from '../../../spec/units.js';
import type { Random } from '../random.js';
import { type Schedule, scheduleOf } from '../schedule.js';
import type { Packet, Port, World } from './packet.js';
import { Stalls } from './stalls.js';

export type LinkSettings = Omit<PartOf<'link'>, 'type'>;

/** How much of `from` to `to` lies between `least` and `most`. */
export function overlap(from: number, to: number, least: number, most: number): number {
  if (from >= least && to <= most) return to - from;
  return Math.max(0, Math.min(to, most) - Math.max(from, least));
}

/** The sending end of a link: its rate, its stalls, and its repeats of damaged blocks. */
export class Transmitter {
  /** At the mean rate. */
  readonly byteUs: number;
  freeUs = 0;
  private readonly duration: number;
  private readonly delayUs: number;
  private readonly arq: LinkSettings['arq'];
  private readonly stalls: Stalls | undefined;
  private readonly schedule: Schedule | undefined;
  /** The capacity at both ends of the measured time, and what was used of it: bytes of a schedule, and else time. */
  private readonly measured: { readonly from: number; readonly to: number; used: number };
  /** How far into the schedule it has sent. */
  private spentBytes = 0;
  private lastArrivalUs = 0;

  constructor(
    private readonly world: World,
    settings: LinkSettings,
    private readonly random: Random,
    { warmup, duration, traces }: Plan,
    private readonly next: Port,
  ) {
    this.duration = duration;
    this.delayUs = settings.delay;
    this.arq = settings.arq;
    this.byteUs = (8 * SECOND_US) / Math.max(1, meanRateBps(settings.rate, duration, traces));
    this.stalls = settings.spikes && new Stalls(world, settings.spikes);
    this.schedule = scheduleOf(settings.rate, traces);
    const capacityAt = (timeUs: number): number => this.schedule?.bytesBefore(timeUs) ?? timeUs;
    this.measured = { from: capacityAt(warmup), to: capacityAt(duration), used: 0 };
  }

  utilization(): number {
    const { from, to, used } = this.measured;
    return to > from ? Math.min(1, used / (to - from)) : 0;
  }

  /** When it can begin a packet that is ready at `readyUs`. */
  startUs(readyUs: number): number {
    const { stalls, schedule } = this;
    const freeUs = Math.max(readyUs, this.freeUs);
    const startUs = stalls === undefined ? freeUs : stalls.releaseUs(freeUs);
    return schedule === undefined
      ? startUs
      : this.finite(schedule.resumeUs(startUs, this.position(schedule, startUs)));
  }

  /** When a packet that is begun at `startUs` reaches the far end, if no block is repeated. */
  arrivalUs(packet: Packet, startUs: number): number {
    return this.endUs(startUs, packet.bytes) + this.delayUs;
  }

  send(packet: Packet, startUs: number): void {
    const { arq } = this;
    this.occupy(startUs, packet.bytes);
    packet.atUs = this.freeUs + this.delayUs;
    if (arq === undefined || this.repeatBlocks(arq, packet)) this.next.accept(packet);
    else this.world.lose(packet, 'lost-to-error');
  }

  /** A table can end at a rate of 0. What then waits for ever is due after the run. */
  private finite(timeUs: number): number {
    return Math.min(timeUs, this.duration + 1);
  }

  private position(schedule: Schedule, timeUs: number): number {
    return Math.max(this.spentBytes, schedule.bytesBefore(timeUs));
  }

  private endUs(startUs: number, bytes: number): number {
    const { schedule } = this;
    if (schedule === undefined) return startUs + bytes * this.byteUs;
    return this.finite(schedule.reachedUs(this.position(schedule, startUs) + bytes));
  }

  private occupy(startUs: number, bytes: number): void {
    const { schedule, measured } = this;
    this.freeUs = this.endUs(startUs, bytes);
    if (schedule === undefined) measured.used += overlap(startUs, this.freeUs, measured.from, measured.to);
    else {
      this.spentBytes = this.position(schedule, startUs) + bytes;
      measured.used += overlap(this.spentBytes - bytes, this.spentBytes, measured.from, measured.to);
    }
  }

  /** Each repeat takes the link's time, and the packet waits for its worst block. False gives it up. */
  private repeatBlocks(arq: NonNullable<LinkSettings['arq']>, packet: Packet): boolean {
    let mostFailures = 0;
    for (let left = packet.bytes; left > 0; left -= arq.blockBytes) {
      let failures = 0;
      while (failures < arq.attempts && this.random.chance(arq.blockLoss)) failures++;
      this.occupy(this.freeUs, Math.min(failures, arq.attempts - 1) * arq.blockBytes);
      mostFailures = Math.max(mostFailures, failures);
    }
    const repeats = Math.min(mostFailures, arq.attempts - 1);
    if (repeats > 0) packet.owner.onFault(packet, 'spike');
    this.lastArrivalUs = Math.max(this.lastArrivalUs, packet.atUs + repeats * arq.retryDelay);
    packet.atUs = this.lastArrivalUs;
    return mostFailures < arq.attempts;
  }
}
