import { InputError } from '../errors.js';
import { formatCount, SECOND_US } from '../units.js';
import { type Container, Frame, type FrameSink, MAX_RECORD_BYTES } from './frame.js';
import { PCAPNG_BYTE_ORDER, PCAPNG_SECTION } from './magic.js';

const INTERFACE = 1;
const OLD_PACKET = 2;
const SIMPLE_PACKET = 3;
const PACKET = 6;
/** Journal entries, system calls and custom blocks: no packets, but Wireshark numbers them as frames. */
const OTHER_FRAMES = new Set([9, 0x204, 0x216, 0x221, 0xbad, 0x40000bad]);
const LEAST_BYTES = new Map([
  [PCAPNG_SECTION, 28],
  [INTERFACE, 20],
  [OLD_PACKET, 32],
  [SIMPLE_PACKET, 16],
  [PACKET, 32],
]);
const TIME_RESOLUTION = 9;
const TIME_OFFSET = 14;

/** The link type of a frame that is no packet. */
export const NO_PACKET = -1;

interface Interface {
  readonly linkType: number;
  readonly snapBytes: number;
  ticksPerSecond: number;
  offsetUs: number;
}

/** The parser for a file that starts with `head`, if it is a pcapng file. */
export function openPcapng(head: DataView, sink: FrameSink): Container | undefined {
  return head.getUint32(0) === PCAPNG_SECTION ? new Pcapng(sink) : undefined;
}

class Pcapng implements Container {
  private readonly frame = new Frame();
  private interfaces: Interface[] = [];
  private isLittle = true;
  private blockOffset = 0;

  constructor(private readonly sink: FrameSink) {}

  read(view: DataView, end: number, fileOffset: number): number {
    this.frame.view = view;
    let at = 0;
    while (at + 12 <= end) {
      this.blockOffset = fileOffset + at;
      const type = this.word(at);
      if (type === PCAPNG_SECTION) {
        this.isLittle = view.getUint32(at + 8, true) === PCAPNG_BYTE_ORDER;
        if (this.word(at + 8) !== PCAPNG_BYTE_ORDER) this.refuse('a section has no byte-order mark');
      }
      const size = this.word(at + 4);
      if (size < (LEAST_BYTES.get(type) ?? 12) || size % 4 !== 0 || size > MAX_RECORD_BYTES)
        this.refuse(`a block claims ${formatCount(size, 'byte')}`);
      if (at + size > end) break;
      if (this.word(at + size - 4) !== size) this.refuse("a block's two lengths differ");
      this.readBlock(type, at + 8, at + size - 4);
      at += size;
    }
    return at;
  }

  private readBlock(type: number, at: number, end: number): void {
    if (type === PACKET || type === OLD_PACKET) {
      this.frame.interfaceId = type === PACKET ? this.word(at) : this.short(at);
      const source = this.interfaceOf(this.frame.interfaceId);
      this.frame.timeUs = source.offsetUs + toUs(this.word(at + 4), this.word(at + 8), source.ticksPerSecond);
      const capturedBytes = this.word(at + 12);
      if (at + 20 + capturedBytes > end)
        this.refuse(`a packet of ${formatCount(capturedBytes, 'byte')} overruns its block`);
      this.emit(source.linkType, at + 20, capturedBytes, this.word(at + 16));
    } else if (type === SIMPLE_PACKET) {
      // It has no time of its own, and keeps that of the packet before it.
      const { linkType, snapBytes } = this.interfaceOf(0);
      const wireBytes = this.word(at);
      this.emit(linkType, at + 4, Math.min(wireBytes, snapBytes || wireBytes, end - at - 4), wireBytes);
    } else if (type === INTERFACE) this.readInterface(at, end);
    else if (type === PCAPNG_SECTION) {
      if (this.short(at + 4) !== 1) this.refuse(`there is no pcapng version ${this.short(at + 4)}`);
      this.interfaces = [];
    } else if (OTHER_FRAMES.has(type)) this.emit(NO_PACKET, at, 0, 0);
  }

  private readInterface(start: number, end: number): void {
    const { view } = this.frame;
    const source: Interface = {
      linkType: this.short(start),
      snapBytes: this.word(start + 4),
      ticksPerSecond: SECOND_US,
      offsetUs: 0,
    };
    for (let at = start + 8; at + 4 <= end && this.short(at) !== 0; ) {
      const [code, size] = [this.short(at), this.short(at + 2)];
      if (at + 4 + size > end) this.refuse("an interface's option overruns its block");
      if (code === TIME_RESOLUTION && size === 1) {
        const resolution = view.getUint8(at + 4);
        source.ticksPerSecond = resolution & 0x80 ? 2 ** (resolution & 0x7f) : 10 ** resolution;
      } else if (code === TIME_OFFSET && size === 8)
        source.offsetUs = Number(view.getBigInt64(at + 4, this.isLittle)) * SECOND_US;
      at += 4 + Math.ceil(size / 4) * 4;
    }
    this.interfaces.push(source);
  }

  private emit(linkType: number, start: number, capturedBytes: number, wireBytes: number): void {
    const { frame } = this;
    frame.number++;
    frame.linkType = linkType;
    frame.start = start;
    frame.end = start + capturedBytes;
    frame.wireEnd = start + Math.max(capturedBytes, wireBytes);
    this.sink(frame);
  }

  private interfaceOf(id: number): Interface {
    return this.interfaces[id] ?? this.refuse(`a packet names interface ${id}, which is not described`);
  }

  private word(at: number): number {
    return this.frame.view.getUint32(at, this.isLittle);
  }

  private short(at: number): number {
    return this.frame.view.getUint16(at, this.isLittle);
  }

  private refuse(why: string): never {
    throw new InputError(`corrupt at offset ${this.blockOffset}: ${why}`);
  }
}

/** Long division in two steps, since nanoseconds since 1970 are too many for a double. */
function toUs(high: number, low: number, ticksPerSecond: number): number {
  if (ticksPerSecond === SECOND_US) return high * 2 ** 32 + low;
  const upper = high * 2 ** 16 + (low >>> 16);
  const ticks = (upper % ticksPerSecond) * 2 ** 16 + (low & 0xffff);
  const seconds = Math.floor(upper / ticksPerSecond) * 2 ** 16 + Math.floor(ticks / ticksPerSecond);
  return seconds * SECOND_US + Math.floor(((ticks % ticksPerSecond) * SECOND_US) / ticksPerSecond);
}
