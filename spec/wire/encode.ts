import type { Range } from '../ranges.js';
import { PCAP_MAGIC } from './magic.js';
import { TCP_OPTIONS, TCP_PROTOCOL } from './tcp.js';

/** One end of a connection. An address of 4 bytes makes an IPv4 packet, one of 16 an IPv6 packet. */
export interface Endpoint {
  readonly address: readonly number[];
  readonly port: number;
}

/** A TCP packet to encode. Its payload is `length` zero bytes. */
export interface TcpPacket {
  readonly from: Endpoint;
  readonly to: Endpoint;
  /** The IPv4 identification. */
  readonly id: number;
  readonly seq: number;
  readonly ack: number;
  readonly flags: number;
  /** As on the wire, not scaled. */
  readonly window: number;
  readonly length: number;
  readonly mss?: number | undefined;
  readonly windowScale?: number | undefined;
  readonly sackPermitted?: boolean | undefined;
  readonly timestamps?: readonly [tsval: number, tsecr: number] | undefined;
  readonly sack?: readonly Range[] | undefined;
}

const { nop } = TCP_OPTIONS;
const short = (value: number): number[] => [(value >>> 8) & 255, value & 255];
const word = (value: number): number[] => [
  value >>> 24,
  (value >>> 16) & 255,
  (value >>> 8) & 255,
  value & 255,
];

function encodeOptions({ mss, windowScale, sackPermitted, timestamps, sack = [] }: TcpPacket): number[] {
  const bytes: number[] = [];
  if (mss !== undefined) bytes.push(TCP_OPTIONS.mss, 4, ...short(mss));
  if (windowScale !== undefined) bytes.push(nop, TCP_OPTIONS.windowScale, 3, windowScale);
  if (sackPermitted) bytes.push(nop, nop, TCP_OPTIONS.sackPermitted, 2);
  if (timestamps)
    bytes.push(nop, nop, TCP_OPTIONS.timestamps, 10, ...word(timestamps[0]), ...word(timestamps[1]));
  const blocks = sack.slice(0, Math.floor((36 - bytes.length) / 8));
  if (blocks.length > 0) bytes.push(nop, nop, TCP_OPTIONS.sack, 2 + 8 * blocks.length);
  for (const [left, right] of blocks) bytes.push(...word(left), ...word(right));
  return bytes;
}

/** The Internet checksum (RFC 1071) of parts that each have an even number of bytes. */
function checksum(...parts: readonly (readonly number[])[]): number[] {
  let sum = 0;
  for (const bytes of parts)
    for (let at = 0; at < bytes.length; at += 2)
      sum += ((bytes[at] as number) << 8) + (bytes[at + 1] as number);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return short(~sum);
}

/** An IPv4 or IPv6 header. A packet too long for its length field gets 0 there, as offload does. */
export function encodeIpHeader(
  from: readonly number[],
  to: readonly number[],
  id: number,
  protocol: number,
  payloadBytes: number,
): number[] {
  const lengthField = (bytes: number): number[] => short(bytes > 0xffff ? 0 : bytes);
  if (from.length !== 4) return [0x60, 0, 0, 0, ...lengthField(payloadBytes), protocol, 64, ...from, ...to];
  const ip = [0x45, 0].concat(
    lengthField(20 + payloadBytes),
    short(id),
    [0x40, 0, 64, protocol, 0, 0],
    from,
    to,
  );
  ip.splice(10, 2, ...checksum(ip));
  return ip;
}

/** Encodes an IP packet with right checksums. */
export function encodeTcpPacket(packet: TcpPacket): Uint8Array {
  const { from, to } = packet;
  const options = encodeOptions(packet);
  const tcp = short(from.port).concat(
    short(to.port),
    word(packet.seq),
    word(packet.ack),
    [(5 + options.length / 4) << 4, packet.flags],
    short(packet.window),
    [0, 0, 0, 0],
    options,
  );
  const tcpBytes = tcp.length + packet.length;
  tcp.splice(16, 2, ...checksum(from.address, to.address, [0, TCP_PROTOCOL], word(tcpBytes), tcp));

  const ip = encodeIpHeader(from.address, to.address, packet.id, TCP_PROTOCOL, tcpBytes);
  const bytes = new Uint8Array(ip.length + tcpBytes);
  bytes.set(ip);
  bytes.set(tcp, ip.length);
  return bytes;
}

/** A packet and when it was seen. */
export interface TimedPacket {
  readonly timeUs: number;
  readonly bytes: Uint8Array;
}

/** Encodes IP packets as a classic pcap file, each cut to `snapBytes`. */
export function encodePcap(packets: readonly TimedPacket[], snapBytes = 262_144): Uint8Array {
  const size = packets.reduce((sum, { bytes }) => sum + 16 + Math.min(bytes.length, snapBytes), 24);
  const file = new Uint8Array(size);
  const view = new DataView(file.buffer);
  let at = 0;
  const put = (...words: number[]): void => {
    for (const value of words) {
      view.setUint32(at, value, true);
      at += 4;
    }
  };
  const rawIp = 101;
  put(PCAP_MAGIC.microseconds, 0x0004_0002, 0, 0, snapBytes, rawIp);
  for (const { timeUs, bytes } of packets) {
    const kept = bytes.subarray(0, snapBytes);
    put(Math.floor(timeUs / 1e6), timeUs % 1e6, kept.length, bytes.length);
    file.set(kept, at);
    at += kept.length;
  }
  return file;
}
