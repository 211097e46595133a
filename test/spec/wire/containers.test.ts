import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { validate } from '../../../properties/conformance/capture/validate.js';
import { join, LINKS, pcap, pcapng, rewritten, snoop, tunnel } from '../../support/captures/containers.js';
import { ONE_LOSS, packetsOf } from '../../support/captures/dialogue.js';

const packets = packetsOf(ONE_LOSS);
const reference = await validate(pcap(packets));

test('the reference capture shows its one retransmission', () => {
  expect(reference).toMatchObject({ ok: true, packets: 21, skipped: {}, warnings: [] });
  expect(reference.flows).toMatchObject([
    {
      sender: '192.0.2.1:40000',
      receiver: '192.0.2.2:80',
      retransmissions: [{ frame: 19, timeUs: 206_050, seq: 6001, length: 1000, outcome: 'needed' }],
    },
  ]);
});

describe('every container gives the same answer', () => {
  const mixed = [
    { link: 'SLL', resolution: 9 },
    { resolution: 0x80 + 30, offsetS: 1_600_000_000 },
    { link: 'FDDI' },
  ];
  const halves = [packets.slice(0, 9), packets.slice(9)];
  test.each([
    ['big-endian pcap', pcap(packets, { isLittle: false })],
    ['nanosecond pcap', pcap(packets, { nanoseconds: true })],
    ['big-endian nanosecond pcap', pcap(packets, { nanoseconds: true, isLittle: false })],
    ['modified pcap', pcap(packets, { modified: true })],
    ["Nokia's pcap", pcap(packets, { extraBytes: 4 })],
    ["Red Hat 6.1's pcap", pcap(packets, { extraBytes: 8 })],
    ["SuSE 6.3's pcap", pcap(packets, { modified: true, extraBytes: 12 })],
    ['pcap 2.2, whose lengths are swapped', pcap(packets, { minor: 2, snapBytes: 68 })],
    ['a snap length that keeps only headers', pcap(packets, { snapBytes: 54 })],
    ['pcapng', pcapng(packets)],
    ['big-endian pcapng', pcapng(packets, { isLittle: false })],
    ['pcapng with obsolete packet blocks', pcapng(packets, { isObsolete: true })],
    ['interfaces that differ in link, resolution and offset', pcapng(packets, { interfaces: mixed })],
    [
      'sections of both byte orders',
      join(pcapng(halves[0]), pcapng(halves[1], { isLittle: false, interfaces: mixed })),
    ],
    ['snoop', snoop(packets)],
    ['snoop on FDDI, with a snap length', snoop(packets, { link: 'FDDI', code: 8, snapBytes: 75 })],
    ['gzip', gzipSync(pcapng(packets))],
    ['gzip in two members', join(gzipSync(pcapng(halves[0])), gzipSync(pcapng(halves[1])))],
  ])('%s', async (_, file) => {
    expect(await validate(file)).toEqual(reference);
  });
});

describe.each([false, true])('every link gives the same answer (IPv6: %s)', async (ipv6) => {
  const inner = packetsOf(ONE_LOSS, { ipv6 });
  const expected = await validate(pcap(inner));
  test.each(Object.entries(LINKS))('%s', async (_, [linkType, wrap]) => {
    expect(await validate(pcap(rewritten(inner, wrap), { linkType }))).toEqual(expected);
  });
});

describe('IP', () => {
  test('stacked VLAN tags are named, outermost first', async () => {
    const tags = (ip) => join('020000000001 020000000002 88a8 0064 8100 0007 0800', ip);
    const { flows } = await validate(pcap(rewritten(packets, tags), { linkType: 1 }));
    expect(flows).toEqual([{ ...reference.flows[0], vlans: [100, 7] }]);
  });

  test('IPv4 options, wrong checksums and a length of 0 change nothing', async () => {
    const odd = (ip) =>
      join(
        '4600 0000',
        ip.subarray(4, 10),
        'dead',
        ip.subarray(12, 20),
        '01010100',
        ip.subarray(20).fill(7, 16, 18),
      );
    expect(await validate(pcap(rewritten(packets, odd), { snapBytes: 80 }))).toEqual(reference);
  });

  test('IPv6 extension headers are passed', async () => {
    const extended = (ip) => {
      const headers = join(
        '2b00 010400000000',
        '2c00 000000000000',
        '3c00 000000000001',
        '0601',
        Buffer.alloc(14),
      );
      ip.writeUInt16BE(ip.readUInt16BE(4) + headers.length, 4);
      return join(ip.subarray(0, 6), '00', ip.subarray(7, 40), headers, ip.subarray(40));
    };
    const { flows } = await validate(pcap(rewritten(packetsOf(ONE_LOSS, { ipv6: true }), extended)));
    const ends = { sender: '[2001:db8::1]:40000', receiver: '[2001:db8::2]:80' };
    expect(flows).toEqual([{ ...reference.flows[0], ...ends }]);
  });

  test('what is left out is counted by name', async () => {
    const [ethernet, wrap] = LINKS['Ethernet, with padding'];
    const frames = [
      join('ffffffffffff 020000000001 0806', Buffer.alloc(28)),
      wrap(tunnel(17, Buffer.alloc(8))),
      wrap(tunnel(17, Buffer.alloc(8))),
      wrap(tunnel(6, Buffer.alloc(20)).fill(0x20, 6, 7)),
      wrap(tunnel(6, Buffer.alloc(20))),
      join('0000'),
      wrap(packets[0].bytes),
    ].map((bytes) => ({ timeUs: 0, bytes }));
    expect((await validate(pcap(frames, { linkType: ethernet }))).skipped).toEqual({
      ARP: 1,
      UDP: 2,
      'IP fragment': 1,
      'malformed TCP header': 1,
      'link header cut short': 1,
    });
  });
});
