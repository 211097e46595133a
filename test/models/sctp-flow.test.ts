import { expect, test } from 'vitest';
import { simulate } from '../../models/network/simulate.js';
import { FlowJudges } from '../../properties/performance/invariants.js';

const flowOf = (profile, sctp, rest = {}) =>
  simulate({ flows: [{ profile, sctp }], receiveWindow: 65, buffer: 100, duration: '30s', ...rest }).flows[0];

test('a full link carries 1000 bytes of each 1048, or 960 of 1024 in two chunks', () => {
  const full = { rate: '1Mbps', warmup: '5s' };
  expect(flowOf('sctp', {}, full).goodputBps / 1e6).toBeCloseTo(1000 / 1048, 2);
  expect(flowOf('sctp', { message: 480 }, full).goodputBps / 1e6).toBeCloseTo(960 / 1024, 2);
});

test('NR-SACK saves send buffer on unordered data, and changes nothing else', () => {
  const [plain, freed] = ['sctp', 'nr-sack'].map((profile) =>
    flowOf(profile, { unordered: 1 }, { loss: '3%' }),
  );
  expect(freed.meanQueuedBytes).toBeLessThan(0.9 * plain.meanQueuedBytes);
  expect(freed.packetsSent).toBe(plain.packetsSent);
});

test('on one ordered stream it saves nothing, unless the receiver answers for all', () => {
  const [plain, deliverable, all] = ['sctp', 'nr-sack', 'nr-sack-receiver[policy=all]'].map(
    (profile) => flowOf(profile, {}, { loss: '3%' }).meanQueuedBytes,
  );
  expect(deliverable).toBe(plain);
  expect(all).toBeLessThan(0.9 * plain);
});

test('the send buffer bounds the queue', () => {
  expect(flowOf('sctp', { sendBuffer: 8000 }).peakQueuedBytes).toBe(8000);
});

test('the properties hold in the packet engine too, on two rough paths', () => {
  const jury = new FlowJudges({ seed: 1, forward: [] }, undefined);
  const link = { type: 'link', rate: '1Mbps', buffer: 10 };
  const rough = [
    { type: 'spikes', gap: '4s', length: '1500ms' },
    { type: 'displace', share: '1%', by: 4 },
    link,
  ];
  simulate(
    {
      flows: [{ profile: 'sctp-eifel+nr-sack', sctp: { paths: 2, message: 450, streams: 3, unordered: 1 } }],
      forward: [{ type: 'split', by: 'address', paths: [rough, [link]] }],
      ackDelay: '200ms',
    },
    { observe: jury.observe },
  );
  const results = jury.results();
  expect(results.filter(({ verdict }) => verdict === 'violated')).toEqual([]);
  expect(results.find(({ property }) => property === 'rto-follows-samples').exercised).toBeGreaterThan(0);
});

test.each([
  [{ flows: [{ profile: 'newreno', sctp: {} }] }, 'is for an SCTP profile'],
  [{ flows: [{ profile: 'sctp', sctp: { message: 2000 } }] }, 'flows.0.sctp: a message of 2000 bytes'],
  [{ flows: [{ profile: 'sctp' }], engine: 'fluid' }, 'packet engine'],
])('%j is refused', (experiment, cause) => {
  expect(() => simulate(experiment)).toThrow(cause);
});
