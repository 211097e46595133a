import type { HostState } from '../../../models/host/host.js';
import type { ReceiverTcb } from '../../../models/host/receiver-world.js';
import type { Tcb } from '../../../models/host/sender-world.js';
import type { AckEvent, SendEvent } from '../../../spec/trace.js';
import type { Ledger } from '../../invariants/ledger/ledger.js';

/** The number of a packet that a prefix left on its way. Its fate is settled. */
export const OF_PREFIX = 0;

/** A packet on its way. It never changes, so copies of a world share it. */
export interface Packet {
  readonly event: SendEvent | AckEvent;
  /** Counts the packets of its direction from 1. */
  readonly number: number;
  /** When it arrives, and when it did or would without being held or copied. */
  readonly atUs: number;
  readonly inOrderAtUs: number;
  /** A copy that the network made. */
  readonly isClone: boolean;
  /** It is held, and something has passed it. To let it go before that would change nothing. */
  readonly isOvertaken: boolean;
}

/** Both directions of the path. */
export interface Path {
  nowUs: number;
  /** In order of arrival. */
  agenda: Packet[];
  /** Taken out of order until the search lets them go. */
  held: Packet[];
  /** The earliest arrival that keeps a gap to the last data packet, and the last arrival of a stalled ACK. */
  dataFreeAtUs: number;
  stalledUntilUs: number;
  sends: number;
  acks: number;
  /** A bit for each class of fault that has struck. */
  struck: number;
  faultsLeft: number;
  /** The sender's timers since the last fault or progress. */
  idleTimers: number;
  /** Data packets that have arrived since the sender's last step. */
  arrivals: number;
}

/** One state of the search: both hosts, the path and the judge. */
export interface World {
  readonly sender: HostState<Tcb>;
  readonly receiver: HostState<ReceiverTcb>;
  readonly ledger: Ledger;
  readonly monitors: (object | null)[];
  readonly path: Path;
}

export function newPath(): Path {
  return {
    nowUs: 0,
    agenda: [],
    held: [],
    dataFreeAtUs: 0,
    stalledUntilUs: 0,
    sends: 0,
    acks: 0,
    struck: 0,
    faultsLeft: 0,
    idleTimers: 0,
    arrivals: 0,
  };
}

/** Written out, since a spread takes several times as long. */
export function copyPath(path: Path): Path {
  return {
    nowUs: path.nowUs,
    agenda: path.agenda.slice(),
    held: path.held.slice(),
    dataFreeAtUs: path.dataFreeAtUs,
    stalledUntilUs: path.stalledUntilUs,
    sends: path.sends,
    acks: path.acks,
    struck: path.struck,
    faultsLeft: path.faultsLeft,
    idleTimers: path.idleTimers,
    arrivals: path.arrivals,
  };
}

/** A held packet can come just before any packet of its direction, or when the path is empty. */
export function canBeReleased({ isOvertaken, event }: Packet, head: Packet | undefined): boolean {
  return isOvertaken && (head === undefined || head.event.type === event.type);
}

/** False where the next step is sure to have one outcome. */
export function mayBranch({ faultsLeft, held, agenda }: Path): boolean {
  if (faultsLeft > 0) return true;
  for (const packet of held) if (agenda.length === 0 || canBeReleased(packet, agenda[0])) return true;
  return false;
}

export function book({ agenda }: Path, packet: Packet): void {
  let at = agenda.length;
  for (; at > 0 && (agenda[at - 1] as Packet).atUs > packet.atUs; at--) agenda[at] = agenda[at - 1] as Packet;
  agenda[at] = packet;
}

/** Every ACK on its way comes after `untilUs`, in order and a gap apart. */
export function stallAcks(path: Path, untilUs: number, gapUs: number): void {
  const acks = path.agenda.filter(({ event, number }) => event.type === 'ack' && number !== OF_PREFIX);
  path.agenda = path.agenda.filter((packet) => !acks.includes(packet));
  path.stalledUntilUs = untilUs;
  for (const packet of acks) {
    const atUs = Math.max(packet.atUs, path.stalledUntilUs + gapUs);
    path.stalledUntilUs = atUs;
    book(path, { ...packet, atUs, inOrderAtUs: atUs });
  }
}

/** A packet of this type has passed those of its direction that are held. A timer passes all of them. */
export function overtake({ held }: Path, type: 'send' | 'ack' | 'timer'): void {
  for (let at = 0; at < held.length; at++) {
    const packet = held[at] as Packet;
    if (!packet.isOvertaken && (type === 'timer' || type === packet.event.type))
      held[at] = { ...packet, isOvertaken: true };
  }
}
