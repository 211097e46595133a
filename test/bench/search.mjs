// The random search, and the start-up.
import { ALL_CLASSES } from '../../dist/spec/network-classes.js';
import { best, ourCommand, row, timed } from './measure.mjs';

const PROFILES = ['sack-recovery', 'f-rto-sack'];
const STARTS = 20;

function search(runs, ...flags) {
  const args = ['check', ...PROFILES, '--runs', `${runs}`, '--network', ALL_CLASSES.join(), '--seed', '1'];
  // A search that finds a violation goes on to its end all the same.
  const run = timed(...ourCommand(...args, '--json', ...flags), { statuses: [0, 1] });
  return { ...run, units: JSON.parse(run.stdout).events };
}

const sizeOf = ({ units }) => `${(units / 1e6).toFixed(0)} M events`;

/** XState's time for an event does not depend on the size, and the larger search would take it half an hour. */
function runtimes() {
  const peer = search(10_000, '--workers', '1', '--runtime', 'xstate');
  return [10_000, 100_000].map((runs) => {
    const own = search(runs, '--workers', '1');
    return row('`check`', sizeOf(own), own, `\`--runtime xstate\`, ${sizeOf(peer)}`, peer);
  });
}

function workers() {
  const [peer, own] = ['1', '2'].map((count) => {
    const run = search(200_000, '--workers', count);
    return { ...run, cpuSeconds: run.wallSeconds };
  });
  return [row('`check --workers 2`, by the wall clock', sizeOf(own), own, '`--workers 1`', peer)];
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
