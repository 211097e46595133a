import { expect, test } from 'vitest';
import { GatewayHost } from '../../../models/host/gateway.js';
import { ReceiverHost } from '../../../models/host/receiver.js';
import { groupsOf } from '../../../models/machine-groups.js';
import { simulate } from '../../../models/network/simulate.js';
import { resolveProfile } from '../../../models/profile.js';
import { raisedDupThresh } from '../../../models/threshold/rn-tcp.js';
import { contextOf, drive } from './drive.js';

// Segments of one byte make the paper's packet numbers our sequence numbers.
const groups = groupsOf(resolveProfile('rn-tcp'), 'compiled');
const packet = (seq, min, max) => ({ seq, length: 1, options: min && { dropped: [min, max + 1] } });
const numbers = (ranges) =>
  ranges.flatMap(([left, right]) => Array.from({ length: right - left }, (_, at) => left + at));

function receive(...packets) {
  const acks = [];
  const settings = { seq: 1, mss: 1, window: 100, sack: true, dsack: true, ackDelayUs: 0 };
  const host = new ReceiverHost(groups.receiver, settings, (ack) => acks.push(ack));
  for (const each of packets) host.onSegment(0, each);
  const { reorderList, dropList } = contextOf(host, groups.receiver, 'rn-tcp-receiver');
  return {
    reordered: numbers(reorderList),
    dropped: numbers(dropList),
    bit: !!acks.at(-1).options?.dropNegative,
  };
}

const START = [packet(1), packet(2)];

test.each([
  ['notice of 4 to 5', packet(7, 4, 5), { reordered: [3, 6], dropped: [4, 5], bit: true }],
  ['notice of the whole gap', packet(7, 3, 6), { reordered: [], dropped: [3, 4, 5, 6], bit: false }],
  ['no notice', packet(7), { reordered: [3, 4, 5, 6], dropped: [], bit: true }],
])("section 2's example: packet 7 follows 2, with %s (rn-tcp/4.1/notice)", (_, seventh, lists) => {
  expect(receive(...START, seventh)).toEqual(lists);
});

test('once packet 3 has come, the first gap is a drop (rn-tcp/4.1/drop-negative)', () => {
  expect(receive(...START, packet(7, 4, 5), packet(3))).toEqual({
    reordered: [6],
    dropped: [4, 5],
    bit: false,
  });
});

test('a packet can bring notice of later ones, as from the head of a queue (rn-tcp/4.1/no-notice)', () => {
  expect(receive(packet(1), packet(2, 5, 6), packet(8))).toMatchObject({
    reordered: [3, 4, 7],
    dropped: [5, 6],
  });
});

const gatewayAt = (hop, group = groups.gateway) => new GatewayHost(group, { hop, mss: 1 }, {});

test('a gateway joins its entry with the range on a packet, and then forgets it (rn-tcp/3.3/insert)', () => {
  const gateway = gatewayAt(2);
  gateway.onData(0, packet(6), 'dropped');
  expect(gateway.onData(0, packet(9, 2, 3))).toEqual(packet(9, 2, 6));
  expect(gateway.onData(0, packet(10))).toEqual(packet(10));
});

test('a dropped carrier widens an entry that is there already (rn-tcp/3.3/carrier-dropped)', () => {
  const gateway = gatewayAt(2);
  gateway.onData(0, packet(6), 'dropped');
  gateway.onData(0, packet(7, 2, 9), 'dropped');
  expect(gateway.onData(0, packet(10))).toEqual(packet(10, 2, 9));
});

test.each([
  ['rn-tcp', false],
  ['epdn[plainHop=1]', true],
  ['epdn[plainHop=2]', true],
])('%s over two gateways resends for reordering: %s (rn-tcp/3.4/ttl-check)', (profile, resends) => {
  const { flows } = simulate({
    flows: [{ profile }],
    receiveWindow: 20,
    initialWindow: 10,
    duration: '2s',
    forward: [
      { type: 'link', rate: '100Mbps', buffer: 100 },
      { type: 'bottleneck' },
      { type: 'delay', share: '10%', mean: '20ms' },
    ],
  });
  expect(flows[0].retransmissions > 0).toBe(resends);
});

test.each([
  [50, 40, 0, 42],
  [51, 40, 0, 44],
  [104, 50, 0, 57],
  [900, 40, 0, 52],
  [100, 2, 0, 4],
  [100, 40, 2, 54],
])(
  '%d ms, %d segments and %d false retransmits give a threshold of %d (rn-tcp/4.2/k)',
  (ms, swnd, count, expected) => {
    expect(raisedDupThresh({ cwnd: swnd, sndWnd: 99, smss: 1, rttSampleUs: ms * 1000 }, count)).toBe(
      expected,
    );
  },
);

test('a DSACK raises the threshold, and a timeout takes that back (rn-tcp/4.2/timeout)', () => {
  const sender = drive('rn-tcp', { initialWindow: 4, sack: true });
  const options = { dropNegative: true };
  for (const edge of [2, 3, 4, 5]) sender.ack(100, 0, { blocks: [[1, edge]], options });
  // Three new segments go out while it waits, and the fourth duplicate reaches the threshold.
  expect(sender.sent).toEqual([0, 1, 2, 3, 4, 5, 6, 0]);
  sender.ack(110, 7);
  sender.ack(200, 7, { blocks: [[0, 1]] });
  sender.ack(210, 7, { blocks: [[8, 9]], options });
  expect(sender.tcb.dupThresh).toBe(4 + 1);
  sender.timeOut();
  expect(sender.tcb.dupThresh).toBe(3);
  expect(sender.context('rn-tcp').falseRetransmits).toBe(0);
});
