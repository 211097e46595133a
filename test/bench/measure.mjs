// Each run is a process of its own under GNU time, so its start-up counts.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const ourCommand = (...args) => [process.execPath, [MAIN, ...args]];

/** `options` are those of `spawnSync`, and the exit statuses of a run that did its work. */
export function timed(command, args, { statuses = [0], ...options } = {}) {
  // NODE_EXTRA_CA_CERTS costs every start of Node a tenth of a second.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const settings = { encoding: 'utf8', maxBuffer: 1e8, env, ...options };
  const run = spawnSync('/usr/bin/time', ['-f', '%U %S %M %e', command, ...args], settings);
  if (!statuses.includes(run.status))
    throw new Error(`${command} failed: ${run.error?.message ?? run.stderr}`);
  const [user, system, kibibytes, wallSeconds] = run.stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { cpuSeconds: user + system, wallSeconds, peakMiB: kibibytes / 1024, stdout: run.stdout };
}

/** Takes turns, so that all meet the same load. Load only ever adds time, so the least is kept. */
export function best(runs, repeats) {
  const rounds = Array.from({ length: repeats }, () => runs.map((run) => run()));
  return runs.map((_, at) => rounds.map((round) => round[at]).sort((a, b) => a.cpuSeconds - b.cpuSeconds)[0]);
}

/** `speedup` is the peer's CPU time for a unit of work over ours. */
export function row(work, size, own, name, peer) {
  if (peer === undefined) return { work, size, own };
  const secondsEach = ({ cpuSeconds, units = 1 }) => cpuSeconds / units;
  return { work, size, own, peer: { name, ...peer }, speedup: secondsEach(peer) / secondsEach(own) };
}
