import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chunkAt, newAssociation } from '../../models/host/sctp/association.js';
import { nextMessageBytes, takeMessage } from '../../models/host/sctp/packing.js';
import { SctpReceiverHost } from '../../models/host/sctp/receiver.js';
import { roomBytes } from '../../models/host/sctp/receiver-world.js';
import { SctpSenderHost } from '../../models/host/sctp/sender.js';
import { groupsOf } from '../../models/machine-groups.js';
import { resolveProfile } from '../../models/profile.js';
import { addRange, rangeAt, without } from '../../spec/ranges.js';
import { PLAIN_USAGE } from '../../spec/sctp.js';
import { seqAdd, seqAfter, seqDiff, seqMax, seqMin } from '../../spec/sequence.js';

const SETTINGS = { seq: 2 ** 32 - 30, mss: 100, tsval: 1, nrSack: true };
const groups = groupsOf(resolveProfile('nr-sack'));
const ignore = () => {};
const rangesOf = (tsns) => {
  const ranges = [];
  for (const tsn of tsns) addRange(ranges, tsn, seqAdd(tsn, 1));
  return ranges;
};
const many = (item, maxLength) => fc.array(item, { maxLength, size: 'max' });

const block = fc.tuple(fc.integer({ min: -1, max: 30 }), fc.integer({ min: 1, max: 4 }));
const senderStep = fc.record({
  input: fc.constantFrom('sack', 'sack', 'sack', 'sack', 'sack', 'sack', 'timer', 'resume'),
  advance: fc.constantFrom(0, 0, 1, 3),
  kept: fc.constantFrom(0, 2, 99, 99),
  added: many(block, 3),
  nrBlocks: many(fc.nat(30), 6),
});

test("the sender's ranges are what its SACKs and chunks say, whatever the blocks are", () => {
  fc.assert(
    fc.property(many(senderStep, 60), (steps) => {
      const settings = {
        ...SETTINGS,
        ...PLAIN_USAGE,
        paths: 2,
        tickUs: 1000,
        window: 1e6,
        initialWindow: 4000,
      };
      const host = new SctpSenderHost(groups.sender, settings, ignore);
      const { tcb } = host;
      const where = (isWanted) =>
        rangesOf(
          Array.from({ length: seqDiff(tcb.nextTsn, tcb.sndUna) }, (_, at) => seqAdd(tcb.sndUna, at)).filter(
            (tsn) => isWanted(chunkAt(tcb, tsn)),
          ),
        );
      for (let write = 0; write < 10; write++) host.onWrite(0, 1e5);
      for (const { input, advance, kept, added, nrBlocks } of steps) {
        if (input === 'timer') host.onTimer(host.wakeUs() ?? tcb.nowUs);
        else if (input === 'resume') host.resume();
        else {
          const ack = seqMin(seqAdd(tcb.sndUna, advance), tcb.nextTsn);
          const fresh = added.map(([at, length]) => [seqAdd(ack, at), seqAdd(ack, at + length)]);
          const sack = [...tcb.sacked.slice(0, kept), ...fresh];
          const blocks = rangesOf(nrBlocks.map((at) => seqAdd(ack, at)));
          const freed = without(tcb.freed, [[tcb.sndUna, ack]].slice(0, advance));
          const sacked = [...freed];
          for (const [left, right] of sack)
            if (!seqAfter(right, tcb.nextTsn)) addRange(sacked, seqMax(left, ack), right);
          for (const range of without(blocks, without(blocks, sacked))) addRange(freed, ...range);
          host.onAck(tcb.nowUs + 1000, { ack, window: 1e6, sack, length: 0, nonRenegable: { blocks } });
          expect([tcb.sacked, tcb.freed]).toEqual([sacked, freed]);
        }
        expect(tcb.sacked).toEqual(where((chunk) => chunk.isAcked));
        expect(tcb.freed).toEqual(where((chunk) => chunk.isFreed));
        expect(tcb.exempt).toEqual(
          where((chunk) => chunk.isAcked || chunk.mark !== 'none' || chunk.isFastRetransmitted),
        );
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('the receiver knows what is deliverable, and makes room with the highest chunk that waits', () => {
  let discards = 0;
  fc.assert(
    fc.property(
      many(fc.integer({ min: -2, max: 60 }), 150),
      fc.constantFrom(500, 1e6),
      (arrivals, window) => {
        const settings = { ...SETTINGS, window, ackDelayUs: 0, echoDuplicates: false };
        const host = new SctpReceiverHost(groups.receiver, settings, ignore, ignore);
        const { tcb } = host;
        const waiting = () => rangesOf(Object.values(tcb.waiting).map(({ tsn }) => tsn));
        for (const at of arrivals) {
          const tsn = seqAdd(SETTINGS.seq, at);
          const chunk = {
            tsn,
            length: 100,
            stream: at % 3,
            ssn: Math.floor(at / 3),
            isUnordered: at % 3 === 2,
          };
          const highest = seqAdd(waiting().at(-1)?.[1] ?? tsn, -1);
          const isNew = !seqAfter(tcb.rcvNxt, tsn) && !rangeAt(tcb.queued, tsn);
          const held = [...tcb.queued];
          const makesRoom = isNew && roomBytes(tcb) === 0 && seqAfter(highest, tsn);
          if (at === -2) host.tell(0, 'pressure');
          else {
            host.onSegment(0, { seq: tsn, length: 100, chunks: [chunk] });
            const gone = without(held, [[seqAdd(SETTINGS.seq, -1), tcb.rcvNxt], ...tcb.queued]);
            expect(gone).toEqual(rangesOf(makesRoom ? [highest] : []));
            discards += gone.length;
          }
          expect(tcb.deliverable).toEqual(without(tcb.queued, waiting()));
        }
      },
    ),
    { seed: 1, numRuns: 100 },
  );
  expect(discards).toBeGreaterThan(0);
});

test.each([
  [{ streams: 1, unordered: 0 }, 65_535],
  [{ streams: 2, unordered: 1 }, 131_070],
  [{ streams: 1, unordered: 1 }, 140_000],
])('rfc9260/6.1/stream-window: %o allows %i messages, until one is acknowledged', (usage, most) => {
  const tcb = newAssociation({ ...SETTINGS, ...PLAIN_USAGE, ...usage, tickUs: 1000, window: 1e9 });
  Object.assign(tcb, { unsent: [140_000], unsentBytes: 140_000, messageBytes: 1 });
  const fill = () => {
    while (nextMessageBytes(tcb) > 0) takeMessage(tcb, tcb.paths[0]);
    return seqDiff(tcb.nextTsn, SETTINGS.seq);
  };
  expect(fill()).toBe(most);
  tcb.sndUna = seqAdd(tcb.sndUna, 1);
  expect(fill()).toBe(Math.min(most + usage.streams, 140_000));
});
