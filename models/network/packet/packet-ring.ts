import {
  CONTENT_WORDS,
  isAck,
  type Owner,
  type Packet,
  type Packing,
  type Port,
  type World,
} from './packet.js';
import { twice } from './twice.js';

const HEAD_WORDS = 4;
const WORDS = HEAD_WORDS + CONTENT_WORDS;
const REFERENCES = 2;
/** In a shorter ring packets die young, which is cheaper than packing them. */
const LONG_RING = 512;

/**
 * Packets, first in and first out. A long ring keeps them by value, one after another in memory: chasing
 * a hundred thousand objects would miss the cache at every step.
 */
export class PacketRing {
  length = 0;
  private capacity = 8;
  private first = 0;
  private timesUs = new Float64Array(this.capacity);
  /** Null where a packet is packed. */
  private packets: (Packet | null)[] = new Array(this.capacity).fill(null);
  private words = new Int32Array(WORDS * this.capacity);
  private references: unknown[] = new Array(REFERENCES * this.capacity).fill(null);

  constructor(world: World) {
    world.holders.push(this);
  }

  /** The time of the first packet. */
  firstUs(): number {
    return this.timesUs[this.first] as number;
  }

  push(packet: Packet): void {
    if (this.length === this.capacity) this.widen();
    const place = (this.first + this.length++) & (this.capacity - 1);
    this.timesUs[place] = packet.atUs;
    if (this.length <= LONG_RING || !this.pack(packet, place)) this.packets[place] = packet;
  }

  shift(): Packet {
    const { packets, first } = this;
    const packet = packets[first] ?? this.unpack(first);
    packets[first] = null;
    this.first = (first + 1) & (this.capacity - 1);
    this.length--;
    return packet;
  }

  countHeld(): number {
    return this.length;
  }

  private pack(packet: Packet, place: number): boolean {
    const { words, references } = this;
    const { owner } = packet;
    const at = WORDS * place;
    if (!owner.packing?.pack(isAck(packet), packet.content, words, at + HEAD_WORDS)) return false;
    words[at] = packet.bytes;
    words[at + 1] = packet.id;
    words[at + 2] = packet.path;
    words[at + 3] = packet.isDamaged ? 1 : 0;
    references[REFERENCES * place] = owner;
    references[REFERENCES * place + 1] = packet.destination;
    return true;
  }

  private unpack(place: number): Packet {
    const { words, references } = this;
    const at = WORDS * place;
    const owner = references[REFERENCES * place] as Owner;
    const id = words[at + 1] as number;
    return {
      owner,
      content: (owner.packing as Packing).unpack(id === 0, words, at + HEAD_WORDS),
      bytes: words[at] as number,
      id,
      path: words[at + 2] as number,
      destination: references[REFERENCES * place + 1] as Port,
      atUs: this.timesUs[place] as number,
      isDamaged: words[at + 3] === 1,
    };
  }

  private widen(): void {
    const { capacity, first, packets } = this;
    this.timesUs = twice(this.timesUs);
    this.words = twice(this.words);
    this.references = this.references.concat(this.references);
    // A place that holds no packet must say so, since that is what marks one as packed.
    this.packets = packets
      .concat(packets)
      .fill(null, 0, first)
      .fill(null, first + capacity);
    this.capacity *= 2;
  }
}
