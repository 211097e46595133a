import { expect, test } from 'vitest';
import { CATALOGUE } from '../../models/catalogue.js';
import { machineOf, resolveProfile } from '../../models/profile.js';
import { reducedBytes } from '../../models/window/cubic-curve.js';
import { drive } from './papers/drive.js';

test('the order of the catalogue decides nothing', () => {
  const reversed = { ...CATALOGUE, machines: CATALOGUE.machines.toReversed() };
  for (const id of ['linux', ...CATALOGUE.compositions])
    expect(resolveProfile(id, reversed).parts).toEqual(resolveProfile(id).parts);
});

test('a law brings its rule in, though no machine names it', () => {
  expect(machineOf('tlp').properties).toBeUndefined();
  expect(resolveProfile('tlp').properties).toContain('tail-probe');
  expect(resolveProfile('rack').properties).not.toContain('tail-probe');
});

test('an ACK carries the delivery rate since its segment left', () => {
  const sender = drive('bbr', { initialWindow: 10, sack: true });
  sender.ack(100, 2);
  sender.ack(125, 2, { blocks: [[3, 6]] });
  // Five segments in 125 ms. The third is marked lost and resent, so it is in flight once.
  expect(sender.tcb.delivery).toMatchObject({ delivered: 5000, lost: 1000, minRttUs: 100_000 });
  expect(sender.context('bbr').maxBw).toBe(40_000);
});

test('a sender that no machine asks for samples keeps none', () => {
  expect(drive('cubic').tcb.delivery).toBeNull();
});

test.each(['reno-window', 'cubic', 'vegas'])(
  '%s holds ssthresh when a segment times out again after a fast retransmit',
  (id) => {
    const sender = drive(`${id}+reno`, { initialWindow: 40 });
    sender.timeOut();
    for (const atMs of [1001, 1002, 1003]) sender.ack(atMs, 0);
    const { ssthresh, lossRecovery } = sender.tcb;
    sender.timeOut();
    expect([lossRecovery, sender.tcb.ssthresh, sender.tcb.cwnd]).toEqual(['inflating', ssthresh, 1000]);
  },
);

test('CUBIC keeps just 0.7 of the flight', () => {
  expect(reducedBytes(45_000, 1000, { beta: 0.7 })).toBe(31_500);
});
