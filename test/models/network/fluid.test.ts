import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fluidStepUs } from '../../../models/network/fluid/engine.js';
import { simulate } from '../../../models/network/simulate.js';
import { dumbbell } from '../../../properties/performance/networks.js';
import { sum } from '../../../spec/experiment/outcome.js';
import { planOf } from '../../../spec/experiment/plan.js';
import { fluidNetworks } from '../../bench/fluid-networks.mjs';

const errorOf = (measured, expected) => Math.abs(measured / expected - 1);
const goodputBps = (experiment, engine) => simulate({ ...experiment, engine }).goodputBps;

// test/bench/compare-engines.mjs draws ten times as many.
const networks = fluidNetworks(dumbbell);
const SETTINGS = { seed: 1, numRuns: 8, unbiased: true, endOnFailure: true };

test('the engines agree within 15%', () => {
  const agree = (network) => errorOf(goodputBps(network, 'fluid'), goodputBps(network, 'packet')) < 0.15;
  fc.assert(fc.property(networks, agree), SETTINGS);
});

function halfStepError(network) {
  const step = `${Math.round(fluidStepUs(planOf(network)) / 2)}us`;
  return errorOf(goodputBps({ ...network, step }, 'fluid'), goodputBps(network, 'fluid'));
}

test('half the step changes goodput by under 1%', () => {
  fc.assert(
    fc.property(networks, (network) => halfStepError(network) < 0.01),
    SETTINGS,
  );
});

test('losses keep their own times, so a far finer step changes a lone flow by under 0.2%', () => {
  const network = { flows: [{ profile: 'sack-recovery' }], rate: '1Gbps', loss: '0.5%', ssthresh: 10 };
  const fineBps = goodputBps({ ...network, step: '500us' }, 'fluid');
  expect(errorOf(goodputBps(network, 'fluid'), fineBps)).toBeLessThan(0.002);
});

// Single solutions of this network differ by several percent, with the seed or with the step.
test('two chaotic flows at a RED queue give a mean that neither the step nor the seed moves by 1%', () => {
  const flows = [{ profile: 'reno', count: 2 }];
  const network = {
    flows,
    rate: '3866kbps',
    rtt: '90ms',
    mss: 1460,
    buffer: 15,
    red: { min: 3, max: 15 },
    duration: '54s',
  };
  expect(halfStepError(network)).toBeLessThan(0.01);
  expect(errorOf(goodputBps({ ...network, seed: 2 }, 'fluid'), goodputBps(network, 'fluid'))).toBeLessThan(
    0.01,
  );
});

test('a mean of solutions conserves packets, and finishes its transfers', () => {
  const flows = [{ profile: 'newreno', count: 8, size: 200_000 }];
  const run = simulate({ engine: 'fluid', flows, loss: '0.5%' }, { samples: 1 });
  const { entered, ...ends } = run.ledger;
  expect(sum(Object.values(ends))).toBeCloseTo(entered, 3);
  for (const bytes of run.samples[0].ackedBytes) expect(bytes).toBeCloseTo(200_000, -1);
  // 8 x 200 packets of 1,040 bytes take 1.33 s at 10 Mb/s.
  expect(Math.max(...run.flows.map((flow) => flow.transferTimeUs))).toBeGreaterThan(1_330_000);
});

test.each(['westwood', 'westwood-plus', 'vegas', 'cubic', 'tcp-acc', 'caiad', 'tax-rebate+sack-recovery'])(
  'the fluid law of %s follows its machine',
  (profile) => {
    const network = { flows: [{ profile }], rate: '3Mbps', loss: '0.5%', ssthresh: 20, duration: '60s' };
    // What has arrived, since a run may end while the ACKs wait at a hole.
    const arrived = (engine) => simulate({ ...network, engine }, { samples: 1 }).samples[0].arrivedBytes[0];
    expect(errorOf(arrived('fluid'), arrived('packet'))).toBeLessThan(0.15);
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
  [{ flows: [{ profile: 'newreno' }], step: '60ms' }, /at most half the shortest rtt/],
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
