import fc from 'fast-check';
import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { gatewayLogic } from '../../../models/host/gateway.js';
import { cite } from '../../../models/machine/logic.js';
import { setUpFlows } from '../../../models/network/flows.js';
import { Histogram } from '../../../models/network/histogram.js';
import { simulate } from '../../../models/network/simulate.js';
import { study } from '../../../properties/performance/study.js';
import { planOf } from '../../../spec/experiment/plan.js';

test('a percentile of the histogram is within 0.8% of the exact one', () => {
  const values = fc.array(fc.integer({ min: 1000, max: 1e9 }), { minLength: 1, maxLength: 200, size: 'max' });
  const isNear = (times) => {
    const halves = [new Histogram(), new Histogram()];
    for (const [at, time] of times.entries()) halves[at % 2].add(time, 1);
    const sorted = times.toSorted((a, b) => a - b);
    const { p50, p95, p99 } = Histogram.of(halves).percentiles();
    return [
      [p50, 0.5],
      [p95, 0.95],
      [p99, 0.99],
    ].every(([found, share]) => Math.abs(found / sorted[Math.ceil(share * times.length) - 1] - 1) < 0.008);
  };
  fc.assert(fc.property(values, isNear), { seed: 1, numRuns: 50 });
});

test.each(['packet', 'fluid'])(
  'in the %s engine, a fixed window has the round trip of its own length',
  (engine) => {
    const path = { engine, flows: [{ profile: 'newreno' }], rate: '1040kbps', buffer: 99, warmup: '5s' };
    // A packet takes 8 ms on the link.
    expect(simulate({ ...path, receiveWindow: 5 }).flows[0].rttUs.p50 / 108_000).toBeCloseTo(1, 2);
    for (const us of Object.values(simulate({ ...path, receiveWindow: 50 }).rttUs))
      expect(us / 400_000).toBeCloseTo(1, 2);
  },
);

test("a round trip is the network's, and does not include the wait for a retransmission", () => {
  const { rttUs } = simulate({ flows: [{ profile: 'newreno' }], loss: '10%', rate: '1Gbps' });
  expect(rttUs.p99).toBeLessThan(100_200);
});

test('a flow that hears nothing has no round trip', () => {
  expect(simulate({ flows: [{ profile: 'newreno' }], loss: 1 }).rttUs).toEqual({
    p50: null,
    p95: null,
    p99: null,
  });
});

test.each([
  ['exponential:100kB', 1e5 * Math.LN2],
  ['pareto:90kB', 30_000 * 2 ** (2 / 3)],
  [{ distribution: 'lognormal', mean: '100KiB', sigma: 2 }, 102_400 / Math.exp(2)],
  [
    {
      distribution: 'empirical',
      cdf: [
        [1000, 0.2],
        [2000, '80%'],
        ['1MB', 1],
      ],
    },
    1500,
  ],
])('sizes drawn from %j have a median of %d', (size, median) => {
  const flows = setUpFlows(planOf({ flows: [{ profile: 'newreno', count: 9999 }], size }));
  expect(flows.map((flow) => flow.size).sort((a, b) => a - b)[4999] / median).toBeCloseTo(1, 1);
});

test('completion times rank an unfinished transfer last, and leave out those of the warm-up', () => {
  const flows = [
    { profile: 'newreno', size: 1000 },
    { profile: 'newreno', size: 1000, count: 49, start: '1s', spread: '3s' },
    { profile: 'reno', size: '1GB', start: '1s', receiveWindow: 2 },
  ];
  const run = simulate({ flows, rate: '1Gbps', warmup: '1s', duration: '5s' });
  const twoTrips = expect.closeTo(200_010, -2);
  expect(run).toMatchObject({
    transfers: 50,
    unfinished: 1,
    completionUs: { p50: twoTrips, p95: twoTrips, p99: null },
  });
  expect(run.profiles).toMatchObject([
    { profile: 'newreno', completionUs: { p99: twoTrips } },
    { profile: 'reno', flows: [50] },
  ]);
});

test.each(['entry', 'head'])("a gateway machine at the queue's %s sees the queue", async (gateway) => {
  const seen = [];
  const actions = {
    look: ({ tcb }) => void seen.push([tcb.queuePackets, tcb.queueDelayUs, tcb.sojournUs, tcb.bufferPackets]),
  };
  const statechart = setup(gatewayLogic({ context: {}, guards: {}, actions })).createMachine({
    id: 'looker',
    context: {},
    initial: 'on',
    states: { on: { on: { data: { actions: 'look', meta: cite('rfc3168/5/as-a-drop') } } } },
  });
  const machines = [{ id: 'looker', role: 'gateway', summary: 'Looks.', statechart }];
  const forward = [{ type: 'bottleneck', gateway }];
  await study(
    { flows: [{ profile: 'looker', size: 3000 }], buffer: 7, forward },
    { extension: { machines } },
  );
  expect(seen).toEqual(
    gateway === 'entry'
      ? [
          [0, 0, 0, 7],
          [0, 832, 0, 7],
          [1, 1664, 0, 7],
        ]
      : [
          [0, 0, 0, 7],
          [1, 832, 832, 7],
          [0, 0, 1664, 7],
        ],
  );
});

test('what arrived behind a hole during the warm-up is no goodput of the measured time', () => {
  const path = { flows: [{ profile: 'sack-recovery' }], rate: '1040kbps', buffer: 50, receiveWindow: 200 };
  const forward = [{ type: 'drop', segments: [40, 40] }];
  for (const warmup of [1000, 1200, 1400, 1600, 1800, 2000]) {
    const { goodputBps } = simulate({
      ...path,
      forward,
      warmup: `${warmup}ms`,
      duration: `${warmup + 800}ms`,
    });
    expect(goodputBps).toBeLessThanOrEqual(1e6);
  }
});
