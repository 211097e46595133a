import { writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failuresOf } from '../../../../cli/report/validation-tables.js';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { join, LINKS, pcap, tunnel } from '../../../support/captures/containers.js';
import { captureOf, diagnose, ONE_LOSS, packetsOf } from '../../../support/captures/dialogue.js';
import { scratchFolder } from '../../../support/cli.js';

const byTime = (...lists) => lists.flat().sort((a, b) => a.timeUs - b.timeUs);
const labelsOf = ({ flows: [flow] }) =>
  flow.retransmissions.map(
    ({ trigger, outcome, evidence, doubt }) => `${trigger} ${outcome} ${evidence ?? doubt}`,
  );

/** An ICMP error with this type, code and rest of its header, a moment after the packet that it quotes. */
const icmp = (header, { timeUs, bytes }) => ({
  timeUs: timeUs + 300,
  bytes: tunnel(1, join(header, Buffer.from(bytes.subarray(0, 28)))),
});

describe('a segment that offload cuts up on the next interface is no retransmission', () => {
  const WHOLE = '0 > 0 bytes 3000 id 10\n1 > 3 bytes 2000 id 13\n100 < 5';
  const CUT = [0, 1, 2, 3, 4].map((at) => `${at < 3 ? 0.02 : 1.02} > ${at} id ${10 + at}`).join('\n');
  test.each([
    ['by its IP ids', {}],
    ['with no ids', { ipv6: true }],
    ['by its timestamps', { ipv6: true, timestamps: true }],
  ])('%s', async (_, options) => {
    const report = await validate(pcap(byTime(packetsOf(WHOLE, options), packetsOf(CUT, options).slice(3))));
    expect([report.ok, report.skipped, labelsOf(report)]).toEqual([true, { 'captured twice': 5 }, []]);
  });

  test('however long it queued between the two, while a true one still counts', async () => {
    const [type, wrap] = LINKS.SLL2;
    const on = (index) => (packet) => ({
      ...packet,
      bytes: wrap(Buffer.from(packet.bytes)).fill(index, 7, 8),
    });
    const whole = packetsOf('0 > 0 bytes 2000 id 10\n1300 > 0 id 12').map(on(1));
    const cut = packetsOf('300 > 0 id 10\n301 > 1 id 11\n1600 > 0 id 12').slice(3).map(on(2));
    const { flows } = await validate(pcap(byTime(whole, cut), { linkType: type }));
    expect(flows[0].retransmissions).toMatchObject([{ frame: 7 }]);
  });
});

describe('ICMP', () => {
  test('"unreachable" shows the copies lost, and lets the timer stay (RFC 6069)', async () => {
    const packets = packetsOf(
      `0 > 0\n100 < 1\n${[100, 400, 700, 1000, 1300].map((ms) => `${ms} > 1`).join('\n')}\n1400 < 2`,
      { sack: false },
    );
    const errors = packets.slice(5, 9).map((packet) => icmp('0301 0000 00000000', packet));
    const report = await validate(pcap(byTime(packets, errors)));
    expect([report.ok, labelsOf(report)]).toEqual([true, Array(4).fill('timeout needed icmp')]);
    expect((await validate(pcap(packets))).ok).toBe(false);
  });

  test('"too big" is the cause of the smaller segments that follow', async () => {
    const packets = packetsOf('0 > 0-2\n2 > 0 bytes 800\n2 > 0.8 bytes 800\n2 > 1.6 bytes 400\n102 < 2');
    const report = await validate(pcap(byTime(packets, [icmp('0304 0000 0000 0348', packets[3])])));
    expect([report.ok, labelsOf(report)]).toEqual([true, Array(3).fill('path-mtu needed icmp')]);
    expect(report.flows[0]).toMatchObject({ notes: [expect.stringContaining('800 bytes')] });
    expect(report.flows[0].retransmissions[0].triggerFrame).toBe(6);
  });
});

test('SACK blocks that a firewall left unshifted are named, and show no hole', async () => {
  const { report, flow } = await diagnose(`
    0    > 0-4
    101  < 0 sack 800001-800002
    102  < 0 sack 800001-800003
    103  < 0 sack 800001-800004
    1000 > 0
    1000 > 1
    1100 < 4
    1101 < 4 sack 800001-800002`);
  expect(labelsOf(report).map((label) => label.split(' ')[1])).toEqual(['needed', 'spurious']);
  expect(flow.notes).toEqual([expect.stringContaining('firewall')]);
});

test("the peer's own retransmission answers no packet, so its echo shows no loss", async () => {
  const dialogue = (last) => `0 > 0\n300 > 0\n400 < 1 echo 300 ${last}`;
  const labels = async (last) =>
    labelsOf((await diagnose(dialogue(last), { timestamps: true, ids: false })).report);
  expect(await labels('')).toEqual(['probe-or-timeout needed echo']);
  expect(await labels('bytes 200')).toEqual(['probe-or-timeout unknown ack-or-segment']);
});

test('where an ACK has room for one block, the loss of one can hide an arrival', async () => {
  const packets = packetsOf(
    '0 > 0-5\n101 < 0 sack 1-2\n103 < 0 sack 3-4\n104 < 0 sack 3-5\n104 > 0\n104 > 2\n204 < 5',
    { ids: false },
  );
  /** Another option of 24 bytes, as MPTCP's, after the ACK's own. */
  const crowded = ({ timeUs, bytes }) => {
    const longer = join(Buffer.from(bytes), '1e18', Buffer.alloc(22));
    longer.writeUInt16BE(longer.length, 2);
    longer[32] += 6 << 4;
    return { timeUs, bytes: longer };
  };
  const outcomes = async (list) => labelsOf(await validate(pcap(list))).map((label) => label.split(' ')[1]);
  expect(await outcomes(packets)).toEqual(['needed', 'needed']);
  expect(await outcomes(packets.map((each, at) => (at >= 8 && at <= 10 ? crowded(each) : each)))).toEqual([
    'needed',
    'unknown',
  ]);
});

test('IP ids that count the ACKs tell a lost segment from a lost ACK', async () => {
  const dialogue = (id) => `0 > 0-3\n100 < 1\n101 < 2\n102 < 3\n102 > 3\n1100 > 3\n1200 < 4 id ${id}`;
  const labels = async (id) => labelsOf((await diagnose(dialogue(id), { sack: false })).report);
  expect([await labels(5), await labels(6)]).toEqual([
    ['timeout needed first-ack'],
    ['timeout unknown ack-or-segment'],
  ]);
});

test('without SACK, data that waited behind a hole was not needed again, though its duplicate ACK is lost', async () => {
  const { report } = await diagnose(
    '0 > 0-7\n100 < 1\n101 < 2\n102 < 3\n105 < 3\n1100 > 3\n1200 < 4\n1200 > 4\n1201 > 5\n1300 < 7',
    { sack: false },
  );
  expect(labelsOf(report).at(-1)).toBe('after-timeout spurious ack-order');
});

describe('a late original that the receiver threw away makes no retransmission spurious', () => {
  const SENT = '0 > 0\n1 > 1-3\n101 < 0 sack 1-3\n110 > 0\n210 < 3';
  const arrived = (ack) =>
    `51 > 1-3 tsval 1\n51 < 0 sack 1-3\n120 > 0 tsval 0 id 3\n120 < ${ack}\n160 > 0 tsval 110 id 6\n160 < 3`;
  const far = { timestamps: true, ids: false, toSenderMs: 100, toReceiverMs: 0.05 };
  test.each([
    ['needed discarded', '0 sack 1-3'],
    ['spurious arrivals', '3'],
  ])('%s', async (label, ack) => {
    const { report } = await diagnose(SENT, {
      timestamps: true,
      ids: false,
      receiver: captureOf(arrived(ack), far),
    });
    expect(labelsOf(report)).toEqual([`rack ${label}`]);
  });
});

describe('a connection that never opens is reported', () => {
  const [syn] = packetsOf('0 > 0');
  const syns = [0, 1, 3, 7].map((seconds) => ({ ...syn, timeUs: syn.timeUs + seconds * 1e6 }));
  test.each([
    ['sent 3 more times in 7 s, and got no answer (frames 1 to 4)', syns],
    ['refused with a reset', [syn, packetsOf('0 < 0 rst').at(-1)]],
    ['drew an ICMP error', [syn, icmp('030d 0000 00000000', syn)]],
  ])('%s', async (words, packets) => {
    const report = await validate(pcap(packets));
    expect([report.ok, failuresOf(report)]).toEqual([false, [expect.stringContaining(words)]]);
  });

  test('but not one whose answer was not yet due', async () => {
    expect((await validate(pcap([syn]))).failedConnections).toEqual([]);
  });
});

test('gaps of gigabytes in the capture leave one connection, with no retransmission', async () => {
  const parts = [0, 1.2e6, 3.5e6, 4.6e6].map(
    (at, turn) => `${1e5 * turn} > ${at}-${at + 2}\n${1e5 * turn + 100} < ${at + 2}`,
  );
  const { report } = await diagnose(parts.join('\n'));
  expect(report.flows).toMatchObject([
    { bytes: 4.6e9 + 2000, retransmissions: [], lostUs: 0, limitedBy: 'unknown' },
  ]);
});

test('sequence numbers are given as Wireshark shows them, and as on the wire', async () => {
  const { flow } = await diagnose(ONE_LOSS, { isn: 2 ** 32 - 500 });
  expect(flow.retransmissions).toMatchObject([{ relativeSeq: 2001, seq: 1501 }]);
});

describe('the files of a ring buffer', () => {
  const packets = packetsOf(ONE_LOSS);
  const written = (parts) =>
    parts.map((part, index) => {
      const path = joinPath(scratchFolder(), `ring${index}`);
      writeFileSync(path, pcap(part));
      return path;
    });

  test('are one capture, in the order of their times', async () => {
    const paths = written([packets.slice(18), [], packets.slice(0, 13), packets.slice(13, 18)]);
    const { flows, files } = await validate(paths);
    expect(flows).toEqual((await validate(pcap(packets))).flows);
    expect(files.map(({ name, firstFrame }) => [name.at(-1), firstFrame])).toEqual([
      ['2', 1],
      ['3', 14],
      ['0', 19],
      ['1', 22],
    ]);
  });

  test('are refused if their times overlap', async () => {
    await expect(validate(written([packets, packets]))).rejects.toThrow(/ring1: it begins before another/);
  });
});
