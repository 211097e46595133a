import { NO_BLOCKS } from '../packet.js';
import type { Range } from '../ranges.js';
import type { Datagram } from './ip.js';

export const TCP_PROTOCOL = 6;
export const TCP_FLAGS = { fin: 1, syn: 2, rst: 4, psh: 8, ack: 16, ece: 64, cwr: 128 } as const;
export const TCP_OPTIONS = {
  end: 0,
  nop: 1,
  mss: 2,
  windowScale: 3,
  sackPermitted: 4,
  sack: 5,
  timestamps: 8,
} as const;

/** Stands for an option that the header does not carry. */
export const ABSENT = -1;

const FIXED_BYTES = 20;

/** A decoded TCP header. One instance is filled again for every packet: copy what you keep. */
export class TcpHeader {
  sourcePort = 0;
  destinationPort = 0;
  seq = 0;
  ack = 0;
  flags = 0;
  /** As on the wire, not scaled. */
  window = 0;
  /** Payload bytes on the wire, however few were captured. */
  length = 0;
  optionBytes = 0;
  /** The snap length cut the options, so one that seems absent may not be. */
  optionsCut = false;
  mss = ABSENT;
  windowScale = ABSENT;
  sackPermitted = false;
  sack: readonly Range[] = NO_BLOCKS;
  hasTimestamps = false;
  tsval = 0;
  tsecr = 0;
}

/** Fills `header`. Returns why it could not, or nothing. Checksums are ignored: offload leaves them wrong. */
export function decodeTcp(datagram: Datagram, header: TcpHeader): string | undefined {
  const { view, start, end } = datagram;
  if (datagram.length < FIXED_BYTES) return 'malformed TCP header';
  if (end - start < 16) return 'TCP header cut by the snap length';
  const headerBytes = (view.getUint8(start + 12) >> 4) * 4;
  if (headerBytes < FIXED_BYTES || headerBytes > datagram.length) return 'malformed TCP header';
  header.sourcePort = view.getUint16(start);
  header.destinationPort = view.getUint16(start + 2);
  header.seq = view.getUint32(start + 4);
  header.ack = view.getUint32(start + 8);
  header.flags = view.getUint8(start + 13);
  header.window = view.getUint16(start + 14);
  header.length = datagram.length - headerBytes;
  header.optionBytes = headerBytes - FIXED_BYTES;
  header.mss = ABSENT;
  header.windowScale = ABSENT;
  header.sackPermitted = false;
  header.sack = NO_BLOCKS;
  header.hasTimestamps = false;
  header.tsval = 0;
  header.tsecr = 0;
  header.optionsCut = header.optionBytes > 0 && start + headerBytes > end;
  if (header.optionBytes > 0)
    decodeOptions(view, start + FIXED_BYTES, Math.min(start + headerBytes, end), header);
  return undefined;
}

function decodeOptions(view: DataView, start: number, end: number, header: TcpHeader): void {
  for (let at = start; at + 1 < end; ) {
    const kind = view.getUint8(at);
    if (kind === TCP_OPTIONS.end) return;
    if (kind === TCP_OPTIONS.nop) {
      at++;
      continue;
    }
    const size = view.getUint8(at + 1);
    if (size < 2 || at + size > end) return;
    if (kind === TCP_OPTIONS.timestamps && size === 10) {
      header.hasTimestamps = true;
      header.tsval = view.getUint32(at + 2);
      header.tsecr = view.getUint32(at + 6);
    } else if (kind === TCP_OPTIONS.sack) header.sack = decodeBlocks(view, at + 2, at + size);
    else if (kind === TCP_OPTIONS.mss && size === 4) header.mss = view.getUint16(at + 2);
    else if (kind === TCP_OPTIONS.sackPermitted) header.sackPermitted = true;
    // A larger shift is read as 14 (RFC 7323, 2.3).
    else if (kind === TCP_OPTIONS.windowScale && size === 3)
      header.windowScale = Math.min(view.getUint8(at + 2), 14);
    at += size;
  }
}

function decodeBlocks(view: DataView, start: number, end: number): Range[] {
  // An array that is pushed to takes room for 17.
  const blocks = new Array<Range>((end - start) >> 3);
  for (let index = 0, at = start; index < blocks.length; index++, at += 8)
    blocks[index] = [view.getUint32(at), view.getUint32(at + 4)];
  return blocks;
}
