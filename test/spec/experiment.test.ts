import { expect, test } from 'vitest';
import { simulate } from '../../models/network/simulate.js';
import { InputError } from '../../spec/errors.js';
import { formatExperiment, parseExperiment, planOf, withSetting } from '../../spec/experiment/plan.js';

const flows = [{ profile: 'newreno' }];

test.each(['10Mbps', '10 Mbit/s', '10mbps', '10MBPS', '10 MBit/s', ' 10000 kb/s'])(
  '%s is ten million bits a second',
  (rate) => {
    expect(planOf({ flows, rate }).rate).toBe(1e7);
  },
);

test('the buffer is one bandwidth-delay product by default', () => {
  expect(planOf({ flows, rate: '8320kbps' }).buffer).toBe(100);
});

test.each([
  [{ rate: '10' }, /^rate: "10" is not a rate with a unit/],
  [{ rate: 10 }, /^rate: expected a rate with a unit/],
  [{ rate: '10MB/s' }, /may mean bytes/],
  [{ rate: '10MBps' }, /may mean bytes/],
  [{ loss: 5 }, /over 100%; for a percentage write 5%/],
  [{ loss: '101%' }, /^loss: "101%" is over 100%/],
  [{ rtt: '0ms' }, /^rtt: must be more than zero/],
  [{ bufer: 3 }, /"bufer".*"buffer"/],
  [{ forward: [{ type: 'loss', share: 2 }] }, /^forward\.0\.share: /],
  [{ warmup: '20s' }, /^warmup: /],
  [{ flows: [{ profile: 'newreno', start: '30s' }] }, /^flows\.0\.start: /],
  [{ duration: '25h' }, /over the limit of 24h/],
  [{ rate: '10Gbps', duration: '1h' }, /times the limit of 1 billion packets/],
  [{ duration: '24h', forward: [{ type: 'spikes', gap: '1us', length: '1us' }] }, /times the limit/],
  [
    { duration: '24h', reverse: [{ type: 'gilbert', good: '1us', bad: '1us', badLoss: 0 }] },
    /times the limit/,
  ],
  [{ engine: 'fluid', duration: '24h', rtt: '1ms' }, /billion steps/],
  [{ forward: [{ type: 'delay', mean: '9ms', deviation: '2ms' }] }, /constant has no deviation/],
  [{ forward: [{ type: 'drop', every: 9, flow: 1 }] }, /names flow 1, and the flows count from 0 to 0/],
  [{ buffer: 10, red: { min: 20, max: 40 } }, /red never drops/],
  [{ queue: 'codel', red: { min: 2, max: 4 } }, /"red" changes nothing, as the queue is codel/],
  [{ codel: { target: '1ms' } }, /"codel" changes nothing/],
  [{ queue: 'codel', codel: { flows: 4 } }, /are for fq-codel/],
  [{ ecn: false }, /"ecn" changes nothing/],
  [{ buffer: 10, markAbove: 9 }, /never marks/],
  [{ rate: [{ at: '1s', rate: '1Mbps' }] }, /^rate: the first row must be at "0s"/],
  [{ rate: [{ at: '0s', rate: 5 }] }, /^rate\.0\.rate: expected a rate with a unit/],
  [{ rate: [{ at: '0s', rate: '0bps' }] }, /would carry nothing/],
  [{ rate: 'mahimahi:lte' }, /^traces: there is no "lte"/],
  [{ rate: 'mahimahi:a', traces: { a: [2, 1] } }, /^traces\.a: entry 1: times must not fall/],
  [{ size: '10kb' }, /^size: "10kb" is not a size/],
  [{ size: 0 }, /^size: expected a whole number from 1/],
  [{ size: 'zipf:1kB' }, /^size\.distribution: .*pareto/],
  [{ size: { distribution: 'empirical', cdf: [[9, 0.5]] } }, /^size\.cdf: the last share must be 1/],
  [{ flows: [{ profile: 'lpd', direction: 'reverse' }] }, /a reverse flow passes none/],
  [{ flows: [{ profile: 'lpd' }], forward: [{ type: 'bottleneck', gateway: 'none' }] }, /every forward link/],
  [{ streams: [{ rate: '1kbps', lifetime: '1s', gateway: 'reno' }] }, /has no gateway machine/],
  [{ streams: [{ rate: '1kbps', lifetime: '1s', stale: 'truncate' }] }, /needs a "gateway"/],
  [{ sweep: { parameter: 'loss' } }, /^sweep: expected a "parameter" with a list of "values"/],
])('%j is refused', (settings, message) => {
  expect(() => simulate({ flows, ...settings })).toThrow(message);
  expect(() => simulate({ flows, ...settings })).toThrow(InputError);
});

test.each([
  ['{"flows": []}', /^version: missing/],
  ['null', /^version: missing/],
  [' \n', /^the file is empty/],
  ['{"version": "1"}', /^version: expected a number, with no quotes/],
  ['{"version": 2}', /reads version 1/],
  ['{\n"version": 1,\n}', /^line 3, column 1: not JSON: property name expected/],
])('the file %j is refused', (text, message) => expect(() => parseExperiment(text)).toThrow(message));

test('an experiment reads back as it was written', () => {
  expect(parseExperiment(formatExperiment({ flows, loss: '1%' }))).toEqual({ version: 1, flows, loss: '1%' });
});

test.each([
  '__proto__.rate',
  'flows.3.rtt',
  'constructor',
  'flows.length',
  'flows.length.rtt',
  'flows.rtt',
  'flows.-1',
  'flows.00',
  'flows.4294967294',
  'flows.',
  'flows.0.',
  'flows..rtt',
  'flows.0.profile.length',
  '',
])('%s cannot be swept', (parameter) => {
  expect(() => withSetting({ flows }, parameter, 1)).toThrow(/has no setting/);
});

test("a list's item can be swept", () => {
  const forward = [{ type: 'drop', segments: [3] }];
  expect(withSetting({ flows, forward }, 'forward.0.segments.0', 5).forward[0].segments).toEqual([5]);
});
