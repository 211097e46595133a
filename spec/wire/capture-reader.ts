import { InputError } from '../errors.js';
import type { Container, FrameSink } from './frame.js';
import { openPcap } from './pcap.js';
import { openPcapng } from './pcapng.js';
import { openSnoop } from './snoop.js';

/** Enough of a file's start to tell its format. */
export const HEAD_BYTES = 256;

const EDITCAP = 'convert it with: editcap -F pcapng FILE out.pcapng';
const OTHER_FORMATS: readonly (readonly [start: RegExp, name: string, advice: string])[] = [
  [/^(GMBU|RTSS)/, 'a Network Monitor capture', EDITCAP],
  [/^(XCP\0|TRSNIFF)/, 'a Sniffer capture', EDITCAP],
  [/^\x7fver/, 'a Peek capture', EDITCAP],
  [/^iptrace /, 'an AIX iptrace capture', EDITCAP],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd', 'use: zstd -dc FILE | ackspec validate -'],
  [/^\xfd7zXZ/, 'compressed with xz', 'use: xz -dc FILE | ackspec validate -'],
  [/^BZh\d/, 'compressed with bzip2', 'use: bzip2 -dc FILE | ackspec validate -'],
  [/^\p{Cc}"M\p{Cc}/u, 'compressed with lz4', 'use: lz4 -dc FILE | ackspec validate -'],
  [/^PK[^ -~]{2}/, 'a zip archive', 'unpack it first'],
  [/^\xff\xfe(\xd4\0|.%.%)/s, 'a capture that was saved as UTF-16 text', 'capture again with -w FILE'],
  [/^\s*(0x)?0{4,8}:?\s+[0-9a-f]{2}/im, 'a hex dump', 'convert it with: text2pcap FILE out.pcapng'],
  [
    /\d\d:\d\d:\d\d\.\d+ .*>|^\s*No\.\s+Time|^Frame \d+:|^\s*\d+\s+\d+\.\d{6}/m,
    "a packet analyser's text output",
    'save the packets themselves, with tcpdump -w FILE',
  ],
];

function refuseFormat(head: Uint8Array): never {
  if (head.length === 0) throw new InputError('the file is empty');
  const text = String.fromCharCode(...head.subarray(0, HEAD_BYTES));
  const [, name, advice] = OTHER_FORMATS.find(([start]) => start.test(text)) ?? [];
  throw new InputError(
    name ? `this is ${name}; ${advice}` : 'this is no pcap or pcapng capture, and no trace in JSON Lines',
  );
}

/** Reads pcap, pcapng and snoop as a stream. It holds only bytes that have arrived, whatever a length claims. */
export class CaptureReader {
  private buffer = new Uint8Array(0);
  private view = new DataView(this.buffer.buffer);
  private heldBytes = 0;
  private fileOffset = 0;
  private container: Container | undefined = undefined;

  constructor(private readonly sink: FrameSink) {}

  /** Takes the next bytes of the file, and passes on each packet that they complete. */
  push(chunk: Uint8Array): void {
    if (this.heldBytes + chunk.length > this.buffer.length) {
      const larger = new Uint8Array(2 * (this.heldBytes + chunk.length));
      larger.set(this.buffer.subarray(0, this.heldBytes));
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    this.buffer.set(chunk, this.heldBytes);
    this.heldBytes += chunk.length;
    if (this.container || this.heldBytes >= HEAD_BYTES) this.drain(false);
  }

  /** Ends the file. Returns a warning if it was cut short. */
  end(): string | undefined {
    this.drain(true);
    if (this.fileOffset === 0) throw new InputError('the file ends inside its header');
    if (this.heldBytes === 0) return undefined;
    return `the file is cut short inside the record at offset ${this.fileOffset}; these are the results so far`;
  }

  private drain(isLast: boolean): void {
    const { view, sink } = this;
    if (this.heldBytes >= 4) this.container ??= openPcap(view, sink) ?? openPcapng(view, sink);
    if (this.heldBytes >= 8) this.container ??= openSnoop(view, sink);
    if (!this.container) refuseFormat(this.buffer.subarray(0, this.heldBytes));
    const usedBytes = this.container.read(view, this.heldBytes, this.fileOffset, isLast);
    if (usedBytes > 0) this.buffer.copyWithin(0, usedBytes, this.heldBytes);
    this.heldBytes -= usedBytes;
    this.fileOffset += usedBytes;
  }
}
