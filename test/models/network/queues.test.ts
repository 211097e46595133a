import { describe, expect, test } from 'vitest';
import { World } from '../../../models/network/packet/packet.js';
import { CodelQueue } from '../../../models/network/packet/queues/codel.js';
import { Fifo } from '../../../models/network/packet/queues/discipline.js';
import { FqCodel } from '../../../models/network/packet/queues/fq-codel.js';
import { simulate } from '../../../models/network/simulate.js';
import { sum } from '../../../spec/experiment/outcome.js';

const SETTINGS = { target: 5000, interval: 100_000, flows: 1024, quantum: 1000, maxPacket: 1000 };
const packetOf = (owner, atUs, bytes = 1000) => ({ owner, atUs, bytes, id: 1 });

/** Takes a packet each millisecond from a queue that `arrivals` feeds, and gives the times of its signals. */
function codelSignals(arrivals, untilMs, marks = false) {
  const times = { dropped: [], marked: [] };
  let nowMs = 0;
  const queue = new CodelQueue(new Fifo(new World(1)), SETTINGS, {
    drop: () => times.dropped.push(nowMs),
    mark: () => marks && times.marked.push(nowMs) > 0,
  });
  for (; nowMs < untilMs; nowMs++) {
    for (let left = arrivals(nowMs); left > 0; left--) queue.enqueue(packetOf({}, 1000 * nowMs));
    queue.dequeue(1000 * nowMs);
  }
  return times;
}

describe('CoDel', () => {
  // Packet n waits n/2 ms, rounded up, so the wait reaches 5 ms at 9 ms. Then come 100 ms, and 100/√n for n from 1.
  const LAW = [109, 209, 280, 338, 388, 433];

  test('drops an interval after the wait passed its target, and then ever faster', () => {
    expect(codelSignals(() => 2, 440)).toEqual({ dropped: LAW, marked: [] });
  });

  test('marks at the same times in place of dropping', () => {
    expect(codelSignals(() => 2, 440, true)).toEqual({ dropped: [], marked: LAW });
  });

  test('leaves alone a burst that drains within the interval, and a standing wait under the target', () => {
    expect(codelSignals((ms) => (ms % 200 === 0 ? 100 : 0), 1000).dropped).toEqual([]);
    expect(codelSignals((ms) => (ms === 0 ? 5 : 1), 1000).dropped).toEqual([]);
  });

  test.each([
    // Five drops took its count from 1 to 5, so it resumes at 4.
    [1000, 50],
    [3000, 100],
  ])(
    'after a drop state, one that begins at %i ms has its second drop %i ms after the first',
    (atMs, gapMs) => {
      const { dropped } = codelSignals((ms) => (ms < 200 || ms >= atMs ? 2 : 0), atMs + 300);
      const [first, second] = dropped.filter((ms) => ms >= atMs);
      expect([dropped.filter((ms) => ms < atMs), second - first]).toEqual([LAW.slice(0, 5), gapMs]);
    },
  );
});

describe('FQ-CoDel', () => {
  const [a, b] = [{ name: 'a' }, { name: 'b' }];
  function queueOf(limit, packets) {
    const world = new World(1);
    const dropped = [];
    const queue = new FqCodel(world, SETTINGS, limit, world.random(''), {
      drop: (each) => dropped.push(each),
      mark: () => false,
    });
    for (const packet of packets) queue.enqueue(packet);
    const take = (count) => Array.from({ length: count }, () => queue.dequeue(0)?.owner.name).join('');
    return { queue, dropped, take };
  }
  const many = (count, owner, bytes) => Array.from({ length: count }, (_, at) => packetOf(owner, at, bytes));

  test('shares bytes, not packets', () => {
    expect(queueOf(99, [...many(9, a, 1000), ...many(9, b, 500)]).take(9)).toBe('abbabbabb');
  });

  test('serves a new flow first, but not again until the old ones have had their turn', () => {
    const { queue, take } = queueOf(99, many(20, a, 250));
    take(5);
    queue.enqueue(packetOf(b, 0, 100));
    expect(take(2)).toBe('ba');
    queue.enqueue(packetOf(b, 0, 100));
    expect(take(3)).toBe('aab');
  });

  test.each([
    [10, 5],
    [200, 64],
  ])('over its limit, a longest queue of %i loses its first %i', (length, lost) => {
    const longest = many(length, a, 1000);
    const { queue, dropped } = queueOf(length + 1, [...longest, ...many(2, b, 1000)]);
    queue.shed();
    expect([dropped, queue.length]).toEqual([longest.slice(0, lost), length + 2 - lost]);
  });

  test('keeps half of the link for a flow beside a flood, where CoDel does not', () => {
    const flood = {
      flows: [{ profile: 'sack-recovery' }],
      rate: '2Mbps',
      rtt: '20ms',
      buffer: 100,
      traffic: [{ rate: '2Mbps' }],
      warmup: '5s',
    };
    expect(simulate({ ...flood, queue: 'fq-codel' }).goodputBps).toBeGreaterThan(0.85e6);
    expect(simulate({ ...flood, queue: 'codel' }).goodputBps).toBeLessThan(0.4e6);
  });
});

test.each(['codel', 'fq-codel'])(
  '%s keeps the delay of a deep buffer near its target, and loses track of no packet',
  (queue) => {
    const path = {
      flows: [{ profile: 'sack-recovery', count: 2 }],
      rate: '5Mbps',
      rtt: '20ms',
      buffer: 200,
      warmup: '5s',
      duration: '10s',
    };
    const { rttUs, utilization, meanQueuePackets, ledger } = simulate({ ...path, queue });
    const { entered, ...ends } = ledger;
    expect(simulate(path).rttUs.p50).toBeGreaterThan(150_000);
    expect(rttUs.p50).toBeLessThan(35_000);
    expect(utilization).toBeGreaterThan(0.9);
    expect(meanQueuePackets).toBeLessThan(9);
    expect(sum(Object.values(ends))).toBe(entered);
  },
);

test.each(['drop-tail', 'codel'])(
  'a burst into %s loses all but the buffer and the packet being sent',
  (queue) => {
    const run = simulate({
      flows: [{ profile: 'newreno' }],
      initialWindow: 10,
      buffer: 3,
      duration: '150ms',
      queue,
    });
    expect(run.ledger).toMatchObject({ entered: 10, lostToCongestion: 6, inNetwork: 4 });
    // They wait one, two and three times 832 us.
    expect(run.meanQueuePackets).toBeCloseTo((6 * 832) / 150_000, 6);
  },
);
