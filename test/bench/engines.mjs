// The packet and fluid engines. The rows with ns-2 need Debian's ns2.
import { fileURLToPath } from 'node:url';
import { inTurns, ourCommand, row } from './measure.mjs';
import { experimentOf, nsArguments } from './ns2.mjs';

const REPEATS = 2;

const unitsOf = ({ packetsSent }) => packetsSent;
const ours = (experiment, ...flags) => ({
  command: ourCommand('simulate', '-', '--json', ...flags),
  input: JSON.stringify({ version: 1, ...experiment }),
  unitsOf,
});
const ns2 = (each) => ({ command: ['ns', ...nsArguments(each, 1)], unitsOf });

const millions = ({ units }) => `${(units / 1e6).toFixed(1)} M packets`;

async function* besideNs2() {
  for (const durationS of [1000, 10_000]) {
    const path = { rateBps: 1e7, rttMs: 100, bufferPackets: 120, loss: 0, durationS };
    const each = { ...path, profile: 'newreno', flows: 1, ssthreshSegments: 60, initialWindow: 2 };
    const [peer, own] = await inTurns([ns2(each), ours(experimentOf(each))], REPEATS);
    yield row('packet engine, one flow', millions(own), own, 'ns-2', peer);
  }
}

/** About ten million packets, whatever the size of the pipe. */
function pipe(count, window, profile = 'newreno') {
  const packets = count * window;
  const rate = `${packets * 83_200}bps`;
  return { flows: [{ profile, count }], rate, ssthresh: window, duration: `${1e6 / packets}s` };
}

/** The same pipe in ns-2. */
function theirs({ rate, ssthresh, duration }) {
  const path = { rateBps: Number.parseInt(rate, 10), rttMs: 100, bufferPackets: ssthresh, loss: 0 };
  const flow = { profile: 'newreno', flows: 1, ssthreshSegments: ssthresh, initialWindow: 4 };
  return ns2({ ...path, ...flow, durationS: Number.parseFloat(duration) });
}

/** Slow start then overshoots the pipe, and loses every other segment of a flight. */
const overshot = ({ ssthresh: _, ...experiment }) => experiment;

/** The peer of a large pipe is the same engine on a small one. */
async function scaling(work, [smallName, small], ...larger) {
  const [peer, ...own] = await inTurns([small, ...larger.map(([, job]) => job)], 1);
  return larger.map(([name], at) => row(work, name, own[at], smallName, peer));
}

async function* windows() {
  const [small, large] = ['a window of 100', 'a window of 100,000'];
  for (const profile of ['newreno', 'sack-recovery', 'linux']) {
    const [few, many] = [100, 100_000].map((window) => pipe(1, window, profile));
    // NewReno repairs one hole in a round trip, and so sends next to nothing after an overshoot.
    const holes = profile === 'newreno' ? [] : [[`${large}, overshot`, ours(overshot(many))]];
    yield* await scaling(`packet engine, \`${profile}\``, [small, ours(few)], [large, ours(many)], ...holes);
  }
  yield* await scaling(
    'ns-2, for comparison',
    [small, theirs(pipe(1, 100))],
    [large, theirs(pipe(1, 100_000))],
  );
}

async function* invariants() {
  const fast = { flows: [{ profile: 'cubic+sack-recovery' }], rate: '1Gbps', duration: '4s' };
  yield* await scaling(
    '`--invariants`',
    ['the plain run', ours(fast)],
    ['1 Gb/s for 4 s', ours(fast, '--invariants')],
  );
  const [few, many] = [3000, 30_000].map((window) =>
    ours({ ...overshot(pipe(1, window, 'sack-recovery')), duration: '3s' }, '--invariants'),
  );
  yield* await scaling('`--invariants`, overshot', ['a window of 3,000', few], ['a window of 30,000', many]);
}

/** Each beside NewReno on the same link, at 1.2 million packets and at ten times that. */
async function* senders() {
  for (const seconds of [1000, 10_000]) {
    const on = (profile, count = 1, queue = undefined) =>
      ours({ flows: [{ profile, count }], queue, ssthresh: 60, duration: `${seconds}s` });
    const jobs = {
      '`bbr`': on('bbr'),
      '`linux`': on('linux'),
      'ten flows under FQ-CoDel': on('newreno', 10, 'fq-codel'),
    };
    const [peer, ...own] = await inTurns([on('newreno'), ...Object.values(jobs)], 1);
    yield* Object.keys(jobs).map((name, at) =>
      row(`packet engine, ${name}`, millions(own[at]), own[at], 'one NewReno flow', peer),
    );
  }
}

async function* sctp() {
  const script = fileURLToPath(new URL('sctp.tcl', import.meta.url));
  const flows = [{ profile: 'sctp', sctp: { unordered: 1 } }];
  for (const seconds of [2000, 20_000]) {
    const experiment = { flows, receiveWindow: 65, buffer: 100, duration: `${seconds}s` };
    const [peer, own] = await inTurns(
      [
        // It prints Mb/s, of 8,000 bits a packet.
        { command: ['ns', script, '0', `${seconds}`, '1'], unitsOf: (mbps) => 125 * mbps * seconds },
        ours(experiment),
      ],
      1,
    );
    yield row('packet engine, `sctp`', millions(own), own, 'ns-2', peer);
  }
}

/** Four algorithms at nine points, beside one run of as many packets. */
async function* sweeps() {
  const sweep = [
    { parameter: 'profile', values: ['newreno', 'cubic', 'westwood-plus', 'vegas'] },
    { parameter: 'loss', values: ['0.01%', '0.3%', '3%'] },
    { parameter: 'rtt', values: ['20ms', '80ms', '200ms'] },
  ];
  const flows = [{ profile: 'newreno', count: 4 }];
  for (const seeds of [1, 10]) {
    const grid = {
      ...ours({ flows, sweep, seeds, duration: '60s' }, '--workers', '1'),
      unitsOf: (study) => seeds * study.sweep.points.reduce((sum, point) => sum + point.packetsSent, 0),
    };
    const [peer, own] = await inTurns([ours({ flows, duration: `${1500 * seeds}s` }), grid], 1);
    yield row('packet engine, a sweep', `${36 * seeds} runs`, own, 'one long run', peer);
  }
}

/** The senders that keep most for each hole, over the overshoot alone. */
async function* holes() {
  for (const profile of ['linux-2-4', 'ts2-dli[form=small]']) {
    const [few, many] = [3000, 30_000].map((window) =>
      ours({ ...overshot(pipe(1, window, profile)), duration: '3s' }),
    );
    yield* await scaling(
      `packet engine, \`${profile}\`, overshot`,
      ['a window of 3,000', few],
      ['a window of 30,000', many],
    );
  }
}

async function* fluid() {
  const experiment = { engine: 'fluid', flows: [{ profile: 'newreno', count: 100 }], rate: '100Mbps' };
  for (const seconds of [100, 1000]) {
    const [own] = await inTurns([ours({ ...experiment, duration: `${seconds}s` })], REPEATS);
    yield row('fluid engine, 100 flows', `${seconds} s`, own);
  }
}

export const ENGINE_BENCHMARKS = {
  ns2: besideNs2,
  senders,
  sctp,
  sweep: sweeps,
  window: windows,
  holes,
  invariants,
  flows: () =>
    scaling('packet engine', ['10 flows', ours(pipe(10, 20))], ['1,000 flows', ours(pipe(1000, 20))]),
  fluid,
};
