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
/** The first so many packets wait as objects: they die young, which is cheaper than packing them. */
const LONG_RING = 512;

class ObjectRing {
  protected length = 0;
  private slots: (Packet | null)[] = new Array(8).fill(null);
  private first = 0;

  isEmpty(): boolean {
    return this.length === 0;
  }

  peek(): Packet {
    return this.slots[this.first] as Packet;
  }

  push(packet: Packet): void {
    if (this.length === this.slots.length) this.slots = this.slots.concat(this.slots);
    this.slots[(this.first + this.length++) & (this.slots.length - 1)] = packet;
  }

  shift(): Packet {
    const { slots, first } = this;
    const packet = slots[first] as Packet;
    slots[first] = null;
    this.first = (first + 1) & (slots.length - 1);
    this.length--;
    return packet;
  }
}

/**
 * Packets, first in and first out. It keeps them by value, in one stretch of memory that the garbage
 * collector need not read: chasing a hundred thousand objects would miss the cache at every step.
 */
class PackedRing {
  length = 0;
  private capacity = 8;
  private first = 0;
  private words = new Int32Array(WORDS * this.capacity);
  private timesUs = new Float64Array(this.words.buffer);
  /** Those that cannot be packed. */
  private readonly objects = new ObjectRing();

  constructor(private readonly world: World) {}

  push(packet: Packet): void {
    if (this.length === this.capacity) this.widen();
    const { words } = this;
    const { owner } = packet;
    const at = WORDS * ((this.first + this.length++) & (this.capacity - 1));
    this.timesUs[at >> 1] = packet.atUs;
    if (owner.packing?.pack(isAck(packet), packet.content, words, at + CONTENT)) {
      this.timesUs[(at >> 1) + 1] = packet.sentUs;
      words[at + OWNER] = owner.index;
      words[at + BYTES] = packet.bytes;
      words[at + ID] = packet.id;
      words[at + MARKS] = 2 * packet.path + (packet.isDamaged ? 1 : 0);
    } else {
      words[at + OWNER] = UNPACKED;
      this.objects.push(packet);
    }
  }

  shift(): Packet {
    const { words, first } = this;
    const at = WORDS * first;
    this.first = (first + 1) & (this.capacity - 1);
    this.length--;
    const index = words[at + OWNER] as number;
    if (index === UNPACKED) return this.objects.shift();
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

  private widen(): void {
    this.words = twice(this.words);
    this.timesUs = new Float64Array(this.words.buffer);
    this.capacity *= 2;
  }
}

/** Packets, first in and first out: objects at the front, and packed ones behind them once they are many. */
export class PacketRing extends ObjectRing {
  private readonly back: PackedRing;

  constructor(world: World) {
    super();
    this.back = new PackedRing(world);
    world.holders.push(this);
  }

  override push(packet: Packet): void {
    if (this.length < LONG_RING && this.back.length === 0) super.push(packet);
    else this.back.push(packet);
  }

  override shift(): Packet {
    const packet = super.shift();
    if (this.length === 0 && this.back.length > 0) super.push(this.back.shift());
    return packet;
  }

  countHeld(): number {
    return this.length + this.back.length;
  }
}
