import { expect, test } from 'vitest';
import { validate } from '../../../properties/conformance/capture/validate.js';
import { record } from '../../../properties/search/replay.js';
import { encodePcap } from '../../../spec/wire/encode.js';
import { sctpPackets } from '../../../spec/wire/sctp-to-pcap.js';
import { scoreSctp } from '../../bench/score-sctp.mjs';

const traceOf = (lines) => record(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`).trace;
const packetsOf = (trace) =>
  sctpPackets(trace[0], trace, 100_000).map((packet) => ({ ...packet, timeUs: packet.timeUs + 1e9 }));
const read = (packets, options = {}, snapBytes = undefined) =>
  validate(encodePcap(packets, snapBytes), options);
const story = ({ retransmissions }) =>
  retransmissions.map(({ seq, trigger, outcome }) => `${seq} ${trigger} ${outcome}`);
const verdictOf = ({ results }, id) => results.find(({ property }) => property === id);

const MIXED = traceOf(
  'profile nr-sack; paths 2; message 400; streams 3; unordered 1; write 12800; lose segment 3; stall segment 15 for 2s',
);
const STORY = ['4 duplicate-acks needed', '28 timeout spurious', '30 after-timeout spurious'];

test('bundled chunks on two paths, with NR-SACKs, are one flow', async () => {
  const { ok, flows } = await read(packetsOf(MIXED));
  expect(ok).toBe(true);
  expect(flows).toMatchObject([
    { sender: '192.0.2.1:5001', vantage: 'sender', bytes: 12_800, minRttUs: 100_000 },
  ]);
  expect(flows[0].notes).toContain('its receiver sends NR-SACKs');
  expect(story(flows[0])).toEqual(STORY);
  expect(flows[0].episodes.map(({ outcome }) => outcome)).toEqual(['needed', 'spurious']);
});

test('without the handshake the retransmissions are still told apart, and nothing is judged', async () => {
  const [flow] = (await read(packetsOf(MIXED).slice(2))).flows;
  expect(story(flow)).toEqual(STORY);
  expect(verdictOf(flow, 'window-bounds').verdict).toBe('inconclusive');
});

test('a packet that is captured twice is no retransmission', async () => {
  const { flows } = await read(
    packetsOf(MIXED).flatMap((packet) => (packet.bytes.length > 400 ? [packet, packet] : [packet])),
  );
  expect(story(flows[0])).toEqual(STORY);
});

test('a snap length that hides chunks gives a reason, and no verdict', async () => {
  const [flow] = (await read(packetsOf(MIXED), {}, 96)).flows;
  expect(verdictOf(flow, 'window-bounds').reason).toContain('snap length');
});

test('a chunk that overruns its packet is counted as malformed', async () => {
  const packets = packetsOf(MIXED);
  packets[2].bytes.set([0xff, 0xff], 34);
  expect((await read(packets)).skipped).toEqual({ 'malformed SCTP packet': 1 });
});

test('data beyond rwnd is a violation, at its frame', async () => {
  const [open, ...rest] = traceOf('profile sctp; write 4000');
  const { ok, flows } = await read(packetsOf([{ ...open, window: 2000 }, ...rest]));
  expect(ok).toBe(false);
  expect(verdictOf(flows[0], 'window-bounds')).toMatchObject({ kind: 'beyond-window', frame: 5 });
});

test('a timer that does not back off breaks the profile, and passes without one', async () => {
  const packets = packetsOf(
    traceOf('profile sctp-timer[maxRtoUs=1000000]; write 1000; lose segment 1; lose retransmission 1-2'),
  );
  expect((await read(packets)).ok).toBe(true);
  expect(verdictOf((await read(packets, { profile: 'sctp' })).flows[0], 'timer-backoff').kind).toBe(
    'no-doubling',
  );
});

test.each([
  ['in its turn', 'lose segment 1', 'needed'],
  ['long after its turn', 'delay segment 1 by 1.4s; lose retransmission 1', 'unknown'],
])('a SACK with no duplicate report that comes %s', async (_, faults, outcome) => {
  const [flow] = (await read(packetsOf(traceOf(`profile sctp; write 1000; ${faults}`)))).flows;
  expect(story(flow)).toEqual([`0 timeout ${outcome}`]);
});

test('on drawn runs there is no alarm and no wrong label', async () => {
  const network = 'loss,spike,reorder';
  const { counts, faults } = await scoreSctp({ network, profiles: ['nr-sack'], runs: 60, seed: 1 });
  expect(faults).toEqual([]);
  expect(counts.missed).toBe(0);
  expect(counts['labelled spurious'] + counts['labelled needed']).toBeGreaterThan(150);
});
