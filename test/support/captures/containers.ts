// Writers for the capture formats, after draft-ietf-opsawg-pcap, draft-ietf-opsawg-pcapng, RFC 1761 and
// tcpdump.org's link types.

const RAW_IP = 101;

function integer(size, value, isLittle = false) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)));
  return isLittle ? bytes.subarray(8 - size).reverse() : bytes.subarray(8 - size);
}

/** Hexadecimal text and bytes, joined. */
export const join = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part.replaceAll(' ', ''), 'hex') : part)),
  );

const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));

export function pcap(packets, options = {}) {
  const { isLittle = true, nanoseconds = false, modified = false, minor = 4, linkType = RAW_IP } = options;
  const words = (...values) => join(...values.map((value) => integer(4, value, isLittle)));
  const magic = nanoseconds ? 0xa1b23c4d : modified ? 0xa1b2cd34 : 0xa1b2c3d4;
  const records = packets.map(({ timeUs, bytes }) => {
    const kept = bytes.subarray(0, options.snapBytes);
    const time = words(Math.floor(timeUs / 1e6), (timeUs % 1e6) * (nanoseconds ? 1000 : 1));
    const lengths = minor < 3 ? words(bytes.length, kept.length) : words(kept.length, bytes.length);
    return join(time, lengths, Buffer.alloc(options.extraBytes ?? (modified ? 8 : 0)), kept);
  });
  const version = join(integer(2, 2, isLittle), integer(2, minor, isLittle));
  return Buffer.concat([words(magic), version, words(0, 0, 262_144, linkType), ...records]);
}

/** One section. Packets take turns on the `interfaces`, each `{ link, resolution, offsetS }`. */
export function pcapng(packets, { isLittle = true, interfaces = [{}], isObsolete = false } = {}) {
  const short = (value) => integer(2, value, isLittle);
  const words = (...values) => join(...values.map((value) => integer(4, value, isLittle)));
  const block = (type, ...parts) => {
    const body = padded(join(...parts));
    return join(words(type, body.length + 12), body, words(body.length + 12));
  };
  const option = (code, bytes) => join(short(code), short(bytes.length), padded(bytes));
  const descriptions = interfaces.map(({ link = 'raw IP', resolution = 6, offsetS = 0 }) => {
    const options = [option(9, integer(1, resolution)), option(14, integer(8, offsetS, isLittle))];
    return block(1, short(LINKS[link][0]), short(0), words(0), ...options, words(0));
  });
  const records = packets.map(({ timeUs, bytes }, index) => {
    const id = index % interfaces.length;
    const { link = 'raw IP', resolution = 6, offsetS = 0 } = interfaces[id];
    const perSecond = resolution & 0x80 ? 2n ** BigInt(resolution & 0x7f) : 10n ** BigInt(resolution);
    const ticks = (BigInt(timeUs - offsetS * 1e6) * perSecond + 999_999n) / 1_000_000n;
    const frame = LINKS[link][1](bytes);
    const source = isObsolete ? join(short(id), short(0)) : words(id);
    return block(isObsolete ? 2 : 6, source, words(ticks >> 32n, ticks, frame.length, frame.length), frame);
  });
  const section = block(0x0a0d0d0a, words(0x1a2b3c4d), short(1), short(0), words(-1, -1));
  const nameResolution = block(4, words(0));
  return Buffer.concat([section, ...descriptions, nameResolution, ...records]);
}

/** `code` is snoop's own number for the link. */
export function snoop(packets, { link = 'Ethernet, with padding', code = 4, snapBytes } = {}) {
  const words = (...values) => join(...values.map((value) => integer(4, value)));
  const records = packets.map(({ timeUs, bytes }) => {
    const frame = LINKS[link][1](bytes);
    const kept = frame.subarray(0, snapBytes);
    const lengths = words(frame.length, kept.length, 24 + padded(kept).length);
    return join(lengths, words(0, Math.floor(timeUs / 1e6), timeUs % 1e6), padded(kept));
  });
  return join(Buffer.from('snoop\0\0\0'), words(2, code), ...records);
}

const MACS = '020000000001 020000000002';
const isIpv6 = (ip) => ip[0] >> 4 === 6;
const etherType = (ip) => (isIpv6(ip) ? '86dd' : '0800');
const ppp = (ip) => join(isIpv6(ip) ? '0057' : '0021', ip);
const snap = (ip) => join('aaaa03 000000', etherType(ip), ip);
const udp = (port, payload) => join('c000', port, integer(2, payload.length + 8), '0000', payload);
const pppoe = (ip) => join('1100 0001', integer(2, ip.length + 2), ppp(ip));
const nflog = (isLittle) => (ip) => {
  const attribute = (type, bytes) =>
    join(integer(2, bytes.length + 4, isLittle), integer(2, type, isLittle), padded(bytes));
  return join('0200 0000', attribute(1, join('0800 0100')), attribute(10, join('00')), attribute(9, ip));
};

export const tagged = (id) => (ip) => join(MACS, '8100', integer(2, id), etherType(ip), ip);

/** By name: the link type, and what wraps an IP packet for it. */
export const LINKS = {
  'raw IP': [RAW_IP, (ip) => ip],
  'raw IP, as some BSDs number it': [12, (ip) => ip],
  'Ethernet, with padding': [1, (ip) => join(MACS, etherType(ip), ip, '000000000000')],
  'a VLAN tag with only a priority': [1, tagged(0xa000)],
  MPLS: [1, (ip) => join(MACS, '8847 00010040 00020140', ip)],
  PPPoE: [1, (ip) => join(MACS, '8864', pppoe(ip))],
  'PPP in HDLC framing': [50, (ip) => join('ff03', ppp(ip))],
  'PPP with a compressed protocol': [9, (ip) => ppp(ip).subarray(1)],
  'Cisco HDLC': [104, (ip) => join('0f00', etherType(ip), ip)],
  SLL: [113, (ip) => join('0000 0001 0006 0200000000010000', etherType(ip), ip)],
  SLL2: [276, (ip) => join(etherType(ip), '0000 00000002 0001 00 06 0200000000010000', ip)],
  'BSD loopback': [0, (ip) => join(isIpv6(ip) ? '1e000000' : '02000000', ip)],
  'OpenBSD loopback': [108, (ip) => join(isIpv6(ip) ? '00000018' : '00000002', ip)],
  'NFLOG, little-endian': [239, nflog(true)],
  'NFLOG, big-endian': [239, nflog(false)],
  FDDI: [10, (ip) => join('50', MACS, 'aaaa03 000000', etherType(ip), ip)],
  VXLAN: [
    1,
    (ip) =>
      join(MACS, '0800', tunnel(17, join('c000 12b5 0000 0000 08000000 00000000', MACS, etherType(ip), ip))),
  ],
  Geneve: [
    RAW_IP,
    (ip) => tunnel(17, join('c000 17c1 0000 0000 0100', etherType(ip), '00000000 00000000', ip)),
  ],
  GRE: [RAW_IP, (ip) => tunnel(47, join('2000', etherType(ip), '00000000', ip))],
  'ERSPAN I': [RAW_IP, (ip) => tunnel(47, join('0000 88be', MACS, etherType(ip), ip))],
  'ERSPAN II': [
    RAW_IP,
    (ip) => tunnel(47, join('1000 88be 00000001 10000001 00000000', MACS, etherType(ip), ip)),
  ],
  'ERSPAN III': [
    RAW_IP,
    (ip) => tunnel(47, join('1000 22eb 00000001 20000001 00000000 00000000', MACS, etherType(ip), ip)),
  ],
  'ERSPAN III with a subheader': [
    RAW_IP,
    (ip) =>
      tunnel(47, join('0000 22eb 20000001 00000000 00000001 0c000000 00000000', MACS, etherType(ip), ip)),
  ],
  TZSP: [RAW_IP, (ip) => tunnel(17, udp('9090', join('0100 0001 00 0a01c8 01', MACS, etherType(ip), ip)))],
  'VN-Tag': [1, (ip) => join(MACS, '8926 00000001', etherType(ip), ip)],
  '802.11': [105, (ip) => join('0801 0000', MACS, '020000000003 0000', snap(ip))],
  '802.11 with QoS, four addresses and radiotap': [
    127,
    (ip) =>
      join(
        '0000 1100 03000000 0000000000000000 00',
        '8803 0000',
        MACS,
        '020000000003 0000 020000000004 0000',
        snap(ip),
      ),
  ],
  '802.11 with a padded header': [
    127,
    (ip) => join('0000 0900 02000000 20', '8801 0000', MACS, '020000000003 0000 0000 0000', snap(ip)),
  ],
  '802.11 in PPI': [192, (ip) => join('0000 0800 69000000 0801 0000', MACS, '020000000003 0000', snap(ip))],
  'GTP-U': [RAW_IP, (ip) => tunnel(17, join('c000 0868 0000 0000 30ff 0000 00000001', ip))],
  'GTP-U with an extension': [
    RAW_IP,
    (ip) => tunnel(17, join('c000 0868 0000 0000 34ff 0000 00000001 00000085 01100100', ip)),
  ],
  PKTAP: [258, (ip) => join('6c000000 01000000 01000000', Buffer.alloc(96), MACS, etherType(ip), ip)],
  'IP in IP': [RAW_IP, (ip) => tunnel(isIpv6(ip) ? 41 : 4, ip)],
};

export function tunnel(protocol, payload) {
  const lengths = join('4500', integer(2, 20 + payload.length), '0000 4000 40', integer(1, protocol));
  return join(lengths, '0000 0a000001 0a000002', payload);
}

/** The same packets with other bytes. */
export const rewritten = (packets, rewrite) =>
  packets.map((packet, index) => ({ ...packet, bytes: rewrite(Buffer.from(packet.bytes), index) }));
