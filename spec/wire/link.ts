import type { Frame } from './frame.js';
import { type Datagram, decodeIp } from './ip.js';
import { NO_PACKET } from './pcapng.js';
import { BRIDGED, tunnelledIn } from './tunnel.js';

const CUT = 'link header cut short';
const NOT_IP = 'not IP';

const PKTAP = 258;
const IPV4 = 0x0800;
const IPV6 = 0x86dd;
const PPPOE_SESSION = 0x8864;
const MAX_ETHERNET_LENGTH = 1500;
const ETHER_TYPE_NAMES: Readonly<Record<number, string>> = {
  2054: 'ARP',
  34825: 'LACP',
  34915: 'PPPoE discovery',
  34958: 'EAPOL',
  35020: 'LLDP',
};

/** Each returns where the IP packet starts, or why there is none. */
type Found = number | string;

/** Finds and decodes a frame's innermost IP packet. Returns why it could not, or nothing. */
export function decodeFrame(frame: Frame, datagram: Datagram): string | undefined {
  datagram.view = frame.view;
  datagram.vlans = 0;
  datagram.linkEnd = undefined;
  for (let found = findIp(datagram, frame.linkType, frame.start, frame.end); ; ) {
    if (typeof found === 'string') return found;
    const failure = decodeIp(datagram, found, frame.end, frame.wireEnd);
    const inner = failure === undefined ? tunnelledIn(datagram) : undefined;
    if (inner === undefined) return failure;
    found =
      inner.etherType === BRIDGED
        ? afterEthernet(datagram, inner.start, frame.end)
        : afterEtherType(datagram, inner.etherType, inner.start, frame.end);
  }
}

/** The numbers are tcpdump.org's link types. */
function findIp(datagram: Datagram, linkType: number, start: number, end: number): Found {
  const { view } = datagram;
  switch (linkType) {
    case 1:
      return afterEthernet(datagram, start, end);
    case 12: // Raw IP, by its several numbers
    case 14:
    case 101:
    case 228:
    case 229:
      return start;
    case 113: // SLL
      return end - start < 16 ? CUT : afterEtherType(datagram, view.getUint16(start + 14), start + 16, end);
    case 276: // SLL2
      return end - start < 20 ? CUT : afterEtherType(datagram, view.getUint16(start), start + 20, end);
    case 0: // BSD loopback, whose address family differs by system and byte order
    case 108:
      return ifIp(view, start + 4, end);
    case 9: // PPP, bare or in HDLC framing
    case 50:
      return afterPpp(datagram, start, end);
    case 51: // PPPoE
      return afterPppoe(datagram, start, end);
    case 104: // Cisco HDLC
      return end - start < 4 ? CUT : afterEtherType(datagram, view.getUint16(start + 2), start + 4, end);
    case 10: // FDDI
      return afterSnap(datagram, start + 13, end);
    case 239:
      return afterNflog(view, start + 4, end);
    case PKTAP:
      return afterPktap(datagram, start, end);
    case NO_PACKET:
      return 'record that is no packet';
    default:
      return `link type ${linkType}`;
  }
}

/** Apple's header starts with its own length, the kind of record, and the link type of what follows. */
function afterPktap(datagram: Datagram, at: number, end: number): Found {
  if (at + 12 > end) return CUT;
  const linkType = datagram.view.getUint32(at + 8, true);
  if (linkType === PKTAP) return `link type ${PKTAP}`;
  return findIp(datagram, linkType, at + datagram.view.getUint32(at, true), end);
}

function afterEthernet(datagram: Datagram, at: number, end: number): Found {
  return end - at < 14 ? CUT : afterEtherType(datagram, datagram.view.getUint16(at + 12), at + 14, end);
}

function afterEtherType(datagram: Datagram, outerType: number, start: number, end: number): Found {
  let type = outerType;
  let at = start;
  while (type === 0x8100 || type === 0x88a8 || type === 0x9100) {
    if (at + 4 > end) return CUT;
    const id = datagram.view.getUint16(at) & 0xfff;
    // Id 0 carries only a priority. Four tags fit the number.
    if (id !== 0) datagram.vlans = (datagram.vlans % 4096 ** 3) * 4096 + id;
    type = datagram.view.getUint16(at + 2);
    at += 4;
  }
  if (type === IPV4 || type === IPV6) return at;
  if (type === 0x8847 || type === 0x8848) return afterMpls(datagram.view, at, end);
  if (type === PPPOE_SESSION) return afterPppoe(datagram, at, end);
  if (type <= MAX_ETHERNET_LENGTH) return afterSnap(datagram, at, end);
  return ETHER_TYPE_NAMES[type] ?? `EtherType 0x${type.toString(16).padStart(4, '0')}`;
}

function ifIp(view: DataView, at: number, end: number): Found {
  if (at >= end) return CUT;
  const version = view.getUint8(at) >> 4;
  return version === 4 || version === 6 ? at : NOT_IP;
}

function afterMpls(view: DataView, start: number, end: number): Found {
  for (let at = start; at + 4 <= end; at += 4) {
    const isBottom = (view.getUint8(at + 2) & 1) === 1;
    if (isBottom) return ifIp(view, at + 4, end);
  }
  return CUT;
}

function afterPppoe(datagram: Datagram, at: number, end: number): Found {
  if (at + 6 > end) return CUT;
  datagram.linkEnd = at + 6 + datagram.view.getUint16(at + 4);
  return afterPpp(datagram, at + 6, end);
}

function afterPpp({ view }: Datagram, start: number, end: number): Found {
  if (start + 4 > end) return CUT;
  const at = view.getUint16(start) === 0xff03 ? start + 2 : start;
  const isCompressed = (view.getUint8(at) & 1) === 1;
  const protocol = isCompressed ? view.getUint8(at) : view.getUint16(at);
  const next = at + (isCompressed ? 1 : 2);
  if (protocol === 0x0281) return afterMpls(view, next, end);
  return protocol === 0x21 || protocol === 0x57 ? next : 'PPP that is not IP';
}

function afterSnap({ view }: Datagram, at: number, end: number): Found {
  if (at + 8 > end) return CUT;
  const type = view.getUint16(at + 6);
  return view.getUint16(at) === 0xaaaa && (type === IPV4 || type === IPV6) ? at + 8 : 'LLC that is not IP';
}

function afterNflog(view: DataView, start: number, end: number): Found {
  const payload = 9;
  for (let at = start; at + 4 <= end; ) {
    // Attributes are in the capturing host's byte order, which their small types give away.
    const isLittle = view.getUint8(at + 2) !== 0 && view.getUint8(at + 2) !== 0x80;
    if (view.getUint16(at + 2, isLittle) === payload) return ifIp(view, at + 4, end);
    at += Math.max(4, (view.getUint16(at, isLittle) + 3) & ~3);
  }
  return 'NFLOG record with no packet';
}
