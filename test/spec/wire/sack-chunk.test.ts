import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SctpReceiverHost } from '../../../models/host/sctp/receiver.js';
import { groupsOf } from '../../../models/machine-groups.js';
import { resolveProfile } from '../../../models/profile.js';
import { addRange, without } from '../../../spec/ranges.js';
import { crc32c } from '../../../spec/wire/encode-sctp.js';
import { decodeSack, encodeSack } from '../../../spec/wire/sack-chunk.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytesOf = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const decoded = (bytes, end = bytes.length) => decodeSack(new DataView(bytes.buffer), 0, end);

/** The SACKs of a receiver that is given these chunks of 100 bytes, as [TSN, stream, SSN or null]. */
function sacksFor(profile, window, chunks) {
  const sacks = [];
  const settings = {
    seq: 2,
    mss: 1000,
    window,
    tsval: 1,
    ackDelayUs: 0,
    echoDuplicates: false,
    nrSack: true,
  };
  const host = new SctpReceiverHost(
    groupsOf(resolveProfile(profile)).receiver,
    settings,
    (sack) => sacks.push(sack),
    () => {},
  );
  for (const [tsn, stream, ssn] of chunks)
    host.onSegment(0, {
      seq: tsn,
      length: 100,
      chunks: [{ tsn, length: 100, stream, ssn: ssn ?? 0, isUnordered: ssn === null }],
    });
  return sacks;
}

// Section 5 of the draft. Three of these wait for their turn, which leaves 4000 bytes of 4300.
const EXAMPLE = [
  [2, 0, 0],
  [3, 1, 0],
  [5, 0, 1],
  [6, 1, 1],
  [7, 1, 2],
  [8, 2, null],
  [11, 0, 3],
  [13, 2, null],
  [14, 0, 4],
  [15, 1, 4],
  [16, 2, null],
];
const GAPS = [
  [5, 9],
  [11, 12],
  [13, 17],
];

test.each([
  ['none', '10 00 0020 00000003 00000fa0 0003 0000 0000 0000 00020005 00080008 000a000d', []],
  [
    'deliverable',
    '10 00 002c 00000003 00000fa0 0003 0003 0000 0000 00020005 00080008 000a000d 00020005 000a000a 000d000d',
    [
      [5, 9],
      [13, 14],
      [16, 17],
    ],
  ],
  ['all', '10 01 0020 00000003 00000fa0 0000 0003 0000 0000 00020005 00080008 000a000d', GAPS],
])(
  "the draft's example, with the policy %s, encodes to its fields and decodes again",
  (policy, fields, blocks) => {
    const sack = sacksFor(`nr-sack-receiver[policy=${policy}]`, 4300, EXAMPLE).at(-1);
    expect(hex(encodeSack(sack))).toBe(hex(bytesOf(fields)));
    expect(decoded(bytesOf(fields))).toEqual({
      ack: 4,
      window: 4000,
      sack: GAPS,
      duplicates: [],
      nonRenegable: { blocks, isAll: policy === 'all' },
    });
  },
);

test("RFC 9260's example SACK of 3.3.4, with a duplicate", () => {
  const sack = {
    ack: 13,
    window: 4660,
    sack: [
      [14, 16],
      [17, 18],
    ],
    duplicates: [11],
  };
  expect(hex(encodeSack(sack))).toBe(
    hex(bytesOf('03 00 001c 0000000c 00001234 0002 0001 00020003 00050005 0000000b')),
  );
});

test('the form of later drafts, with NR blocks apart from the gap blocks, reads the same', () => {
  const apart =
    '10 00 0028 00000003 00000fa0 0002 0003 0000 0000 00080008 000b000c 00020005 000a000a 000d000d';
  expect(decoded(bytesOf(apart))).toMatchObject({
    sack: GAPS,
    nonRenegable: {
      blocks: [
        [5, 9],
        [13, 14],
        [16, 17],
      ],
    },
  });
});

test('any SACK survives the wire, across the wrap too, and no cut one is read', () => {
  const offsets = fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 30, size: 'max' });
  const property = fc.property(fc.integer({ min: -20, max: 5 }), offsets, offsets, (first, held, waiting) => {
    const ack = first >>> 0;
    const [sack, renegable] = [held, waiting].map((each) => {
      const ranges = [];
      for (const offset of each) addRange(ranges, (ack + offset) >>> 0, (ack + offset + 1) >>> 0);
      return ranges;
    });
    const chunk = {
      ack,
      window: 9,
      sack,
      duplicates: waiting,
      nonRenegable: { blocks: without(sack, renegable), isAll: false },
    };
    const bytes = encodeSack(chunk);
    expect(decoded(bytes)).toEqual(chunk);
    expect(decoded(bytes, bytes.length - 1)).toBeUndefined();
  });
  fc.assert(property, { seed: 1 });
});

test('a block beyond 16 bits is refused', () => {
  expect(() => encodeSack({ ack: 1, window: 0, sack: [[2, 65_537]] })).toThrow('does not fit');
});

test('the checksum is CRC32c', () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
});

test.each([
  ['deliverable', [[4, 6]]],
  ['all', [[4, 7]]],
])(
  'a full receiver with the policy %s makes room for a lower chunk only if it may renege',
  (policy, blocks) => {
    const sacks = sacksFor(`nr-sack-receiver[policy=${policy}]`, 200, [
      [5, 0, 3],
      [6, 0, 4],
      [7, 0, 5],
      [4, 0, 2],
    ]);
    expect(sacks[2]).toMatchObject({ window: 0, sack: [[5, 7]] });
    expect(sacks[3].sack).toEqual(blocks);
  },
);
