import { CONTENT_WORDS, isAck, type Owner, type Packet, type Packing, type World } from './packet.js';
import { twice } from './twice.js';

// A record's words. The first four hold its two times.
const OWNER = 4;
const BYTES = 5;
const ID = 6;
const MARKS = 7;
const CONTENT = 8;
const WORDS = CONTENT + CONTENT_WORDS;
/** In place of the owner: the packet waits as an object. */
const UNPACKED = -1;
/** In a shorter ring packets die young, which is cheaper than packing them. */
const LONG_RING = 512;

/**
 * Packets, first in and first out. A long ring keeps them by value, in one stretch of memory that the garbage
 * collector need not read: chasing a hundred thousand objects would miss the cache at every step.
 */
export class PacketRing {
  length = 0;
  private capacity = 8;
  private first = 0;
  private words = new Int32Array(WORDS * this.capacity);
  private timesUs = new Float64Array(this.words.buffer);
  /** Those that are not packed, in a ring of their own. */
  private objects: (Packet | null)[] = new Array(8).fill(null);
  private firstObject = 0;
  private objectCount = 0;

  constructor(private readonly world: World) {
    world.holders.push(this);
  }

  /** The time of the first packet. */
  firstUs(): number {
    return this.timesUs[(WORDS / 2) * this.first] as number;
  }

  push(packet: Packet): void {
    if (this.length === this.capacity) this.widen();
    const { words } = this;
    const { owner } = packet;
    const at = WORDS * ((this.first + this.length++) & (this.capacity - 1));
    this.timesUs[at >> 1] = packet.atUs;
    if (this.length > LONG_RING && owner.packing?.pack(isAck(packet), packet.content, words, at + CONTENT)) {
      this.timesUs[(at >> 1) + 1] = packet.sentUs;
      words[at + OWNER] = owner.index;
      words[at + BYTES] = packet.bytes;
      words[at + ID] = packet.id;
      words[at + MARKS] = 2 * packet.path + (packet.isDamaged ? 1 : 0);
    } else {
      words[at + OWNER] = UNPACKED;
      this.pushObject(packet);
    }
  }

  shift(): Packet {
    const { words, first } = this;
    const at = WORDS * first;
    this.first = (first + 1) & (this.capacity - 1);
    this.length--;
    const index = words[at + OWNER] as number;
    if (index === UNPACKED) return this.shiftObject();
    const owner = this.world.flows[index] as Owner;
    const id = words[at + ID] as number;
    const marks = words[at + MARKS] as number;
    return {
      owner,
      content: (owner.packing as Packing).unpack(id === 0, words, at + CONTENT),
      bytes: words[at + BYTES] as number,
      id,
      path: marks >> 1,
      sentUs: Math.floor(this.timesUs[(at >> 1) + 1] as number),
      atUs: this.timesUs[at >> 1] as number,
      isDamaged: (marks & 1) === 1,
    };
  }

  countHeld(): number {
    return this.length;
  }

  private pushObject(packet: Packet): void {
    if (this.objectCount === this.objects.length) this.objects = this.objects.concat(this.objects);
    this.objects[(this.firstObject + this.objectCount++) & (this.objects.length - 1)] = packet;
  }

  private shiftObject(): Packet {
    const { objects, firstObject } = this;
    const packet = objects[firstObject] as Packet;
    objects[firstObject] = null;
    this.firstObject = (firstObject + 1) & (objects.length - 1);
    this.objectCount--;
    return packet;
  }

  private widen(): void {
    this.words = twice(this.words);
    this.timesUs = new Float64Array(this.words.buffer);
    this.capacity *= 2;
  }
}
