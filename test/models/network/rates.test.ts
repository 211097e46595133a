import { expect, test } from 'vitest';
import { simulate } from '../../../models/network/simulate.js';
import { parseMahimahi } from '../../../spec/experiment/link-rate.js';
import { planOf } from '../../../spec/experiment/plan.js';

const idle = [{ profile: 'newreno', size: 1, start: '3900ms' }];
const flood = { flows: idle, traffic: [{ rate: '20Mbps' }], rtt: '1us', duration: '4s', buffer: 50 };
const rows = (...rates) => rates.map((rate, at) => ({ at: `${at}s`, rate }));

test.each(
  ['drop-tail', 'codel'].flatMap((queue) => [
    [queue, 3.5e6, { rate: rows('2Mbps', '0bps', '6Mbps') }],
    [queue, 0.5e6, { rate: rows('2Mbps', '0bps') }],
    [queue, 12e6, { rate: 'mahimahi:t', traces: { t: [1] } }],
    // Three deliveries in 10 ms, which packets of 1,040 bytes share.
    [queue, 3.6e6, { rate: 'mahimahi:t', traces: { t: [0, 0, 10] } }],
    [queue, 3.6e6, { rate: 'mahimahi:t', traces: { t: [2, 2, 10] }, mss: 4000 }],
  ]),
)('a flood through %s gets %d b/s, and all of the link, with %j', (queue, bps, link) => {
  const { trafficBps, utilization } = simulate({ ...flood, ...link, queue });
  expect(trafficBps[0] / bps).toBeCloseTo(1, 1.8);
  expect(utilization).toBeCloseTo(1, 2);
  expect(planOf({ ...flood, ...link }).rate).toBe(bps);
});

test.each([
  // Sent at 100 ms: the deliveries at 30 and 70 ms have gone unused, and the trace has begun again at 70.
  [1000, { rate: 'mahimahi:t', traces: { t: [30, 70] } }, 100],
  [2000, { rate: 'mahimahi:t', traces: { t: [30, 70] } }, 140],
  [1000, { rate: 'mahimahi:t', traces: { t: [20, 70] } }, 140],
  // Half of it leaves in the 4 ms before the outage.
  [
    1000,
    {
      rate: [
        { at: '0s', rate: '1040kbps' },
        { at: '104ms', rate: '0bps' },
        { at: '200ms', rate: '2080kbps' },
      ],
    },
    202,
  ],
])('%i bytes over %j leave the link at %i ms', (size, link, leavesMs) => {
  const { flows } = simulate({ flows: [{ profile: 'newreno', size }], ...link, duration: '1s' });
  expect(flows[0].transferTimeUs).toBeCloseTo(1000 * (leavesMs + 100));
});

test('utilization is the share of the capacity, not of the time', () => {
  const traffic = [{ rate: '1Mbps' }];
  expect(simulate({ ...flood, traffic, rate: rows('1Mbps', '5Mbps') }).utilization).toBeCloseTo(4 / 16, 2);
});

test('a trace reads as people save it', () => {
  expect(parseMahimahi('\uFEFF0\r\n0 \r\n\r\n 7\r\n')).toEqual([0, 0, 7]);
});

test.each([
  ['1\n\n3\n2', /^line 4: times must not fall/],
  ['ms\n1', /^line 1: expected a whole number/],
  ['1.5', /^line 1: expected a whole number/],
  ['1700000000000', /^line 1: over the limit/],
  ['0\n0', /at least one millisecond/],
  ['', /at least one millisecond/],
])('the trace %j is refused', (text, message) => expect(() => parseMahimahi(text)).toThrow(message));
