/**
 * What the IP layer hands to a transport protocol. One instance is filled again for every packet,
 * and its view is valid only until the next: copy what you keep.
 */
export class Datagram {
  view: DataView = new DataView(new ArrayBuffer(0));
  /** The transport's protocol number: 6 for TCP, 132 for SCTP. */
  protocol = 0;
  /** The captured bytes of the transport header and payload. */
  start = 0;
  end = 0;
  /** Their length on the wire. */
  length = 0;
  /** Where the source address lies. The destination follows it. */
  addressAt = 0;
  /** 4 or 16. */
  addressBytes = 4;
  /** The IPv4 identification; 0 in IPv6. */
  id = 0;
  hopLimit = 0;
  /** The VLAN ids, outermost first, as digits to base 4096; 0 when untagged. */
  vlans = 0;
  /** Differs between the interfaces and directions on which one capture can see a packet. */
  tap = 0;
  /** Where the frame would end with no snap length. */
  wireEnd = 0;
  /** Where the link says that its payload ends, if it says. */
  linkEnd: number | undefined = undefined;
}

export const UDP_PROTOCOL = 17;

const FRAGMENT = 44;
const AUTHENTICATION = 51;
const CUT = 'IP header cut by the snap length';
const MALFORMED = 'malformed IP header';
const FRAGMENTED = 'IP fragment';

/**
 * Decodes the IP packet at `at`. `end` is the end of the captured bytes, `wireEnd` where they would
 * end with no snap length. Returns why it could not, or nothing.
 */
export function decodeIp(datagram: Datagram, at: number, end: number, wireEnd: number): string | undefined {
  if (end - at < 20) return wireEnd > end ? CUT : MALFORMED;
  const version = datagram.view.getUint8(at) >> 4;
  if (version !== 4 && version !== 6) return MALFORMED;
  const failure = version === 4 ? decodeIpv4(datagram, at, wireEnd) : decodeIpv6(datagram, at, end, wireEnd);
  if (failure !== undefined) return failure;
  // Some access concentrators count Ethernet's padding into the IP length.
  if (datagram.linkEnd !== undefined)
    datagram.length = Math.min(datagram.length, datagram.linkEnd - datagram.start);
  datagram.end = Math.min(end, datagram.start + datagram.length);
  return datagram.length < 0 ? MALFORMED : undefined;
}

function decodeIpv4(datagram: Datagram, at: number, wireEnd: number): string | undefined {
  const { view } = datagram;
  const headerBytes = (view.getUint8(at) & 15) * 4;
  if (headerBytes < 20) return MALFORMED;
  if ((view.getUint16(at + 6) & 0x3fff) !== 0) return FRAGMENTED;
  // Segmentation offload and BIG TCP leave the length 0.
  datagram.length = (view.getUint16(at + 2) || wireEnd - at) - headerBytes;
  datagram.id = view.getUint16(at + 4);
  datagram.hopLimit = view.getUint8(at + 8);
  datagram.protocol = view.getUint8(at + 9);
  datagram.addressAt = at + 12;
  datagram.addressBytes = 4;
  datagram.start = at + headerBytes;
  return undefined;
}

function decodeIpv6(datagram: Datagram, at: number, end: number, wireEnd: number): string | undefined {
  const { view } = datagram;
  if (end - at < 40) return CUT;
  const payloadBytes = view.getUint16(at + 4) || wireEnd - at - 40;
  let protocol = view.getUint8(at + 6);
  let start = at + 40;
  while (isExtension(protocol)) {
    if (start + 8 > end) return CUT;
    if (protocol === FRAGMENT && (view.getUint16(start + 2) & 0xfff9) !== 0) return FRAGMENTED;
    const units = protocol === FRAGMENT ? 0 : view.getUint8(start + 1);
    const size = protocol === AUTHENTICATION ? (units + 2) * 4 : (units + 1) * 8;
    protocol = view.getUint8(start);
    start += size;
  }
  datagram.length = at + 40 + payloadBytes - start;
  datagram.id = 0;
  datagram.hopLimit = view.getUint8(at + 7);
  datagram.protocol = protocol;
  datagram.addressAt = at + 8;
  datagram.addressBytes = 16;
  datagram.start = start;
  return undefined;
}

/** Hop-by-hop, routing, fragment, authentication, destination options and mobility. */
function isExtension(protocol: number): boolean {
  return (
    protocol === 0 ||
    protocol === 43 ||
    protocol === FRAGMENT ||
    protocol === AUTHENTICATION ||
    protocol === 60 ||
    protocol === 135
  );
}

const PROTOCOL_NAMES: Readonly<Record<number, string>> = {
  1: 'ICMP',
  2: 'IGMP',
  17: 'UDP',
  47: 'GRE',
  50: 'ESP',
  51: 'AH',
  58: 'ICMPv6',
  89: 'OSPF',
  132: 'SCTP',
};

/** A protocol number's usual name. */
export function protocolName(protocol: number): string {
  return PROTOCOL_NAMES[protocol] ?? `IP protocol ${protocol}`;
}

/** Writes an address, given as one or four 32-bit words, with its port: `10.0.0.1:80`, `[::1]:80`. */
export function formatEndpoint(words: readonly number[], port: number): string {
  const [first = 0] = words;
  // Joining makes one flat string, where a template would keep its pieces for as long as the report.
  if (words.length === 1)
    return [first >>> 24, (first >>> 16) & 255, (first >>> 8) & 255, `${first & 255}:${port}`].join('.');
  const full = words.map((word) => `${(word >>> 16).toString(16)}:${(word & 0xffff).toString(16)}`).join(':');
  // The URL parser writes IPv6 addresses in their short form.
  return `${new URL(`http://[${full}]`).host}:${port}`;
}
