// The numbers that capture files start with. They stand apart, so that telling a file's kind loads no parser.

/** In either byte order. */
export const PCAP_MAGIC = {
  microseconds: 0xa1b2c3d4,
  nanoseconds: 0xa1b23c4d,
  modified: 0xa1b2cd34,
} as const;
export const PCAPNG_SECTION = 0x0a0d0d0a;
/** At offset 8 of a section, in the section's byte order. */
export const PCAPNG_BYTE_ORDER = 0x1a2b3c4d;
/** "snoop" and three zeros. */
export const SNOOP_MAGIC = 0x736e6f6f70000000n;

const TELLING_BYTES = 12;

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** Whether a file that starts with `head` is pcap, pcapng or snoop. */
export function isCapture(head: Uint8Array): boolean {
  if (head.length < TELLING_BYTES) return false;
  const view = new DataView(head.buffer, head.byteOffset, TELLING_BYTES);
  const holds = (at: number, magic: number): boolean =>
    view.getUint32(at) === magic || view.getUint32(at, true) === magic;
  return (
    Object.values(PCAP_MAGIC).some((magic) => holds(0, magic)) ||
    // A section's type alone is four line breaks, with which text can start too.
    (holds(0, PCAPNG_SECTION) && holds(8, PCAPNG_BYTE_ORDER)) ||
    view.getBigUint64(0) === SNOOP_MAGIC
  );
}
