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
const REFERENCES = 3;
/** In a shorter ring contents die young, which is cheaper than packing them. */
const LONG_RING = 512;
/** Stands for a content that is among the words. */
const PACKED = Symbol('packed');

/**
 * Packets, first in and first out. They are kept by value, one after another in memory: chasing a list of
 * a hundred thousand objects would miss the cache at every step.
 */
export class PacketRing {
  length = 0;
  private capacity = 8;
  private first = 0;
  private timesUs = new Float64Array(this.capacity);
  private words = new Int32Array(WORDS * this.capacity);
  private references: unknown[] = new Array(REFERENCES * this.capacity).fill(null);

  constructor(world: World) {
    world.holders.push(this);
  }

  /** The time of the packet at this place, counted from the first. */
  timeUs(place: number): number {
    return this.timesUs[(this.first + place) & (this.capacity - 1)] as number;
  }

  push(packet: Packet): void {
    if (this.length === this.capacity) this.widen();
    const { words, references } = this;
    const { owner, content } = packet;
    const place = (this.first + this.length++) & (this.capacity - 1);
    const at = WORDS * place;
    this.timesUs[place] = packet.atUs;
    words[at] = packet.bytes;
    words[at + 1] = packet.id;
    words[at + 2] = packet.path;
    words[at + 3] = packet.isDamaged ? 1 : 0;
    const isPacked =
      this.length > LONG_RING && owner.packing?.pack(isAck(packet), content, words, at + HEAD_WORDS);
    references[REFERENCES * place] = owner;
    references[REFERENCES * place + 1] = isPacked ? PACKED : content;
    references[REFERENCES * place + 2] = packet.destination;
  }

  shift(): Packet {
    const { words, references, first } = this;
    const at = WORDS * first;
    const owner = references[REFERENCES * first] as Owner;
    const id = words[at + 1] as number;
    let content = references[REFERENCES * first + 1];
    if (content === PACKED) content = (owner.packing as Packing).unpack(id === 0, words, at + HEAD_WORDS);
    else references[REFERENCES * first + 1] = null;
    this.first = (first + 1) & (this.capacity - 1);
    this.length--;
    return {
      owner,
      content,
      bytes: words[at] as number,
      id,
      path: words[at + 2] as number,
      destination: references[REFERENCES * first + 2] as Port,
      atUs: this.timesUs[first] as number,
      isDamaged: words[at + 3] === 1,
    };
  }

  countHeld(): number {
    return this.length;
  }

  private widen(): void {
    this.timesUs = twice(this.timesUs);
    this.words = twice(this.words);
    this.references = this.references.concat(this.references);
    this.capacity *= 2;
  }
}
