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

function halfStepError(network, seeds) {
  const step = `${Math.round(fluidStepUs(planOf(network)) / 2)}us`;
  const totalBps = (each) => sum(seeds.map((seed) => goodputBps({ ...each, seed }, 'fluid')));
  return errorOf(totalBps({ ...network, step }), totalBps(network));
}

test('half the step changes goodput by under 1% with drop-tail', () => {
  const isSettled = (network) => halfStepError({ ...network, red: undefined }, [network.seed]) < 0.01;
  fc.assert(fc.property(networks, isSettled), SETTINGS);
});

test('losses keep their own times, so a far finer step changes a lone flow by under 0.2%', () => {
  const network = { flows: [{ profile: 'sack-recovery' }], rate: '1Gbps', loss: '0.5%', ssthresh: 10 };
  const fineBps = goodputBps({ ...network, step: '500us' }, 'fluid');
  expect(errorOf(goodputBps(network, 'fluid'), fineBps)).toBeLessThan(0.002);
});

// Flows that share a RED queue are chaotic: any small change acts as another seed would.
test('half the step changes the mean goodput by under 1% with RED', () => {
  const flows = [{ profile: 'sack-recovery', count: 2 }];
  const network = { flows, rate: '2400kbps', red: { min: 6, max: 27 }, loss: '0.1%', duration: '100s' };
  expect(halfStepError(network, [1, 2, 3, 4, 5, 6, 7, 8])).toBeLessThan(0.01);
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
])('%j is refused', (experiment, reason) => expect(() => goodputBps(experiment, 'fluid')).toThrow(reason));
