import type { Plan } from '../../../spec/experiment/experiment.js';
import { everyPart, type Part, type PartOf } from '../../../spec/experiment/parts.js';
import { delaySpikes, displacement, drawnDelay, parallelPaths, timeTable } from './delays.js';
import type { Hop } from './gateways.js';
import { Line } from './line.js';
import { Link } from './link.js';
import { corruption, dataLoss, gilbertLoss, type Place, randomLoss, scriptedLoss } from './losses.js';
import { isAck, type Packet, type Port, TO_DESTINATION, type World } from './packet.js';

type Direction = 'forward' | 'reverse';

const BOTTLENECK: Part = { type: 'bottleneck', gateway: 'entry' };

function has(parts: readonly Part[], type: Part['type']): boolean {
  return parts.some((part) => part.type === type);
}

function countGateways(parts: readonly Part[]): number {
  return everyPart(parts).filter((part) => 'gateway' in part && part.gateway !== 'none').length;
}

/** The two paths that all flows share, built from an experiment's parts. */
export class Dumbbell {
  readonly forward: Port;
  readonly reverse: Port;
  /** The forward one. */
  bottleneck!: Link;
  /** The gateways' places, from the sender's side. */
  readonly hops: Hop[] = [];
  private nextHop: number;

  /** Without gateway machines, no packet stops for a gateway. */
  constructor(
    private readonly world: World,
    private readonly plan: Plan,
    hasGateways: boolean,
  ) {
    const forward = has(plan.forward, 'bottleneck') ? plan.forward : [BOTTLENECK, ...plan.forward];
    const reverse = [...plan.reverse];
    const isTwoWay = [...plan.flows, ...plan.traffic].some(({ direction }) => direction === 'reverse');
    if (isTwoWay && !has(reverse, 'bottleneck')) reverse.unshift(BOTTLENECK);
    if (!has(reverse, 'gateways')) reverse.push({ type: 'gateways' });
    this.nextHop = hasGateways ? countGateways(forward) : 0;
    this.forward = this.chain(forward, 'forward', 'forward', TO_DESTINATION);
    this.reverse = this.chain(reverse, 'reverse', 'reverse', TO_DESTINATION);
  }

  /** Builds from the far end, since each part needs the one after it. */
  private chain(parts: readonly Part[], direction: Direction, name: string, end: Port): Port {
    const { world } = this;
    return parts.reduceRight((next: Port, part, index) => {
      const place = { world, next, random: world.random(`${name}.${index}`) };
      const port = this.build(part, direction, `${name}.${index}`, place);
      // A part sees packets in the order of time, at their time. Data enters at its time already.
      return port === next || (name === 'forward' && index === 0) ? port : new Line(world, port);
    }, end);
  }

  private build(part: Part, direction: Direction, name: string, place: Place): Port {
    switch (part.type) {
      case 'bottleneck':
        return this.buildBottleneck(part, direction, place);
      case 'link':
        return this.buildLink(part, place);
      case 'gateways':
        return this.buildAckGateways(place.next);
      case 'loss':
        return randomLoss(part, place);
      case 'gilbert':
        return gilbertLoss(part, place);
      case 'corrupt':
        return corruption(part, place);
      case 'drop':
        return scriptedLoss(part, place);
      case 'delay':
        return drawnDelay(part, place);
      case 'displace':
        return displacement(part, place);
      case 'spikes':
        return delaySpikes(part, place);
      case 'table':
        return timeTable(part, place);
      case 'split': {
        const paths = part.paths.map((path, at) => this.chain(path, direction, `${name}.${at}`, place.next));
        return parallelPaths(part, place.random, paths);
      }
    }
  }

  private buildLink(settings: Omit<PartOf<'link'>, 'type'>, { random, next }: Place): Link {
    const hop = settings.gateway === 'none' || this.nextHop === 0 ? 0 : this.nextHop--;
    const link = new Link(this.world, settings, hop, random, this.plan, next);
    if (hop > 0) this.hops[hop - 1] = { queue: link, data: link.behindGateway, ack: TO_DESTINATION };
    return link;
  }

  private buildBottleneck(part: PartOf<'bottleneck'>, direction: Direction, place: Place): Port {
    const { linkRate, buffer, queue, red, codel, ecn, markAbove, loss } = this.plan;
    const settings = { ...part, rate: linkRate, buffer, queue, red, codel, ecn, markAbove, delay: 0 };
    const link = this.buildLink(settings, place);
    if (direction === 'forward') this.bottleneck = link;
    const random = this.world.random(`${direction} loss`);
    return loss === 0 ? link : dataLoss(loss, link, { ...place, random, next: link });
  }

  private buildAckGateways(end: Port): Port {
    return this.hops.reduce((next: Port, ports, index) => {
      ports.ack = next;
      return {
        accept: (packet: Packet): void => {
          if (!isAck(packet) || packet.owner.atGateway(packet, index + 1, 'data')) next.accept(packet);
          else this.world.lose(packet, 'expired');
        },
      };
    }, end);
  }
}
