// The random search, and the start-up.
import { inTurns, ourCommand, row, timed } from './measure.mjs';

const STARTS = 20;

function search(runs, flags, launcher = []) {
  const args = ['check', 'eifel', '--runs', `${runs}`, '--seed', '1', '--json', ...flags];
  // A search that finds a violation goes on to its end all the same.
  return {
    command: [...launcher, ...ourCommand(...args)],
    statuses: [0, 1],
    unitsOf: ({ events }) => events,
  };
}

async function runtimes() {
  const on = (runtime) => search(20_000, ['--workers', '1', '--runtime', runtime]);
  const [own, peer] = await inTurns([on('compiled'), { ...on('xstate'), turns: 5 }], 1);
  return [row('`check eifel`', '20,000 scenarios', own, '`--runtime xstate`', peer)];
}

/**
 * The peer is held to one core, since one worker would still use the second to compile and to collect garbage. The wall
 * clock allows no turns, so ours is the mean of a run before and a run after.
 */
async function workers() {
  const before = await timed(search(200_000, ['--workers', '2']));
  const one = await timed(search(200_000, ['--workers', '1'], ['taskset', '--cpu-list', '0']));
  const after = await timed(search(200_000, ['--workers', '2']));
  const own = { ...after, cpuSeconds: (before.wallSeconds + after.wallSeconds) / 2 };
  const peer = { ...one, cpuSeconds: one.wallSeconds };
  return [row('`check eifel` on two cores, by the wall clock', '200,000 scenarios', own, 'one core', peer)];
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
