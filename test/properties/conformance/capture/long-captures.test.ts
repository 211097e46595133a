import { expect, test } from 'vitest';
import { worstFirst } from '../../../../properties/conformance/capture/report.js';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { pcap } from '../../../support/captures/containers.js';
import { diagnose, ONE_LOSS, packetsOf } from '../../../support/captures/dialogue.js';

test('mostFlows keeps the worst flows, and the totals and the verdict of all', async () => {
  const stall = (ms) => `0 > 0\n100 < 1 window 0\n${ms} < 1\n${ms} > 1\n${ms + 100} < 2`;
  const dialogues = Array.from({ length: 20 }, (_, at) =>
    at % 2 ? ONE_LOSS : stall(300 + ((70 * at) % 900)),
  );
  const capture = pcap(
    dialogues.flatMap((each, at) => packetsOf(each, { port: at + 1, startMs: 2000 * at })),
  );
  const [all, few] = [await validate(capture), await validate(capture, { mostFlows: 3 })];
  const worst = all.flows.toSorted(worstFirst).slice(0, 3);
  expect(all.totals).toEqual({ flows: 20, judged: 20, violations: 0, needed: 10, spurious: 0, unknown: 0 });
  expect(few).toEqual({ ...all, flows: worst.sort((a, b) => a.id - b.id) });
  await expect(validate(capture, { mostFlows: 0 })).rejects.toThrow('above 0');
});

test('a flow with more retransmissions than are held at once has each of them labelled', async () => {
  // Every flight has ten segments resent. In each seventh, the first of them had only come late, and so may the second.
  const flights = Array.from({ length: 900 }, (_, flight) => {
    const [time, at, isLate] = [250 * flight, 14 * flight, flight % 7 === 0];
    return `${time} > ${at}-${at + 14}
      ${time + 100} < ${at} sack ${at + 10}-${at + 14}
      ${time + 100} > ${at} = duplicate-acks ${isLate ? 'spurious dsack' : 'needed hole'}
      ${time + 100} > ${at + 1} = duplicate-acks ${isLate ? 'unknown' : 'needed hole'}
      ${time + 100} > ${at + 2}-${at + 10} = duplicate-acks needed hole
      ${time + 200} < ${at + 14}
      ${time + 201} < ${at + 14} ${isLate ? `sack ${at}-${at + 1}` : 'window 60001'}`;
  });
  const { found, expected, flow } = await diagnose(flights.join('\n'));
  expect(found).toEqual(expected);
  expect(flow.episodes.map(({ retransmissions }) => retransmissions)).toEqual(Array(900).fill(10));
});
