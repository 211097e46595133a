// The parts that lose or damage packets.
import { HEADER_BYTES } from '../../../spec/experiment/outcome.js';
import type { PartOf } from '../../../spec/experiment/parts.js';
import type { Random } from '../random.js';
import type { Link } from './link.js';
import { isAck, type Loss, type Packet, type Port, type World } from './packet.js';

/** Where a part stands: its run, its own random stream, and what comes after it. */
export interface Place {
  readonly world: World;
  readonly random: Random;
  readonly next: Port;
}

function losing({ world, next }: Place, loss: Loss, strikes: (packet: Packet) => boolean): Port {
  return { accept: (packet) => (strikes(packet) ? world.lose(packet, loss) : next.accept(packet)) };
}

export function randomLoss({ share, cause }: PartOf<'loss'>, place: Place): Port {
  return losing(place, `lost-to-${cause}`, () => place.random.chance(share));
}

/** The bottleneck's own loss, which spares the ACKs of reverse flows. To its gateway that is a checksum error. */
export function dataLoss(share: number, link: Link, place: Place): Port {
  return losing(place, 'lost-to-error', (packet) => {
    const isLost = !isAck(packet) && place.random.chance(share);
    if (isLost) link.failsChecksum(packet);
    return isLost;
  });
}

export function gilbertLoss(part: PartOf<'gilbert'>, place: Place): Port {
  // The states have a stream of their own, so that every profile meets the same bad periods.
  const states = place.world.random(`gilbert ${place.random.uniform()}`);
  const lasting = (meanUs: number): number =>
    part.periods === 'fixed' ? meanUs : states.exponential(meanUs);
  let isBad = false;
  let untilUs = lasting(part.good);
  return losing(place, 'lost-to-error', ({ atUs }) => {
    while (atUs >= untilUs) {
      isBad = !isBad;
      untilUs += lasting(isBad ? part.bad : part.good);
    }
    return place.random.chance(isBad ? part.badLoss : part.goodLoss);
  });
}

export function corruption({ share, header }: PartOf<'corrupt'>, place: Place): Port {
  const { random } = place;
  return losing(place, 'lost-to-error', (packet) => {
    if (!random.chance(share)) return false;
    packet.isDamaged = true;
    return isAck(packet) || random.chance(header ?? HEADER_BYTES / packet.bytes);
  });
}

export function scriptedLoss({ segments, every, flow }: PartOf<'drop'>, place: Place): Port {
  const left = new Map<number, number>();
  for (const number of segments) left.set(number, (left.get(number) ?? 0) + 1);
  let lastMultiple = 0;
  return losing(place, 'lost-to-congestion', (packet) => {
    if (isAck(packet) || packet.owner.index !== flow) return false;
    const number = packet.owner.segmentNumber(packet);
    if (every !== undefined && number >= lastMultiple + every) {
      lastMultiple += every;
      return true;
    }
    const times = left.get(number) ?? 0;
    if (times > 0) left.set(number, times - 1);
    return times > 0;
  });
}
