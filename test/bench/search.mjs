// The random search, and the start-up.
import { ALL_CLASSES } from '../../dist/spec/network-classes.js';
import { inTurns, ourCommand, row, timed } from './measure.mjs';

const PROFILES = ['sack-recovery', 'f-rto-sack'];
const STARTS = 20;

const ON_ONE_CORE = ['taskset', '--cpu-list', '0'];

function search(runs, flags, launcher = []) {
  const args = ['check', ...PROFILES, '--runs', `${runs}`, '--network', ALL_CLASSES.join(), '--seed', '1'];
  const command = [...launcher, ...ourCommand(...args, '--json', ...flags)];
  // A search that finds a violation goes on to its end all the same.
  return { command, statuses: [0, 1], unitsOf: ({ events }) => events };
}

const sizeOf = ({ units }) => `${(units / 1e6).toFixed(0)} M events`;

async function* runtimes() {
  for (const runs of [10_000, 100_000]) {
    const on = (runtime) => search(runs, ['--workers', '1', '--runtime', runtime]);
    const [own, peer] = await inTurns([on('compiled'), { ...on('xstate'), turns: 5 }], 1);
    yield row('`check`', sizeOf(own), own, '`--runtime xstate`', peer);
  }
}

/**
 * The peer is held to one core, since one worker would still use the second to compile and to collect garbage. The wall
 * clock allows no turns, so ours is the mean of a run before and a run after.
 */
async function* workers() {
  for (const runs of [100_000, 1_000_000]) {
    const before = await timed(search(runs, ['--workers', '2']));
    const one = await timed(search(runs, ['--workers', '1'], ON_ONE_CORE));
    const after = await timed(search(runs, ['--workers', '2']));
    const own = { ...after, cpuSeconds: (before.wallSeconds + after.wallSeconds) / 2 };
    const peer = { ...one, cpuSeconds: one.wallSeconds };
    yield row('`check` on two cores, by the wall clock', sizeOf(own), own, 'one core', peer);
  }
}

/** GNU time counts in hundredths of a second, so it times many starts together. */
async function start() {
  const loop = `for i in $(seq ${STARTS}); do "$@"; done`;
  const jobs = [[process.execPath, '-e', '0'], ourCommand('list')].map((command) => ({
    command: ['sh', '-c', loop, 'sh', ...command],
  }));
  const [peer, own] = (await inTurns(jobs, 3)).map((cost) => ({
    ...cost,
    cpuSeconds: cost.cpuSeconds / STARTS,
  }));
  return [row('`list`', 'one start', own, 'bare `node`', peer)];
}

export const SEARCH_BENCHMARKS = { runtimes, workers, start };
