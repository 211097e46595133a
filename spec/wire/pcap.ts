import { InputError } from '../errors.js';
import { SECOND_US } from '../units.js';
import { type Container, Frame, type FrameSink } from './frame.js';
import { PCAP_MAGIC } from './magic.js';

const FILE_HEADER_BYTES = 24;
/** Above the largest packet of BIG TCP. */
const MAX_PACKET_BYTES = 2 ** 20;
/** So many sound records in a row, all within a day, show the size of their headers. */
const TRIAL_RECORDS = 4;
const DAY_SECONDS = 86_400;

interface Variant {
  readonly ticksPerUs: number;
  /** Some tcpdumps lengthened the header of a record and kept the magic number. The usual size is first. */
  readonly headerSizes: readonly [number, ...number[]];
}

const VARIANTS = new Map<number, Variant>([
  // Nokia's has 20 bytes, and Red Hat 6.1's 24.
  [PCAP_MAGIC.microseconds, { ticksPerUs: 1, headerSizes: [16, 20, 24] }],
  [PCAP_MAGIC.nanoseconds, { ticksPerUs: 1000, headerSizes: [16] }],
  // "Modified" pcap, from patched Linux tcpdumps. SuSE 6.3's has 28 bytes.
  [PCAP_MAGIC.modified, { ticksPerUs: 1, headerSizes: [24, 28] }],
]);

/** The parser for a file that starts with `head`, if it is a classic pcap file. */
export function openPcap(head: DataView, sink: FrameSink): Container | undefined {
  for (const isLittle of [true, false]) {
    const variant = VARIANTS.get(head.getUint32(0, isLittle));
    if (variant) return new Pcap(variant, isLittle, sink);
  }
  return undefined;
}

class Pcap implements Container {
  private readonly frame = new Frame();
  private mayHaveSwappedLengths = false;
  private recordHeaderBytes = 0;

  constructor(
    private readonly variant: Variant,
    private readonly isLittle: boolean,
    private readonly sink: FrameSink,
  ) {}

  read(view: DataView, end: number, fileOffset: number, isLast: boolean): number {
    if (fileOffset === 0 && !this.start(view, end, isLast)) return 0;
    const { frame, isLittle, recordHeaderBytes } = this;
    const { ticksPerUs } = this.variant;
    let at = fileOffset === 0 ? FILE_HEADER_BYTES : 0;
    frame.view = view;
    while (at + recordHeaderBytes <= end) {
      const first = view.getUint32(at + 8, isLittle);
      const second = view.getUint32(at + 12, isLittle);
      const capturedBytes = this.mayHaveSwappedLengths ? Math.min(first, second) : first;
      if (capturedBytes > MAX_PACKET_BYTES) {
        const claim = `frame ${frame.number + 1} claims ${capturedBytes} bytes`;
        throw new InputError(`corrupt at offset ${fileOffset + at}: ${claim}`);
      }
      const start = at + recordHeaderBytes;
      if (start + capturedBytes > end) break;
      const ticks = view.getUint32(at + 4, isLittle);
      frame.number++;
      frame.timeUs = view.getUint32(at, isLittle) * SECOND_US + Math.floor(ticks / ticksPerUs);
      frame.start = start;
      frame.end = start + capturedBytes;
      frame.wireEnd = start + Math.max(first, second);
      this.sink(frame);
      at = start + capturedBytes;
    }
    return at;
  }

  /** False while too little of the file has come to tell its variant. */
  private start(view: DataView, end: number, isLast: boolean): boolean {
    if (end < FILE_HEADER_BYTES) return false;
    this.readFileHeader(view);
    let most = -1;
    for (const headerBytes of this.variant.headerSizes) {
      const records = this.soundRecords(view, end, headerBytes, isLast);
      if (records === undefined) return false;
      if (records > most) [most, this.recordHeaderBytes] = [records, headerBytes];
      if (records === TRIAL_RECORDS) break;
    }
    return true;
  }

  /** How many of the first records make sense with headers of this size. Undefined if more bytes must tell. */
  private soundRecords(
    view: DataView,
    end: number,
    headerBytes: number,
    isLast: boolean,
  ): number | undefined {
    let at = FILE_HEADER_BYTES;
    const word = (offset: number): number => view.getUint32(offset, this.isLittle);
    for (let records = 0; records < TRIAL_RECORDS; records++) {
      if (at + headerBytes > end) return isLast ? (at === end ? TRIAL_RECORDS : records) : undefined;
      const capturedBytes = Math.min(word(at + 8), word(at + 12));
      const isSound =
        Math.abs(word(at) - word(FILE_HEADER_BYTES)) <= DAY_SECONDS &&
        word(at + 4) < SECOND_US * this.variant.ticksPerUs &&
        capturedBytes > 0 &&
        Math.max(word(at + 8), word(at + 12)) <= MAX_PACKET_BYTES;
      if (!isSound) return records;
      at += headerBytes + capturedBytes;
    }
    return TRIAL_RECORDS;
  }

  private readFileHeader(view: DataView): void {
    const major = view.getUint16(4, this.isLittle);
    const minor = view.getUint16(6, this.isLittle);
    // 543 is the version that DG/UX wrote.
    if (major !== 2 && major !== 543)
      throw new InputError(`corrupt at offset 4: there is no pcap version ${major}.${minor}`);
    this.mayHaveSwappedLengths = major === 543 || minor < 4;
    // The upper bits describe the frame check sequence.
    this.frame.linkType = view.getUint32(20, this.isLittle) & 0xffff;
  }
}
