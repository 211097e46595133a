import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validate } from '../../../properties/conformance/capture/validate.js';
import { InputError } from '../../../spec/errors.js';
import { CaptureReader } from '../../../spec/wire/capture-reader.js';
import { join, LINKS, pcap, pcapng, snoop } from '../../support/captures/containers.js';
import { ONE_LOSS, packetsOf } from '../../support/captures/dialogue.js';

const packets = packetsOf(ONE_LOSS, { timestamps: true });
const snapped = packets.map(({ timeUs, bytes }) => ({ timeUs, bytes: bytes.subarray(0, 72) }));
const everyLink = Object.keys(LINKS).map((link) => ({ link }));
const FILES = [
  pcap(snapped),
  pcapng(snapped, { interfaces: everyLink }),
  gzipSync(pcap(snapped)),
  snoop(snapped),
];
const seeded = (numRuns) => ({ seed: 1, numRuns });

async function* inPieces(file, sizes) {
  for (let at = 0, turn = 0; at < file.length; at += sizes[turn++ % sizes.length])
    yield file.subarray(at, at + sizes[turn % sizes.length]);
}

describe('the readers', () => {
  test('give back any packets, with their times', () => {
    const packet = fc.record({ timeUs: fc.integer({ min: 0, max: 4e15 }), bytes: fc.uint8Array() });
    const resolution = fc.constantFrom(6, 7, 9, 0x80 + 20, 0x80 + 32);
    const property = fc.property(
      fc.array(packet),
      fc.boolean(),
      resolution,
      (written, isLittle, resolution) => {
        for (const file of [
          pcap(written, { isLittle }),
          pcapng(written, { isLittle, interfaces: [{ resolution }] }),
        ]) {
          const read = [];
          const reader = new CaptureReader(({ timeUs, view, start, end }) =>
            read.push({ timeUs, bytes: new Uint8Array(view.buffer.slice(start, end)) }),
          );
          reader.push(file);
          expect(reader.end()).toBeUndefined();
          expect(read).toEqual(written);
        }
      },
    );
    fc.assert(property, seeded(100));
  });

  test('do not care how a stream is cut into chunks', async () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
    const property = fc.asyncProperty(fc.constantFrom(...FILES), sizes, async (file, cuts) => {
      expect(await validate(inPieces(file, cuts))).toEqual(await validate(file));
    });
    await fc.assert(property, seeded(30));
  });

  test('answer any damage with a report or one line, and never with a crash', async () => {
    const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 128));
    const wounds = fc.array(fc.tuple(fc.nat(4000), value), { minLength: 1, maxLength: 60, size: 'max' });
    const seen = { read: 0, refused: 0 };
    const property = fc.asyncProperty(
      fc.nat(FILES.length - 1),
      wounds,
      fc.boolean(),
      async (which, changes, isHeld) => {
        const file = Buffer.from(FILES[which]);
        for (const [at, byte] of changes) file[at % file.length] = byte;
        const answer = await validate(file, isHeld ? { profile: 'sack-recovery' } : {}).catch(
          (error) => error,
        );
        seen[answer instanceof Error ? 'refused' : 'read']++;
        if (answer instanceof Error && !(answer instanceof InputError)) throw answer;
        expect(answer.message ?? '').not.toContain('\n');
      },
    );
    await fc.assert(property, seeded(250));
    expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(20);
  });

  test('take any headers inside a sound container', async () => {
    const receiver = pcap(packetsOf(ONE_LOSS, { timestamps: true, toSenderMs: 100, toReceiverMs: 0.05 }));
    const wounds = fc.array(fc.tuple(fc.nat(20), fc.integer({ min: 2, max: 71 }), fc.nat(255)), {
      maxLength: 40,
      size: 'max',
    });
    const property = fc.asyncProperty(wounds, fc.boolean(), async (changes, isHeld) => {
      const damaged = snapped.map(({ timeUs, bytes }) => ({ timeUs, bytes: Buffer.from(bytes) }));
      for (const [index, at, byte] of changes) damaged[index].bytes[at] = byte;
      const options = isHeld ? { profile: 'linux', receiver } : {};
      const answer = await validate(pcap(damaged), options).catch((error) => error);
      if (isHeld && answer instanceof InputError) expect(answer.message).toContain("the receiver's end");
      else expect(answer.packets).toBe(21);
    });
    await fc.assert(property, seeded(250));
  });
});

describe('a file that is cut short gives the results so far', () => {
  test.each([
    ['pcap', pcap(packets)],
    ['pcapng', pcapng(packets)],
    ['snoop', snoop(packets)],
  ])('%s', async (_, file) => {
    const report = await validate(file.subarray(0, -5));
    expect(report.packets).toBe(20);
    expect(report.warnings).toEqual([expect.stringMatching(/cut short inside the record at offset \d+/)]);
    expect(report.flows[0].retransmissions).toMatchObject([{ frame: 19, outcome: 'unknown' }]);
  });

  test('gzip, wherever it is cut', async () => {
    const file = gzipSync(pcap(snapped), { level: 0 });
    for (const lostBytes of [1, 4, 8, 9, 76, 500]) {
      const { packets, warnings } = await validate(file.subarray(0, -lostBytes));
      expect(packets).toBeGreaterThan(12);
      expect(warnings).toEqual([expect.stringContaining('cut short')]);
    }
  });
});

describe('refusals name the cause', () => {
  const patched = (file, at, hex) => join(file.subarray(0, at), hex, file.subarray(at + hex.length / 2));
  const secondRecord = 24 + 16 + packets[0].bytes.length;
  const firstPacketBlock = pcapng([]).length;
  test.each([
    ['the file is empty', Buffer.alloc(0)],
    ['ends inside its header', pcap(packets).subarray(0, 10)],
    [
      `corrupt at offset ${secondRecord}: frame 2 claims 4294967295 bytes`,
      patched(pcap(packets), secondRecord + 8, 'ffffffff'),
    ],
    [
      `corrupt at offset ${firstPacketBlock}: a block claims 4294967292 bytes`,
      patched(pcapng(packets), firstPacketBlock + 4, 'fcffffff'),
    ],
    [
      `corrupt at offset ${firstPacketBlock}: a packet names interface 3`,
      patched(pcapng(packets), firstPacketBlock + 8, '03'),
    ],
    [
      `corrupt at offset ${firstPacketBlock}: a packet of 255 bytes overruns`,
      patched(pcapng(packets), firstPacketBlock + 20, 'ff'),
    ],
    ['corrupt gzip data', patched(gzipSync(pcap(packets)), 10, 'ffffffff')],
    ['corrupt at offset 16: frame 1 claims 255 bytes', patched(snoop(packets), 20, '000000ff')],
    ['snoop version 2 with link type 2', snoop(packets, { code: 2 })],
    ['a Network Monitor capture; convert it with: editcap', gzipSync(Buffer.from('GMBU\0\x02'))],
    ['a hex dump; convert it with: text2pcap', Buffer.from('0000  45 00 00 3c 1c 46\n')],
    [
      'text output; save the packets',
      Buffer.from('12:00:01.000001 IP 10.0.0.1.80 > 10.0.0.2.5000: Flags [S]\n'),
    ],
    ['compressed with zstd', join('28b52ffd 0000')],
    ['no pcap or pcapng capture', Buffer.from('hello, world')],
  ])('%s', async (message, file) => {
    await expect(validate(file)).rejects.toThrow(message);
  });
});
