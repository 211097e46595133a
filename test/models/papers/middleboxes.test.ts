import { expect, test } from 'vitest';
import { nFilterUs, sFilterUs } from '../../../models/gateway/std-filters.js';
import { simulate } from '../../../models/network/simulate.js';
import { strideOf } from '../../../models/receiver/dupack-withholding-logic.js';
import { record } from '../../../properties/search/replay.js';

test("Figure 3.2 of Yang's thesis: with segment 5 in order and 11 the highest, the stride is 6", () => {
  const queued = [
    [7000, 9000],
    [11_000, 12_000],
  ];
  expect(strideOf({ rcvNxt: 6000, queued, settings: { mss: 1000 } })).toBe(6);
});

/** Segments arrive at these milliseconds. Returns the ACKs from 100 ms on, as `segment@millisecond`. */
function acksFor(arrivals, ...lines) {
  // A stride of 6 teaches the threshold first, in arrivals that are 1 ms apart.
  const lesson = [1, 2, 3, 4, 5, 0].map((segment, ms) => [segment, ms]);
  const sends = [...lesson, ...arrivals].map(([at, ms]) => `send ${1000 * at}-${1000 * at + 999} at ${ms}ms`);
  const { trace } = record(
    ['ackspec scenario 1', 'profile dupack-withholding', 'gap 0ms', ...lines, ...sends].join('\n'),
  );
  const replies = trace.filter(({ type, timeUs }) => type === 'reply' && timeUs >= 150_000);
  return replies.map(({ ack, timeUs }) => `${ack / 1000}@${(timeUs - 50_000) / 1000}`);
}

const inTurn = (...segments) => segments.map((segment, index) => [segment, 100 + 2 * index]);

// Figure 3.3: the two ways in which withheld ACKs are released.
test('reordering within the threshold draws two duplicates, and then ACKs of new data at its own pace', () => {
  expect(acksFor(inTurn(7, 8, 9, 10, 6))).toEqual([
    '6@100',
    '6@102',
    '7@108',
    '8@109.6',
    '9@111.2',
    '10@112.8',
    '11@114.4',
  ]);
});

test('a receiver that delays its ACKs sends half as many, rounded up', () => {
  expect(acksFor(inTurn(7, 8, 9, 6), 'ack-delay 200ms')).toEqual(['6@100', '6@102', '8@106', '10@109']);
});

test('the arrival that crosses the threshold releases the duplicates, spread over the time that they took', () => {
  expect(acksFor(inTurn(7, 8, 9, 10, 11, 12, 13))).toEqual([
    '6@100',
    '6@102',
    '6@112',
    '6@114.4',
    '6@116.8',
    '6@119.2',
    '6@121.6',
  ]);
});

test('a segment from before the gap is answered at once, and is not counted', () => {
  // Segment 2 comes again at 106 ms. The five other arrivals share the 10 ms since the first.
  expect(acksFor(inTurn(7, 8, 9, 2, 10, 6))).toEqual([
    '6@100',
    '6@102',
    '6@106',
    '7@110',
    '8@112',
    '9@114',
    '10@116',
    '11@118',
  ]);
});

// Equations 1 and 2 of Kim and Cho, with a mean of 1000 and a round trip of 10,000.
test.each([
  [49, 49, 904.9],
  [50, 905, 905],
  [2000, 1100, 2000],
  [5000, 1000, 5000],
])('a gap of %d gives the N filter %d and the S filter %d', (sample, byN, byS) => {
  expect([nFilterUs(1000, sample, 10_000), sFilterUs(1000, sample)]).toEqual([
    expect.closeTo(byN),
    expect.closeTo(byS),
  ]);
});

const spikes = { gap: '30s', length: '10s' };
const cellular = (link) => [
  { type: 'bottleneck', gateway: 'none' },
  { type: 'link', buffer: 50, delay: '100ms', spikes, ...link },
];

test('behind the proxy, a spike costs the wireless link its timeouts and not its flight', () => {
  const duplicatesOf = (profile) =>
    simulate({
      flows: [{ profile }],
      receiveWindow: 20,
      forward: cellular({ rate: '200kbps' }),
      duration: '60s',
    }).flows[0];
  const [plain, proxied] = ['reno', 'std-proxy'].map(duplicatesOf);
  expect(plain.duplicates).toBeGreaterThanOrEqual(20);
  expect(proxied.duplicates).toBe(proxied.timeouts);
});

// Figure 4 of Gurtov and Ludwig: a lifetime of 5 s and a spike of 10 s, here with 2 packets a second.
test.each([
  ['forward', { stale: 14, headers: 0 }],
  ['discard', { stale: 0, headers: 0 }],
  ['truncate', { stale: 0, headers: 11 }],
])('a stream that asks to %s its stale packets gets %j', (stale, counts) => {
  const { streams } = simulate({
    flows: [{ profile: 'newreno', size: 1 }],
    streams: [{ rate: '16640bps', lifetime: '5s', gateway: 'lpd', stale }],
    forward: cellular({ rate: '83200bps', gateway: 'head' }),
    duration: '60s',
  });
  expect(streams[0]).toMatchObject(counts);
});
