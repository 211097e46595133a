import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../../models/network/simulate.js';
import { resolveProfile } from '../../../models/profile.js';
import { standardFluid } from '../../../models/window/standard.js';
import { study } from '../../../properties/performance/study.js';
import { sum } from '../../../spec/experiment/outcome.js';
import { compareEngines, fluidNetworks, TOLERANCE } from '../../bench/fluid-networks.mjs';

const errorOf = (measured, expected) => Math.abs(measured / expected - 1);
const goodputBps = (experiment, engine) => simulate({ ...experiment, engine }).goodputBps;

/** test/bench/compare-engines.mjs draws more networks, and larger ones. Returns how many were answered. */
function assertWithinOrRefused(run) {
  let answered = 0;
  const holds = (network) => {
    const errors = compareEngines(run, network);
    if (errors !== undefined) answered++;
    return errors === undefined || errors.goodput <= TOLERANCE;
  };
  fc.assert(fc.property(fluidNetworks(6000), holds), {
    seed: 1,
    numRuns: 40,
    unbiased: true,
    endOnFailure: true,
  });
  return answered;
}

test('on any network the fluid engine is within 20% of the packet engine, or refuses', () => {
  expect(assertWithinOrRefused(simulate)).toBeGreaterThan(4);
});

test('that property fails for a law that grows three times too fast', () => {
  const fluid = { ...standardFluid, increase: (flow, bytes) => 3 * standardFluid.increase(flow, bytes) };
  const profileOf = (name) => {
    const profile = resolveProfile(name);
    const parts = profile.parts.map((part) =>
      part.machine.id === 'reno-window' ? { ...part, machine: { ...part.machine, fluid } } : part,
    );
    return { ...profile, parts };
  };
  expect(() => assertWithinOrRefused((network) => simulate(network, { profileOf }))).toThrow(
    /Property failed/,
  );
});

test.each(['reno', 'newreno', 'sack-recovery'])(
  'after slow start overshoots, %s takes as many timeouts in fluid',
  (profile) => {
    const [fluid, packets] = ['fluid', 'packet'].map((engine) => simulate({ flows: [{ profile }], engine }));
    expect(fluid.flows[0].timeouts).toBe(packets.flows[0].timeouts);
    expect(errorOf(fluid.goodputBps, packets.goodputBps)).toBeLessThan(0.05);
  },
);

test('half the step changes a lone flow by under 5%', () => {
  const network = { flows: [{ profile: 'sack-recovery' }], ssthresh: 100, duration: '60s' };
  expect(
    errorOf(goodputBps({ ...network, step: '1562us' }, 'fluid'), goodputBps(network, 'fluid')),
  ).toBeLessThan(0.05);
});

test('a refusal within a sweep names its point', () =>
  expect(
    study({
      engine: 'fluid',
      flows: [{ profile: 'newreno' }],
      sweep: { parameter: 'buffer', values: [120, 2] },
    }),
  ).rejects.toThrow(/^sweep at 2: the fluid engine cannot tell which bursts/));

test('a mean of solutions conserves packets, and finishes its transfers', () => {
  const flows = [{ profile: 'newreno', count: 8, size: 200_000 }];
  const run = simulate({ engine: 'fluid', flows, loss: '0.1%', ssthresh: 10 }, { samples: 1 });
  const { entered, ...ends } = run.ledger;
  expect(sum(Object.values(ends))).toBeCloseTo(entered, 3);
  for (const bytes of run.samples[0].ackedBytes) expect(bytes).toBeCloseTo(200_000, -1);
  // 8 x 200 packets of 1,040 bytes take 1.33 s at 10 Mb/s.
  expect(Math.max(...run.flows.map((flow) => flow.transferTimeUs))).toBeGreaterThan(1_330_000);
});

test.each(['westwood', 'westwood-plus', 'vegas', 'cubic', 'tcp-acc', 'caiad', 'tax-rebate+sack-recovery'])(
  'the fluid law of %s follows its machine',
  (profile) => {
    // The rebate assumes a tax of 1%.
    const loss = profile.startsWith('tax') ? '1%' : '0.2%';
    const network = { flows: [{ profile }], rate: '3Mbps', loss, ssthresh: 20, duration: '30s' };
    expect(compareEngines(simulate, network).goodput).toBeLessThan(0.15);
  },
);

test('a fluid window doubles each round trip, and then gains a segment', () => {
  const network = { engine: 'fluid', flows: [{ profile: 'newreno' }], rate: '1Gbps', ssthresh: 32 };
  const { samples } = simulate({ ...network, handshake: false, duration: '750ms' }, { samples: 15 });
  const segments = samples
    .filter((_, at) => at % 2 === 0)
    .map(({ cwndBytes }) => Math.round(cwndBytes[0] / 1000));
  expect(segments).toEqual([4, 8, 16, 32, 33, 34, 35, 36]);
});

test.each([
  [{ flows: [{ profile: 'astart' }] }, /"astart" has no fluid law \(astart: .*spacing of ACKs/],
  [{ flows: [{ profile: 'std-proxy' }] }, /acts on single packets/],
  [{ flows: [{ profile: 'newreno' }], forward: [{ type: 'loss', share: 0.1 }] }, /has no parts of a path/],
  [{ flows: [{ profile: 'newreno' }], step: '60ms' }, /at most a sixteenth of the shortest rtt/],
  [{ flows: [{ profile: 'newreno' }], loss: '12%' }, /above 4% loss.*use the packet engine$/],
  [{ flows: [{ profile: 'tax-rebate' }] }, /only estimate timeouts.*use the packet engine$/],
  // Fluid would be 77% and 23% too high.
  [{ flows: [{ profile: 'reno' }], rate: '50Mbps', buffer: 400, duration: '60s' }, /what an overshoot/],
  [{ flows: [{ profile: 'cubic' }], rtt: '10ms' }, /overshoots again/],
  // One flow's share would be 59% off.
  [
    {
      flows: [{ profile: 'sack-recovery' }, { profile: 'cubic+sack-recovery', rtt: '30ms' }],
      rate: '11273kbps',
      rtt: '31ms',
      buffer: 17,
      ssthresh: 21,
      duration: '15s',
    },
    /share the drops of a full drop-tail queue/,
  ],
  [{ flows: [{ profile: 'newreno' }], queue: 'codel' }, /has no CoDel/],
  [{ flows: [{ profile: 'newreno' }], rate: [{ at: '0s', rate: '1Mbps' }] }, /no rate that changes/],
  [{ flows: [{ profile: 'linux-2-4' }] }, /rate halving/],
  [{ flows: [{ profile: 'sctp' }] }, /packet engine alone/],
  [{ flows: [{ profile: 'newreno[checksRecover=false]' }] }, /for its default parameters alone/],
  [{ flows: [{ profile: 'rto[initialRtoUs=3000000]' }] }, /no first RTO/],
  [{ flows: [{ profile: 'sack-recovery' }], options: ['timestamps'] }, /lacks options/],
  [{ flows: [{ profile: 'vegas', ackDelay: '200ms' }] }, /takes it for a queue/],
  [{ flows: [{ profile: 'newreno' }], ackDelay: '1us' }, /under one packet's time/],
  [{ flows: [{ profile: 'newreno' }], step: '50ms', duration: '10ms' }, /at most the measured time/],
])('%j is refused', (experiment, reason) => expect(() => goodputBps(experiment, 'fluid')).toThrow(reason));

test.each([
  ['fluid', undefined, 10],
  ['packet', undefined, 10],
  ['fluid', 4, 4],
  ['packet', 4, 4],
])(
  'in the %s engine, with an initialWindow of %s, linux starts with %i segments',
  (engine, initialWindow, sent) => {
    const experiment = {
      engine,
      initialWindow,
      flows: [{ profile: 'linux' }],
      handshake: false,
      duration: '50ms',
    };
    expect(simulate(experiment).packetsSent).toBe(sent);
  },
);
