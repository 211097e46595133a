import type { Ledger } from '../../../spec/experiment/outcome.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import type { Fate } from '../../../spec/trace.js';
import type { Passage } from '../../host/gateway.js';
import { Random } from '../random.js';
import { Agenda } from './agenda.js';

/** A way to end short of the receiver. */
export type Loss = Exclude<Fate, 'delivered' | 'corrupted'>;

/** The most words that a packed content takes. */
export const CONTENT_WORDS = 6;

/** Keeps a content as numbers while it waits, so that the garbage collector need not move it. */
export interface Packing {
  /** Writes it at `at`, and returns whether the words hold all of it. */
  pack(isAck: boolean, content: unknown, words: Int32Array, at: number): boolean;
  unpack(isAck: boolean, words: Int32Array, at: number): unknown;
}

/** What the network asks of whoever sent a packet. */
export interface Owner {
  /** Its place among the experiment's flows. */
  readonly index: number;
  readonly packing?: Packing;
  /** Takes its packets at the end of either path. */
  readonly route: Port;
  /** The packet is gone. */
  onLost(packet: Packet, loss: Loss): void;
  /** A part has treated the packet as this class of network would. */
  onFault(packet: Packet, network: NetworkClass): void;
  /** The packet is at a gateway. False takes it out of the network. */
  atGateway(packet: Packet, hop: number, passage: Passage, transitUs?: number): boolean;
  /** Signals congestion by ECN. False, or absent, where the packet cannot carry that. */
  mark?(packet: Packet): boolean;
  /** Which of the flow's segments this is, from 1; a retransmission has the number of its original. */
  segmentNumber(packet: Packet): number;
}

/** Takes packets. `packet.atUs` may lie ahead of the clock: a part that only adds time books no event. */
export interface Port {
  accept(packet: Packet): void;
}

/** A packet on its way. The network never looks at its content. Whoever hands it on is done with it. */
export interface Packet {
  readonly owner: Owner;
  content: unknown;
  /** On the wire. */
  bytes: number;
  /** Counts a flow's data packets from 1; 0 for an ACK. */
  readonly id: number;
  /** The path that a multihomed sender chose. */
  readonly path: number;
  /** When it was sent, or for an ACK the segment that it answers. */
  readonly sentUs: number;
  /** When it reaches the port that it is handed to. */
  atUs: number;
  isDamaged: boolean;
}

/** The `sentUs` of a packet that measures no round trip. */
export const UNTIMED: number = -1;

export function isAck(packet: Packet): boolean {
  return packet.id === 0;
}

/** The end of every path. */
export const TO_DESTINATION: Port = { accept: (packet) => packet.owner.route.accept(packet) };

/** What all parts of one run share. */
export class World {
  readonly agenda = new Agenda();
  readonly ledger: Ledger = {
    entered: 0,
    delivered: 0,
    lostToCongestion: 0,
    lostToError: 0,
    discarded: 0,
    inNetwork: 0,
  };
  /** Everything that can hold packets, with a count of those that it holds now. */
  readonly holders: { countHeld(): number }[] = [];
  /** By index, since a packed packet names its owner by that. */
  readonly flows: Owner[] = [];

  constructor(private readonly seed: number) {}

  /** A stream for one part, so that a change elsewhere leaves its draws alone. */
  random(name: string): Random {
    return new Random(this.seed, name);
  }

  /** A packet that enters the network now. */
  enter(owner: Owner, content: unknown, bytes: number, id: number, path: number, sentUs: number): Packet {
    this.ledger.entered++;
    return { owner, content, bytes, id, path, sentUs, atUs: this.agenda.nowUs, isDamaged: false };
  }

  lose(packet: Packet, loss: Loss): void {
    if (loss === 'lost-to-congestion') this.ledger.lostToCongestion++;
    else if (loss === 'lost-to-error') this.ledger.lostToError++;
    else this.ledger.discarded++;
    packet.owner.onLost(packet, loss);
  }
}
