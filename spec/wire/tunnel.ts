import { type Datagram, UDP_PROTOCOL } from './ip.js';

const IPV4_IN_IP = 4;
const IPV6_IN_IP = 41;
const GRE = 47;
/** The port that IANA assigned, and the one that Linux used before. */
const VXLAN_PORTS = [4789, 8472];
const GENEVE_PORT = 6081;
const GTP_U_PORT = 2152;
const ERSPAN = 0x88be;
/** Stands for either version of IP, which the packet itself tells. */
const IP = 0x0800;

/** The EtherType of a whole Ethernet frame. */
export const BRIDGED = 0x6558;

/** What a tunnel carries. */
export interface Tunnelled {
  readonly etherType: number;
  readonly start: number;
}

/** What lies inside a datagram, if it belongs to an IP-in-IP, GRE, ERSPAN, VXLAN, Geneve or GTP-U tunnel. */
export function tunnelledIn({ view, protocol, start, end }: Datagram): Tunnelled | undefined {
  if (protocol === IPV4_IN_IP || protocol === IPV6_IN_IP) return { etherType: IP, start };
  if ((protocol !== GRE && protocol !== UDP_PROTOCOL) || end - start < 16) return undefined;
  if (protocol === GRE) {
    const flags = view.getUint16(start);
    // A checksum, a key and a sequence number take a word each (RFC 2890). Other versions are not read.
    const words = 1 + (flags >> 15) + ((flags >> 13) & 1) + ((flags >> 12) & 1);
    if (flags & 0x4007) return undefined;
    const inner = { etherType: view.getUint16(start + 2), start: start + 4 * words };
    // Type II has a sequence number and a header of its own, and type I neither.
    return inner.etherType === ERSPAN
      ? { etherType: BRIDGED, start: inner.start + (flags & 0x1000 ? 8 : 0) }
      : inner;
  }
  const port = view.getUint16(start + 2);
  const first = view.getUint8(start + 8);
  if (VXLAN_PORTS.includes(port) && first & 0x08) return { etherType: BRIDGED, start: start + 16 };
  if (port === GTP_U_PORT) return afterGtp(view, start + 8, end);
  if (port !== GENEVE_PORT || first >> 6 !== 0) return undefined;
  return { etherType: view.getUint16(start + 10), start: start + 16 + 4 * first };
}

/** The user's packet in a message of GTP version 1 (3GPP TS 29.281). */
function afterGtp(view: DataView, at: number, end: number): Tunnelled | undefined {
  const flags = view.getUint8(at);
  if (flags >> 4 !== 3 || view.getUint8(at + 1) !== 0xff) return undefined;
  let start = at + (flags & 7 ? 12 : 8);
  // An extension starts with its length in words, and the byte before it is its type, or 0 for none.
  while (flags & 4 && start < end && view.getUint8(start - 1) !== 0) {
    if (view.getUint8(start) === 0) return undefined;
    start += 4 * view.getUint8(start);
  }
  return { etherType: IP, start };
}
