import { expect, test } from 'vitest';
import {
  compensatedBytes,
  compensatedIncreaseBytes,
  isQueueLong,
  noRates,
  smoothRates,
} from '../../../models/window/tcp-acc-formulas.js';
import { drive } from './drive.js';

test('Table 1 has a run of four zero gaps, and two gaps of three (tcp-acc/4.1/ack-gap)', () => {
  const sender = drive('tcp-acc+newreno', { initialWindow: 8 });
  const context = sender.context('tcp-acc');
  // The table counts packets from 1.
  const lengths = [2, 3, 3, 3, 3, 3, 6, 9].map((ack, at) => {
    sender.ack(100 + at, ack - 1);
    return context.reorderLength;
  });
  expect(lengths).toEqual([0, 0, 1, 2, 3, 4, 0, 0]);
  expect(context.counts).toEqual({ loss: 1, late: 1, random: 0, outOfOrder: 2 });
});

test('two duplicates stretch 100 ms by 16/15 and its square (tcp-acc/4.2/eq4, tcp-acc/4.2/eq5)', () => {
  const sender = drive('tcp-acc+newreno');
  for (let count = 0; count < 3; count++) sender.ack(100, 1);
  // 100 + 6.667 / 8 is 100.833, and 100.833 + (113.778 - 100.833) / 8 is 102.451.
  expect(sender.context('tcp-acc').rsrttUs).toBeCloseTo(102_451, -0.5);
});

test('the 76 duplicates of one loss stretch 100 ms to over 9 s (tcp-acc/4.2/eq5)', () => {
  const sender = drive('tcp-acc+newreno', { initialWindow: 80 });
  for (let count = 0; count <= 76; count++) sender.ack(100, 1);
  // (16/15)^76 is 134.94. A filter of gain 1/8 trails such growth by (1/8) / (1 - (7/8) (15/16)), or 16/23.
  expect(sender.context('tcp-acc').rsrttUs / 1e6).toBeCloseTo(9.39, 2);
});

test('rtt_last falls again once the run is over, but not as printed (tcp-acc/4.2/eq5)', () => {
  const rttLastUs = (profile) => {
    const sender = drive(profile, { initialWindow: 1 });
    sender.ack(200, 1);
    sender.ack(300, 2);
    return sender.context('tcp-acc').rttLastUs;
  };
  expect([rttLastUs('tcp-acc'), rttLastUs('tcp-acc[rttLast=printed]')]).toEqual([100_000, 200_000]);
});

test('a SACK block that closes a hole gives no round trip (tcp-acc/4.2/eq5)', () => {
  const sender = drive('tcp-acc', { sack: true });
  sender.ack(100, 0, { blocks: [[2, 3]] });
  sender.ack(190, 0, { blocks: [[1, 3]] });
  expect(sender.context('tcp-acc').roundTrips.largestUs).toBe(100_000);
});

test.each([
  [{ loss: 0, random: 0, late: 0 }, 20_000],
  [{ loss: 0.04, random: 0, late: 0 }, 20_000],
  [{ loss: 0.04, random: 0.01, late: 0.01 }, 30_000],
  [{ loss: 0.04, random: 0.04, late: 0 }, 40_000],
])('%j leaves %d of 40,000 (tcp-acc/4.3/eq9, tcp-acc/4.3/eq8)', (rates, bytes) => {
  expect(compensatedBytes(40_000, 1000, rates)).toBe(bytes);
});

test('a window of 12 at a loss rate of 8% grows to 13 in a round trip (tcp-acc/4.3/eq13)', () => {
  expect(12 * compensatedIncreaseBytes(12_000, 1000, 0.08, 5)).toBeCloseTo(1000);
});

test('at a loss rate of 0.1% delta caps that growth (tcp-acc/4.3/eq13)', () => {
  expect(12 * compensatedIncreaseBytes(12_000, 1000, 0.001, 5)).toBeCloseTo(5000);
});

test('reordering raises the queueing delay that means congestion (tcp-acc/4.3/classify)', () => {
  const trips = { leastUs: 100, latestUs: 160, largestUs: 200 };
  expect([isQueueLong(trips, 0.1), isQueueLong(trips, 0.3)]).toEqual([true, false]);
});

test('a period weighs an eighth (tcp-acc/4.3/eq14)', () => {
  const { loss } = smoothRates({ ...noRates(), loss: 0.08 }, { ...noRates(), loss: 16 }, 100);
  expect(loss).toBeCloseTo(0.09);
});
