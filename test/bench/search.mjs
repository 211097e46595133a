// The random search, and the start-up.
import { ALL_CLASSES } from '../../dist/spec/network-classes.js';
import { best, ourCommand, row, timed } from './measure.mjs';

const PROFILES = ['sack-recovery', 'f-rto-sack'];
const STARTS = 20;

const ON_ONE_CORE = ['taskset', '--cpu-list', '0'];

function search(runs, flags, launcher = []) {
  const args = ['check', ...PROFILES, '--runs', `${runs}`, '--network', ALL_CLASSES.join(), '--seed', '1'];
  const [command, ...rest] = [...launcher, ...ourCommand(...args, '--json', ...flags).flat()];
  // A search that finds a violation goes on to its end all the same.
  const run = timed(command, rest, { statuses: [0, 1] });
  return { ...run, units: JSON.parse(run.stdout).events };
}

const sizeOf = ({ units }) => `${(units / 1e6).toFixed(0)} M events`;

/** XState takes minutes, in which the machine's speed drifts. So ours is the mean of a run before and a run after. */
function runtimes() {
  return [10_000, 100_000].map((runs) => {
    const [before, peer, after] = ['compiled', 'xstate', 'compiled'].map((runtime) =>
      search(runs, ['--workers', '1', '--runtime', runtime]),
    );
    const own = { ...after, cpuSeconds: (before.cpuSeconds + after.cpuSeconds) / 2 };
    return row('`check`', sizeOf(own), own, '`--runtime xstate`', peer);
  });
}

/** The peer is held to one core, since one worker would still use the second to compile and to collect garbage. */
function workers() {
  return [100_000, 1_000_000].map((runs) => {
    const byTheClock = (count, launcher) => () => {
      const run = search(runs, ['--workers', count], launcher);
      return { ...run, cpuSeconds: run.wallSeconds };
    };
    const [own, peer] = best([byTheClock('2'), byTheClock('1', ON_ONE_CORE)], runs < 1e6 ? 2 : 1);
    return row('`check` on two cores, by the wall clock', sizeOf(own), own, 'one core', peer);
  });
}

/** GNU time counts in hundredths of a second, so it times many starts together. */
function start() {
  const repeated = (command, args) => () => {
    const loop = `for i in $(seq ${STARTS}); do "$@" > /dev/null; done`;
    const run = timed('sh', ['-c', loop, 'sh', command, ...args]);
    return { ...run, cpuSeconds: run.cpuSeconds / STARTS };
  };
  const [peer, own] = best([repeated(process.execPath, ['-e', '0']), repeated(...ourCommand('list'))], 3);
  return [row('`list`', 'one start', own, 'bare `node`', peer)];
}

export const SEARCH_BENCHMARKS = { runtimes, workers, start };
