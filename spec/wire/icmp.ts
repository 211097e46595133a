import { type Datagram, decodeIp } from './ip.js';
import { TCP_PROTOCOL } from './tcp.js';

export const ICMP_PROTOCOL = 1;
export const ICMPV6_PROTOCOL = 58;

const HEADER_BYTES = 8;
/** Every error quotes at least the ports and the sequence number (RFC 792). */
const QUOTED_BYTES = 8;

/** A router's or a host's word that it dropped a TCP segment. */
export interface IcmpError {
  readonly kind: 'unreachable' | 'too-big';
  /** For `too-big`, the most that fits after the IP header; 0 where the router does not say. */
  readonly roomBytes: number;
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly seq: number;
}

/** Reads an ICMP or ICMPv6 error about TCP, and fills `quoted` with the packet that it quotes. */
export function decodeIcmpError(datagram: Datagram, quoted: Datagram): IcmpError | undefined {
  const { view, start, end, protocol } = datagram;
  if (end - start < HEADER_BYTES) return undefined;
  const [type, code] = [view.getUint8(start), view.getUint8(start + 1)];
  const isV4 = protocol === ICMP_PROTOCOL;
  const isTooBig = isV4 ? type === 3 && code === 4 : type === 2;
  if (!isTooBig && type !== (isV4 ? 3 : 1)) return undefined;
  quoted.view = view;
  quoted.vlans = datagram.vlans;
  const ipAt = start + HEADER_BYTES;
  if (decodeIp(quoted, ipAt, end, end) !== undefined || quoted.protocol !== TCP_PROTOCOL) return undefined;
  const at = quoted.start;
  if (at + QUOTED_BYTES > end) return undefined;
  return {
    kind: isTooBig ? 'too-big' : 'unreachable',
    roomBytes: isTooBig ? Math.max(view.getUint16(start + 6) - (at - ipAt), 0) : 0,
    sourcePort: view.getUint16(at),
    destinationPort: view.getUint16(at + 2),
    seq: view.getUint32(at + 4),
  };
}
