import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SendQueue } from '../../models/host/send-queue.js';
import { newAckView, takeAck } from '../../models/host/take-ack.js';
import { newTcb, segmentAt } from '../../models/host/tcb.js';
import { lostEdge, pipeBytes } from '../../models/recovery/scoreboard.js';
import { seqAdd } from '../../spec/sequence.js';

const FIRST_SEQ = 2 ** 32 - 4000;
const SMSS = 10;
const SEGMENTS = 1500;
const seqOf = (segment) => seqAdd(FIRST_SEQ, SMSS * segment);

function sent(lengths) {
  const tcb = newTcb({
    seq: FIRST_SEQ,
    mss: SMSS,
    window: 1e6,
    sack: true,
    timestamps: false,
    tsval: 0,
    tickUs: 1,
  });
  const queue = new SendQueue();
  for (const length of lengths) {
    queue.add(tcb, length, 0);
    tcb.sndMax = seqAdd(tcb.sndMax, length);
    tcb.flightSize += length;
  }
  return tcb;
}

/** RFC 6675, 4: IsLost() of each segment that is not SACKed, and SetPipe(), one segment at a time. */
function bySegments(isSacked, una, highRxt, dupThresh) {
  let [blocks, above, pipe, lost] = [0, 0, 0, 0];
  for (let segment = SEGMENTS - 1; segment >= una; segment--) {
    if (isSacked[segment]) {
      above++;
      if (!isSacked[segment + 1]) blocks++;
      continue;
    }
    if (blocks >= dupThresh || above > dupThresh - 1) lost ||= segment + 1;
    else pipe++;
    if (segment < highRxt) pipe++;
  }
  return { pipe: pipe * SMSS, edge: seqOf(lost || una) };
}

test('the running counts of a long scoreboard give what RFC 6675 counts afresh', () => {
  const threshold = fc.oneof(fc.constantFrom(3, 4.5), fc.integer({ min: 1, max: 900 }));
  const step = fc.tuple(fc.nat(6), fc.integer({ min: 1, max: 1200 }), fc.nat(4), fc.nat(1200), threshold);
  fc.assert(
    fc.property(fc.array(step, { minLength: 30, maxLength: 40 }), (steps) => {
      const tcb = sent(Array(SEGMENTS).fill(SMSS));
      const isSacked = Array(SEGMENTS).fill(false);
      let una = 0;
      const take = (from, to) => {
        isSacked.fill(true, from, to);
        takeAck(tcb, newAckView(), {
          ack: seqOf(una),
          window: 1e6,
          length: 0,
          sack: [[seqOf(from), seqOf(to)]],
        });
      };
      for (let segment = 1; segment < 1300; segment += 2) take(segment, segment + 1);
      for (const [acked, offset, length, resent, dupThresh] of steps) {
        for (una += acked; isSacked[una]; ) una++;
        const from = Math.min(una + offset, SEGMENTS - 5);
        take(from, from + length);
        tcb.dupThresh = dupThresh;
        const highRxt = Math.min(una + resent, SEGMENTS);
        const found = { pipe: pipeBytes(tcb, seqOf(highRxt)), edge: lostEdge(tcb) };
        expect(found).toEqual(bySegments(isSacked, una, highRxt, dupThresh));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a byte is found in its segment, whatever their sizes', () => {
  const tcb = sent([10, 1, 10, 3, 3, 10]);
  const starts = [0, 9, 10, 11, 20, 21, 26, 27, 36, 37].map((byte) => segmentAt(tcb, FIRST_SEQ + byte)?.seq);
  expect(starts).toEqual([...[0, 0, 10, 11, 11, 21, 24, 27, 27].map((byte) => FIRST_SEQ + byte), undefined]);
});
