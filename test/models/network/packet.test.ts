import { describe, expect, test } from 'vitest';
import { simulate } from '../../../models/network/simulate.js';
import { study } from '../../../properties/performance/study.js';
import { CASES, experimentOf } from '../../bench/ns2.mjs';
import { padhyeBps, squareRootLawBps } from '../../support/oracles.js';

const flows = [{ profile: 'newreno' }];
const errorOf = (measured, expected) => Math.abs(measured / expected - 1);

test('one segment takes the handshake, a round trip and its time on the link', () => {
  const outcome = simulate({ flows: [{ profile: 'newreno', size: 1000 }], rate: '1Mbps' });
  expect(outcome.flows[0].transferTimeUs).toBe(100_000 + 100_000 + 8320);
});

test('a receive window of ten segments gives ten segments a round trip', () => {
  const { goodputBps } = simulate({ flows, receiveWindow: 10, warmup: '2s' });
  expect(errorOf(goodputBps, 80_000 / 0.100832)).toBeLessThan(0.01);
});

test('a burst loses all but the buffer and the packet being sent', () => {
  const { ledger } = simulate({ flows, initialWindow: 10, buffer: 3, duration: '150ms' });
  expect(ledger).toMatchObject({ entered: 10, lostToCongestion: 6, inNetwork: 4 });
});

test('a seed repeats its run, and another does not', () => {
  const on = (seed) => simulate({ flows: [{ profile: 'newreno', count: 2 }], loss: '2%', seed });
  expect(on(7)).toEqual(on(7));
  expect(on(8).goodputBps).not.toBe(on(7).goodputBps);
});

test('a transfer goes on past the wrap of its sequence numbers', () => {
  const size = 2 ** 32 + 1_000_000;
  const path = { mss: 65_000, rate: '1Gbps', loss: '0.1%', duration: '1h' };
  const outcome = simulate({ flows: [{ profile: 'sack-recovery', size }], ...path }, { samples: 1 });
  expect(outcome.samples[0].ackedBytes).toEqual([size]);
});

describe('against other sources', () => {
  test('the closed forms, worked by hand', () => {
    const path = { mss: 1000, rttUs: 100_000, loss: 0.015 };
    expect(squareRootLawBps(path)).toBeCloseTo(800_000);
    // 0.1 s * 0.1 + 1 s * 0.225 * 0.015 * 1.0072 for each segment.
    expect(padhyeBps(path)).toBeCloseTo(8000 / 0.0133993);
    expect(padhyeBps({ ...path, windowSegments: 2 })).toBeCloseTo(160_000);
  });

  test('periodic loss gives the square-root law', () => {
    const forward = [{ type: 'drop', every: 1000 }];
    const { goodputBps } = simulate({ flows, forward, ssthresh: 26, duration: '60s', warmup: '5s' });
    expect(errorOf(goodputBps, squareRootLawBps({ mss: 1000, rttUs: 100_832, loss: 0.001 }))).toBeLessThan(
      0.1,
    );
  });

  test("Reno under random loss follows Padhye's formula", () => {
    const { goodputBps } = simulate({ flows: [{ profile: 'reno' }], loss: '1%', duration: '300s' });
    expect(errorOf(goodputBps, padhyeBps({ mss: 1000, rttUs: 100_832, loss: 0.01 }))).toBeLessThan(0.2);
  });

  // test/bench/compare-ns2.mjs runs every case.
  const errorOn = (id, engine) => {
    const reference = CASES.find((each) => each.id === id);
    return errorOf(simulate({ ...experimentOf(reference), engine }).goodputBps, reference.goodputBps);
  };
  test.each([
    'overshoot-small-buffer-newreno',
    'overshoot-small-buffer-sack',
    'slow-link-newreno',
    'flows4-reno',
  ])("the packet engine has ns-2's goodput for %s", (id) => expect(errorOn(id, 'packet')).toBeLessThan(0.1));
  test.each(['overshoot-reno', 'overshoot-newreno', 'fast-loss0.01pct-sack', 'flows4-reno'])(
    "the fluid engine has ns-2's goodput for %s",
    (id) => expect(errorOn(id, 'fluid')).toBeLessThan(0.2),
  );

  test.each([
    ['40Mbps', '20ms', 95.6],
    ['40Mbps', '50ms', 71.8],
    ['40Mbps', '100ms', 23.2],
    ['40Mbps', '150ms', 11.9],
    ['40Mbps', '200ms', 7.2],
    ['10Mbps', '100ms', 77.1],
    ['20Mbps', '100ms', 45.9],
    ['100Mbps', '100ms', 9.3],
    ['200Mbps', '100ms', 4.7],
  ])("the Astart paper's Tables 1 and 2: %s and %s use %d percent of the link", (rate, rtt, percent) => {
    const { utilization } = simulate({ flows, rate, rtt, mss: 960, ssthresh: 32, initialWindow: 2 });
    expect(errorOf(100 * utilization, percent)).toBeLessThan(0.1);
  });
});

test('the invariants hold on a run with loss, and judge its recoveries', async () => {
  const { ok, results } = await study({ flows, loss: '2%', duration: '10s' }, { invariants: true });
  expect(ok).toBe(true);
  expect(results.find(({ property }) => property === 'retransmit-has-cause').exercised).toBeGreaterThan(3);
});
