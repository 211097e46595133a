import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveProfile } from '../../../../models/profile.js';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { adversary } from '../../../../properties/search/adversary.js';
import { record } from '../../../../properties/search/replay.js';
import { formatScenario } from '../../../../spec/scenario/format.js';
import { formatTrace } from '../../../../spec/trace-lines.js';

async function accusations(events) {
  const { flows } = await validate(Buffer.from(formatTrace(events)));
  return flows[0].results.filter(({ verdict }) => verdict === 'violated');
}

/** The run as three stacks would log it: in full, with timers, and with packets alone. */
function logsOf(text) {
  const [open, ...events] = record(text).trace;
  const eventsOf = (...types) => events.filter(({ type }) => types.includes(type));
  return [
    [open, ...events],
    [{ ...open, knows: ['timers'] }, ...eventsOf('send', 'ack', 'timer')],
    [{ ...open, knows: [] }, ...eventsOf('send', 'ack')],
  ];
}

async function expectUnaccused(text) {
  for (const log of logsOf(text)) expect(await accusations(log), text).toEqual([]);
}

test.each([
  'early-retransmit; write 3000; lose segment 2',
  'reno; ssthresh 10000; ack-delay 200ms; write 42855; stall ack 4 for 3.314s; lose segment 7',
  'f-rto; options sack; ack-delay 40ms; write 6000; lose segment 3; stall ack 1 for 1.011s',
  'newreno; rtt 250ms; gap 5ms; write 39000; lose segment 9-16',
  'eifel; write 542; write 250 at 10ms; stall segment 1 for 1.165s',
  'dsack-undo; gap 100us; write 6000; write 1020 at 100ms; write 801 at 400ms; stall segment 6 for 1.159s',
  'linux; window 10500; ssthresh 12000; write 25000; stall segment 3 for 987ms; stall ack 9 for 4.308s',
])('with no profile, the log of %s is not accused', (lines) =>
  expectUnaccused(`ackspec scenario 1\nprofile ${lines.replaceAll('; ', '\n')}`),
);

test.each([
  ...['reno', 'newreno', 'sack-recovery', 'limited-transmit', 'ack-heuristic', 'timestamp-heuristic'],
  ...[
    'early-retransmit',
    'sack-recovery+early-retransmit',
    'tcp-ncr',
    'prr',
    'rack',
    'tlp',
    'cubic',
    'linux',
  ],
  ...['eifel', 'eifel-safe', 'f-rto', 'f-rto-sack', 'dsack-undo', 'window-validation'],
])('with no profile, no log of %s is accused', async (profile) => {
  const { needs, laws } = resolveProfile(profile);
  const scenarios = adversary({ profile, needs, network: null, minRtoUs: laws.minRtoUs, provokedBy: [] });
  for (const scenario of fc.sample(scenarios, { seed: 1, numRuns: 25 }))
    await expectUnaccused(formatScenario(scenario));
});

const send = (timeUs, seq) => ({ type: 'send', timeUs, seq, length: 1000 });
const ack = (timeUs, ack) => ({ type: 'ack', timeUs, ack, window: 64_000 });
const duplicates = [ack(100_000, 0), ack(101_000, 0), ack(102_000, 0)];
const flightOf = (segments, knows) => [
  { type: 'open', timeUs: 0, seq: 0, mss: 1000, window: 64_000, knows },
  ...Array.from({ length: segments }, (_, index) => send(0, index * 1000)),
];

test.each([
  ['on one duplicate, in a flight of four', 4, [ack(100_000, 0), send(100_000, 0)]],
  ['on no duplicate, in a flight of three', 3, [ack(100_000, 1000), send(100_000, 1000)]],
  ['again on the fourth duplicate', 8, [...duplicates, send(102_000, 0), ack(103_000, 0), send(103_000, 0)]],
  ['of the whole flight on three duplicates', 8, [...duplicates, send(102_000, 0), send(102_000, 1000)]],
])('with no profile, a retransmission %s is still caught', async (_, segments, events) => {
  for (const knows of [[], ['timers']]) {
    const log = [...flightOf(segments, knows), ...events];
    expect(await accusations(log)).toMatchObject([{ kind: 'no-cause', frame: log.length }]);
  }
});

test('with no profile, a timeout that leaves cwnd under a segment is still caught', async () => {
  const timeout = [{ type: 'timer', timeUs: 1e6 }, send(1e6, 0)];
  const window = (timeUs, cwnd) => ({ type: 'window', timeUs, cwnd, ssthresh: 2000 });
  const log = [
    ...flightOf(2, ['timers', 'window']),
    window(0, 4000),
    ...timeout,
    window(1e6, 500),
    ack(1.1e6, 2000),
  ];
  expect(await accusations(log)).toMatchObject([{ kind: 'cwnd-floor' }]);
});
