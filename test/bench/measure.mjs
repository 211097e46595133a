// Each run is a process of its own under GNU time, so its start-up counts.
import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** Far shorter than the machine's drift, and far longer than it takes to fill the cache again. */
const TURN_MS = 100;

export const ourCommand = (...args) => [process.execPath, MAIN, ...args];

/** A stopped process in a group of its own would outlive Ctrl-C. */
const running = new Set();
process.on('exit', () => {
  for (const run of running) run.signal('SIGKILL');
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

/** `statuses` are those of a run that did its work. `unitsOf` reads from its output how much work that was. */
function start({ command, input = '', statuses = [0], unitsOf }) {
  // NODE_EXTRA_CA_CERTS costs every start of Node a tenth of a second.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const stdio = [input ? 'pipe' : 'ignore', unitsOf ? 'pipe' : 'ignore', 'pipe'];
  const child = spawn('/usr/bin/time', ['-f', '%U %S %M %e', ...command], { env, stdio, detached: true });
  child.stdin?.end(input);
  const exit = new Promise((resolve, reject) => child.on('exit', resolve).on('error', reject));
  const run = {
    signal(name) {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, name);
    },
    cost: Promise.all([exit, unitsOf && text(child.stdout), text(child.stderr)]).then(
      ([status, stdout, stderr]) => {
        running.delete(run);
        if (!statuses.includes(status)) throw new Error(`${command.join(' ')} failed: ${stderr}`);
        const [user, system, kibibytes, wallSeconds] = stderr
          .trim()
          .split('\n')
          .at(-1)
          .split(' ')
          .map(Number);
        const units = unitsOf?.(JSON.parse(stdout)) ?? 1;
        return { cpuSeconds: user + system, wallSeconds, peakMiB: kibibytes / 1024, units };
      },
    ),
  };
  running.add(run);
  return run;
}

/** The cost of a job that has the machine to itself. */
export const timed = (job) => start(job).cost;

function meanOf(costs) {
  const cpuSeconds = costs.reduce((sum, cost) => sum + cost.cpuSeconds, 0) / costs.length;
  return { cpuSeconds, peakMiB: Math.max(...costs.map(({ peakMiB }) => peakMiB)), units: costs[0].units };
}

/**
 * The mean costs of jobs that take turns, each stopped while another runs. A shared machine's speed drifts by a third
 * within a minute, and so all meet the same drift. Each starts again until all have run `repeats` times. A job's turn
 * is `turns` times the usual length.
 */
export async function inTurns(jobs, repeats) {
  const slots = jobs.map((job) => ({ job, run: undefined, costs: [] }));
  while (slots.some(({ costs }) => costs.length < repeats)) {
    for (const slot of slots) {
      slot.run ??= start(slot.job);
      slot.run.signal('SIGCONT');
      const cost = await Promise.race([slot.run.cost, setTimeout(TURN_MS * (slot.job.turns ?? 1))]);
      slot.run.signal('SIGSTOP');
      if (cost === undefined) continue;
      slot.costs.push(cost);
      slot.run = undefined;
    }
  }
  const unfinished = slots.flatMap(({ run }) => run ?? []);
  for (const run of unfinished) run.signal('SIGKILL');
  await Promise.allSettled(unfinished.map(({ cost }) => cost));
  return slots.map(({ costs }) => meanOf(costs));
}

/** `speedup` is the peer's CPU time for a unit of work over ours. */
export function row(work, size, own, name, peer) {
  if (peer === undefined) return { work, size, own };
  const secondsEach = ({ cpuSeconds, units = 1 }) => cpuSeconds / units;
  return { work, size, own, peer: { name, ...peer }, speedup: secondsEach(peer) / secondsEach(own) };
}
