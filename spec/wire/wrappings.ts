import { type Datagram, decodeIp, UDP_PROTOCOL } from './ip.js';

/** A header that may have an IP packet somewhere inside it. */
export interface Wrapping {
  /** The numbers that announce it: tcpdump.org's link types, EtherTypes, IP protocols and UDP ports. */
  readonly links?: readonly number[];
  readonly etherTypes?: readonly number[];
  readonly protocols?: readonly number[];
  readonly ports?: readonly number[];
  /** Its fixed part. `datagram.start` is past that when `inside` is called, which moves it past the rest. */
  readonly bytes: number;
  /** What the header at `at` holds, or why that is not followed. Nothing if the datagram so far is the innermost. */
  readonly inside: (datagram: Datagram, at: number, end: number) => Wrapping | string | undefined;
}

export const CUT = 'link header cut short';

const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const MAX_ETHERNET_LENGTH = 1500;
const ETHER_TYPE_NAMES: Readonly<Record<number, string>> = {
  2054: 'ARP',
  34825: 'LACP',
  34915: 'PPPoE discovery',
  34958: 'EAPOL',
  35020: 'LLDP',
};
/** TZSP's numbers for what it carries, as link types. */
const TZSP_LINKS: Readonly<Record<number, number>> = { 1: 1, 18: 105, 119: 119, 127: 163 };

export function ofLink(linkType: number): Wrapping | string {
  return BY_LINK.get(linkType) ?? `link type ${linkType}`;
}

function ofEtherType(type: number): Wrapping | string {
  if (type === IPV4 || type === IPV6) return IP;
  if (type <= MAX_ETHERNET_LENGTH) return LLC;
  return (
    BY_ETHER_TYPE.get(type) ?? ETHER_TYPE_NAMES[type] ?? `EtherType 0x${type.toString(16).padStart(4, '0')}`
  );
}

const typeAt =
  (offset: number): Wrapping['inside'] =>
  ({ view }, at) =>
    ofEtherType(view.getUint16(at + offset));

/** Goes on at `start`, for a header that states its own length. */
function from(datagram: Datagram, start: number, next: Wrapping | string): Wrapping | string {
  datagram.start = Math.max(start, datagram.start);
  return next;
}

function ifIp({ view, start }: Datagram, _at: number, end: number): Wrapping | string {
  if (start >= end) return CUT;
  const version = view.getUint8(start) >> 4;
  return version === 4 || version === 6 ? IP : 'not IP';
}

const IP: Wrapping = {
  links: [12, 14, 101, 228, 229],
  protocols: [4, 41],
  bytes: 0,
  inside: (datagram, at, end) => decodeIp(datagram, at, end, datagram.wireEnd) ?? tunnelIn(datagram),
};

function tunnelIn({ view, protocol, start, end }: Datagram): Wrapping | undefined {
  if (protocol === 6) return undefined;
  if (protocol !== UDP_PROTOCOL) return BY_PROTOCOL.get(protocol);
  return end - start < 16 ? undefined : BY_PORT.get(view.getUint16(start + 2));
}

const ETHERNET: Wrapping = { links: [1], etherTypes: [0x6558], bytes: 14, inside: typeAt(12) };

const LLC: Wrapping = {
  bytes: 8,
  inside({ view }, at) {
    const type = view.getUint16(at + 6);
    const isEtherType = view.getUint32(at) === 0xaaaa0300 && type > MAX_ETHERNET_LENGTH;
    return isEtherType && view.getUint8(at + 4) === 0 ? ofEtherType(type) : 'LLC that is not IP';
  },
};

const MPLS: Wrapping = {
  etherTypes: [0x8847, 0x8848],
  bytes: 4,
  inside: (datagram, at, end) => (datagram.view.getUint8(at + 2) & 1 ? ifIp(datagram, at, end) : MPLS),
};

/** Bare, or in HDLC framing. */
const PPP: Wrapping = {
  links: [9, 50],
  bytes: 4,
  inside(datagram, start) {
    const { view } = datagram;
    const at = view.getUint16(start) === 0xff03 ? start + 2 : start;
    const isCompressed = (view.getUint8(at) & 1) === 1;
    const protocol = isCompressed ? view.getUint8(at) : view.getUint16(at);
    datagram.start = at + (isCompressed ? 1 : 2);
    if (protocol === 0x0281) return MPLS;
    return protocol === 0x21 || protocol === 0x57 ? IP : 'PPP that is not IP';
  },
};

const WIFI: Wrapping = {
  links: [105],
  bytes: 2,
  inside(datagram, at, end) {
    const { view } = datagram;
    const [kind, flags] = [view.getUint8(at), view.getUint8(at + 1)];
    if ((kind & 0x4f) !== 0x08) return '802.11 frame that is not IP';
    if (flags & 0x40) return 'encrypted 802.11';
    const hasQos = (kind & 0x80) !== 0;
    const qosAt = at + ((flags & 3) === 3 ? 30 : 24);
    const start = qosAt + (hasQos ? (flags & 0x80 ? 6 : 2) : 0);
    if (start + 8 > end) return CUT;
    if (hasQos && view.getUint8(qosAt) & 0x80) return '802.11 aggregate (A-MSDU)';
    // Some drivers pad the header to whole words.
    const isPadded = (start - at) % 4 === 2 && view.getUint16(start + 2) === 0xaaaa;
    return from(datagram, isPadded ? start + 2 : start, LLC);
  },
};

/** Its fields follow the words that list them. The flags come first, or after an aligned time. */
function hasBadChecksum(view: DataView, at: number, end: number): boolean {
  const present = view.getUint32(at + 4, true);
  let offset = 8;
  while (at + offset + 4 <= end && view.getUint8(at + offset - 1) & 0x80) offset += 4;
  if (present & 1) offset = ((offset + 7) & ~7) + 8;
  return (present & 2) !== 0 && at + offset < end && (view.getUint8(at + offset) & 0x40) !== 0;
}

/** Those on UDP ports count UDP's own 8 bytes. */
const WRAPPINGS: Readonly<Record<string, Wrapping>> = {
  IP,
  ETHERNET,
  MPLS,
  PPP,
  WIFI,
  VLAN: {
    etherTypes: [0x8100, 0x88a8, 0x9100],
    bytes: 4,
    inside(datagram, at) {
      const id = datagram.view.getUint16(at) & 0xfff;
      // Id 0 carries only a priority. Four tags fit the number.
      if (id !== 0) datagram.vlans = (datagram.vlans % 4096 ** 3) * 4096 + id;
      return ofEtherType(datagram.view.getUint16(at + 2));
    },
  },
  VN_TAG: { etherTypes: [0x8926], bytes: 6, inside: typeAt(4) },
  PPPOE: {
    links: [51],
    etherTypes: [0x8864],
    bytes: 6,
    inside(datagram, at) {
      datagram.linkEnd = at + 6 + datagram.view.getUint16(at + 4);
      return PPP;
    },
  },
  CISCO_HDLC: { links: [104], bytes: 4, inside: typeAt(2) },
  FDDI: { links: [10], bytes: 13, inside: () => LLC },
  // Its address family differs by system and byte order.
  BSD_LOOPBACK: { links: [0, 108], bytes: 4, inside: ifIp },
  SLL: {
    links: [113],
    bytes: 16,
    inside(datagram, at) {
      datagram.tap ^= datagram.view.getUint8(at + 1) << 20;
      return ofEtherType(datagram.view.getUint16(at + 14));
    },
  },
  SLL2: {
    links: [276],
    bytes: 20,
    inside(datagram, at) {
      datagram.tap ^= (datagram.view.getUint8(at + 10) << 20) ^ (datagram.view.getUint16(at + 6) << 4);
      return ofEtherType(datagram.view.getUint16(at));
    },
  },
  NFLOG: {
    links: [239],
    bytes: 4,
    inside(datagram, start, end) {
      const { view } = datagram;
      const payload = 9;
      for (let at = start + 4; at + 4 <= end; ) {
        // Attributes are in the capturing host's byte order, which their small types give away.
        const isLittle = view.getUint8(at + 2) !== 0 && view.getUint8(at + 2) !== 0x80;
        datagram.start = at + 4;
        if (view.getUint16(at + 2, isLittle) === payload) return ifIp(datagram, at, end);
        at += Math.max(4, (view.getUint16(at, isLittle) + 3) & ~3);
      }
      return 'NFLOG record with no packet';
    },
  },
  PKTAP: {
    links: [149, 258],
    bytes: 12,
    inside: (datagram, at) =>
      from(datagram, at + datagram.view.getUint32(at, true), ofLink(datagram.view.getUint32(at + 8, true))),
  },
  RADIOTAP: {
    links: [127],
    bytes: 8,
    inside: (datagram, at, end) =>
      hasBadChecksum(datagram.view, at, end)
        ? 'damaged 802.11 frame'
        : from(datagram, at + datagram.view.getUint16(at + 2, true), WIFI),
  },
  PRISM: { links: [119], bytes: 144, inside: () => WIFI },
  AVS: {
    links: [163],
    bytes: 8,
    inside: (datagram, at) => from(datagram, at + datagram.view.getUint32(at + 4), WIFI),
  },
  PPI: {
    links: [192],
    bytes: 8,
    inside: (datagram, at) =>
      from(
        datagram,
        at + datagram.view.getUint16(at + 2, true),
        ofLink(datagram.view.getUint32(at + 4, true)),
      ),
  },
  GRE: {
    protocols: [47],
    bytes: 4,
    inside(datagram, at) {
      const [flags, type] = [datagram.view.getUint16(at), datagram.view.getUint16(at + 2)];
      // A checksum, a key and a sequence number take a word each (RFC 2890). Other versions are not read.
      if (flags & 0x4007) return 'GRE';
      datagram.start += 4 * ((flags >> 15) + ((flags >> 13) & 1) + ((flags >> 12) & 1));
      // ERSPAN I has type II's number, but no sequence number and no header.
      return type === 0x88be && (flags & 0x1000) === 0 ? ETHERNET : ofEtherType(type);
    },
  },
  ERSPAN_II: { etherTypes: [0x88be], bytes: 8, inside: () => ETHERNET },
  ERSPAN_III: {
    etherTypes: [0x22eb],
    bytes: 12,
    inside(datagram, at) {
      const flags = datagram.view.getUint16(at + 10);
      const isBareIp = ((flags >> 10) & 31) === 2;
      return from(datagram, at + (flags & 1 ? 20 : 12), isBareIp ? IP : ETHERNET);
    },
  },
  // The port that IANA assigned, and the one that Linux used before.
  VXLAN: {
    ports: [4789, 8472],
    bytes: 16,
    inside: ({ view }, at) => (view.getUint8(at + 8) & 0x08 ? ETHERNET : undefined),
  },
  GENEVE: {
    ports: [6081],
    bytes: 16,
    inside(datagram, at) {
      const words = datagram.view.getUint8(at + 8);
      if (words >> 6 !== 0) return undefined;
      return from(datagram, at + 16 + 4 * words, ofEtherType(datagram.view.getUint16(at + 10)));
    },
  },
  // 3GPP TS 29.281
  GTP_U: {
    ports: [2152],
    bytes: 16,
    inside(datagram, at, end) {
      const { view } = datagram;
      const flags = view.getUint8(at + 8);
      if (flags >> 4 !== 3 || view.getUint8(at + 9) !== 0xff) return undefined;
      let start = at + (flags & 7 ? 20 : 16);
      // An extension starts with its length in words, and the byte before it is its type, or 0 for none.
      while (flags & 4 && start < end && view.getUint8(start - 1) !== 0) {
        if (view.getUint8(start) === 0) return undefined;
        start += 4 * view.getUint8(start);
      }
      return from(datagram, start, IP);
    },
  },
  TZSP: {
    ports: [37008],
    bytes: 12,
    inside(datagram, at, end) {
      const { view } = datagram;
      const linkType = TZSP_LINKS[view.getUint16(at + 10)];
      if (view.getUint8(at + 8) !== 1 || view.getUint8(at + 9) > 1 || linkType === undefined)
        return undefined;
      // Tag 0 is padding and tag 1 the end. Any other has a length.
      let tagAt = at + 12;
      while (tagAt + 1 < end && view.getUint8(tagAt) !== 1)
        tagAt += view.getUint8(tagAt) === 0 ? 1 : 2 + view.getUint8(tagAt + 1);
      return from(datagram, tagAt + 1, ofLink(linkType));
    },
  },
};

function indexBy(key: 'links' | 'etherTypes' | 'protocols' | 'ports'): ReadonlyMap<number, Wrapping> {
  return new Map(Object.values(WRAPPINGS).flatMap((row) => (row[key] ?? []).map((number) => [number, row])));
}

const BY_LINK = indexBy('links');
const BY_ETHER_TYPE = indexBy('etherTypes');
const BY_PROTOCOL = indexBy('protocols');
const BY_PORT = indexBy('ports');
