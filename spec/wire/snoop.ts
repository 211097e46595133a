import { InputError } from '../errors.js';
import { formatCount, SECOND_US } from '../units.js';
import { type Container, Frame, type FrameSink, MAX_RECORD_BYTES } from './frame.js';
import { SNOOP_MAGIC } from './magic.js';

const FILE_HEADER_BYTES = 16;
const RECORD_HEADER_BYTES = 24;
/** From snoop's numbers for IEEE 802.3, Ethernet and FDDI to pcap's. */
const LINK_TYPES = new Map([
  [0, 1],
  [4, 1],
  [8, 10],
]);

/** The parser for a file that starts with `head`, if it is a Solaris snoop file (RFC 1761). */
export function openSnoop(head: DataView, sink: FrameSink): Container | undefined {
  return head.getBigUint64(0) === SNOOP_MAGIC ? new Snoop(sink) : undefined;
}

class Snoop implements Container {
  private readonly frame = new Frame();

  constructor(private readonly sink: FrameSink) {}

  read(view: DataView, end: number, fileOffset: number): number {
    if (fileOffset === 0) {
      if (end < FILE_HEADER_BYTES) return 0;
      this.readFileHeader(view);
    }
    const { frame } = this;
    let at = fileOffset === 0 ? FILE_HEADER_BYTES : 0;
    frame.view = view;
    while (at + RECORD_HEADER_BYTES <= end) {
      const capturedBytes = view.getUint32(at + 4);
      const recordBytes = view.getUint32(at + 8);
      if (recordBytes > MAX_RECORD_BYTES || recordBytes < RECORD_HEADER_BYTES + capturedBytes) {
        const claim = `frame ${frame.number + 1} claims ${formatCount(capturedBytes, 'byte')} in a record of ${recordBytes}`;
        throw new InputError(`corrupt at offset ${fileOffset + at}: ${claim}`);
      }
      if (at + recordBytes > end) break;
      frame.number++;
      frame.timeUs = view.getUint32(at + 16) * SECOND_US + view.getUint32(at + 20);
      frame.start = at + RECORD_HEADER_BYTES;
      frame.end = frame.start + capturedBytes;
      frame.wireEnd = frame.start + Math.max(view.getUint32(at), capturedBytes);
      this.sink(frame);
      at += recordBytes;
    }
    return at;
  }

  private readFileHeader(view: DataView): void {
    const version = view.getUint32(8);
    const link = view.getUint32(12);
    const linkType = LINK_TYPES.get(link);
    if (version !== 2 || linkType === undefined)
      throw new InputError(
        `this is snoop version ${version} with link type ${link}; only version 2 on Ethernet or FDDI is read`,
      );
    this.frame.linkType = linkType;
  }
}
