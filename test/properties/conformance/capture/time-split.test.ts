import { describe, expect, test } from 'vitest';
import { accountOf } from '../../../../cli/report/validation-words.js';
import { worstFirst } from '../../../../properties/conformance/capture/report.js';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { record } from '../../../../properties/search/replay.js';
import { traceToPcap } from '../../../../spec/wire/trace-to-pcap.js';
import { pcap } from '../../../support/captures/containers.js';
import { diagnose, ONE_LOSS, packetsOf } from '../../../support/captures/dialogue.js';

const SECOND = 1e6;
/** The handshake of a dialogue. */
const OPENING_US = 101_050;

async function simulated(lines, side) {
  const { trace, scenario } = record(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`);
  return (await validate(traceToPcap(trace, { rttUs: scenario.rttUs, side }))).flows[0];
}

const writes = Array.from({ length: 10 }, (_, at) => `write 2500 at ${300 * at}ms`).join('; ');

describe.each(['sender', 'receiver'])('at the %s, the cause that is built in is the limit', (side) => {
  test.each([
    ['receiver', 'Limited by the receiver', 'window 4000; write 100000'],
    ['receiver', 'window was closed', 'window 8000; write 40000; pause-reading segment 10 for 5s'],
    ['application', 'Limited by the application', writes],
    ['recovery', 'Limited by loss', 'write 20000; lose segment 8; lose retransmission 1-2'],
    [
      'recovery',
      'Limited by delays on the path',
      'options sack dsack timestamps; write 30000; stall ack 8 for 2s',
    ],
    ['network', 'Limited by the path', 'window 1000000; write 200000'],
  ])('%s: %s', async (limiter, words, lines) => {
    const flow = await simulated(lines, side);
    expect([flow.vantage, flow.limitedBy]).toEqual([side, limiter]);
    expect(Object.values(flow.timeUs).reduce((sum, us) => sum + us)).toBe(flow.durationUs);
    expect(accountOf(flow)).toContain(words);
  });
});

test("a closed window is the receiver's time, from the frame that filled it to the next data", async () => {
  const { flow } = await diagnose('0 > 0-2\n100 < 2 window 0\n4100 < 2\n4100 > 2-4\n4200 < 4');
  expect(flow).toMatchObject({
    durationUs: OPENING_US + 4.2 * SECOND,
    lostUs: 0,
    closedWindowUs: 4 * SECOND,
  });
  expect([flow.timeUs.receiver, flow.longestWait]).toMatchObject([4 * SECOND, { fromFrame: 5, toFrame: 8 }]);
});

test('without the handshake, a full window shows by the least scale that fits', async () => {
  // 1,000 << 3 bytes are eight segments.
  const rounds = Array.from(
    { length: 9 },
    (_, at) => `${100 * at} < ${8 * at} window 1000\n${100 * at} > ${8 * at}-${8 * at + 8}`,
  );
  const { flow } = await diagnose(rounds.join('\n'), { handshake: false });
  expect(flow).toMatchObject({
    limitedBy: 'receiver',
    limitingWindowBytes: 8000,
    notes: [expect.stringMatching(/scale.* 3$/)],
  });
});

test("a pause for its pace is no time of the receiver's, though the window is full", async () => {
  // Each ACK makes room for two segments, which leave 20 ms apart. The window is then full for 80 ms.
  const rounds = Array.from({ length: 40 }, (_, at) => {
    const [time, first] = [100 * at, 2 * at];
    return `${time} < ${first} window 2000\n${time} > ${first}\n${time + 20} > ${first + 1}`;
  });
  const { flow } = await diagnose(rounds.join('\n'));
  expect(flow.timeUs.receiver / flow.durationUs).toBeCloseTo(0.6, 1);
});

test('the sentence names a receive window that pacing spreads over most of the round trip', async () => {
  const rounds = Array.from({ length: 40 }, (_, at) => {
    const [time, first] = [100 * at, 4 * at];
    return [
      `${time} < ${first} window 4000`,
      ...[0, 1, 2, 3].map((each) => `${time + 15 * each} > ${first + each}`),
    ];
  });
  const { flow } = await diagnose(rounds.flat().join('\n'));
  expect(flow.limitedBy).toBe('network');
  expect(accountOf(flow)).toMatch(
    /^Limited by the receiver.*at best it had 4 kB in flight \(the whole receive/,
  );
});

test('a full send buffer shows though each burst meets a queue of its own making', async () => {
  const rounds = Array.from(
    { length: 20 },
    (_, at) => `${140 * at} > ${20 * at}-${20 * at + 20}\n${140 * at + 140} < ${20 * at + 20}`,
  );
  expect((await diagnose(rounds.join('\n'))).flow.limitedBy).toBe('application');
});

test('a flight that stays the same with no loss, no queue and an open window is held by the send buffer', async () => {
  const rounds = Array.from(
    { length: 20 },
    (_, at) => `${100 * at} > ${20 * at}-${20 * at + 20}\n${100 * at + 100} < ${20 * at + 20}`,
  );
  expect((await diagnose(rounds.join('\n'))).flow.limitedBy).toBe('application');
});

test('a sender that keeps the path full through a repair loses only the time of its retransmission', async () => {
  // One segment every 5 ms on a path of 100 ms. Segment 100 is lost, and resent in the place of a new one.
  const lines = [];
  for (let slot = 0; slot < 320; slot++) {
    const [arrived, segment] = [slot - 20, slot - Number(slot > 123)];
    if (arrived > 100 && arrived < 123) lines.push(`${5 * slot} < 100 sack 101-${arrived + 1}`);
    else if (arrived >= 0 && arrived !== 100) lines.push(`${5 * slot} < ${arrived + Number(arrived < 123)}`);
    if (slot < 300) lines.push(`${5 * slot} > ${slot === 123 ? 100 : segment}`);
  }
  const { flow } = await diagnose(lines.join('\n'));
  expect(flow).toMatchObject({ limitedBy: 'network', retransmissions: [{ outcome: 'needed' }] });
  expect(flow.lostUs).toBeCloseTo(5000, -3);
});

test('a dead peer costs all of the time, and no more', async () => {
  const { flow } = await diagnose([0, 200, 800, 2000, 4400, 9200].map((ms) => `${ms} > 0`).join('\n'), {
    handshake: false,
  });
  expect(flow.retransmissions.map(({ trigger, doubt }) => `${trigger} ${doubt}`)).toEqual(
    Array(5).fill('timeout never-acked'),
  );
  expect([flow.durationUs, flow.lostUs]).toEqual([9.2 * SECOND, 9.2 * SECOND]);
  expect(accountOf(flow)).toContain('5 timeouts over 9.2 s drew no answer (frames 2 to 6)');
});

test('a SYN that had to be repeated counts as recovery', async () => {
  const packets = packetsOf('0 > 0\n100 < 1');
  const { flows } = await validate(pcap([{ ...packets[0], timeUs: packets[0].timeUs - SECOND }, ...packets]));
  expect(flows).toMatchObject([{ repeatedSyns: 1, lostUs: SECOND, limitedBy: 'recovery' }]);
});

test('goodput, loss rate and round trips', async () => {
  const { flow } = await diagnose(ONE_LOSS);
  expect(flow).toMatchObject({
    durationUs: OPENING_US + 205_000,
    goodputBps: Math.round((8 * 10_000 * SECOND) / (OPENING_US + 205_000)),
    lossRate: 1 / 11,
    rttUs: { min: 100_000, max: 103_000 },
  });
});

test('a flow that the receiver stalled ranks above one with a brief loss', async () => {
  const stalled = packetsOf('0 > 0\n100 < 1 window 0\n3000 < 1\n3000 > 1\n3100 < 2', {
    port: 2,
    startMs: 1000,
  });
  const { flows } = await validate(pcap([...packetsOf(ONE_LOSS), ...stalled]));
  expect(flows.toSorted(worstFirst).map(({ id }) => id)).toEqual([2, 1]);
});
