import { spawnSync } from 'node:child_process';
import { copyFileSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, scratchFolder } from './cli.js';

export const SCENARIO = join(import.meta.dirname, '../../docs/examples/spike.scenario');

/** Runs a line of shell in a folder of its own, which holds the scenario `in` and `files`. */
export function shell(line, files = {}) {
  const cwd = scratchFolder();
  copyFileSync(SCENARIO, join(cwd, 'in'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const script = `ackspec() { "$0" "$MAIN" "$@"; }; ${line}`;
  const env = { ...process.env, MAIN };
  return {
    ...spawnSync('sh', ['-c', script, process.execPath], { cwd, env, encoding: 'utf8', timeout: 100_000 }),
    names: readdirSync(cwd).sort(),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    stat: (name) => lstatSync(join(cwd, name)),
  };
}
