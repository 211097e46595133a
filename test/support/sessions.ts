import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder } from './cli.js';

export const ROOT = join(import.meta.dirname, '../..');

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

/** A command, with the lines that continue it. */
const COMMAND = /^\$ ((?:.*[\\|]\n)*.*)\n/gm;

/** Each `console` block of the manual. One that runs a real stack needs `test/stacks/build`. */
export const SESSIONS = PAGES.flatMap((page) =>
  [...readPage(page).matchAll(/^```console\n(.*?\n)```$/gms)].map(([, text]) => ({
    page,
    commands: [...text.matchAll(COMMAND)].map(([, command]) => command),
    output: text.replace(COMMAND, ''),
    needsStacks: text.includes('dist/stacks/'),
  })),
);

/** A user's project: the examples, with ackspec and xstate installed beside them. */
export function userFolder() {
  const folder = scratchFolder();
  cpSync(join(ROOT, 'docs/examples'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/ackspec'));
  symlinkSync(join(ROOT, 'node_modules/xstate'), join(folder, 'node_modules/xstate'));
  return folder;
}

/** Runs commands in a shell that has `ackspec`, whose two outputs are joined. */
export function runCommands(commands, cwd) {
  const script = ['ackspec() { "$NODE" "$MAIN" "$@" 2>&1; }', ...commands].join('\n');
  const env = { ...process.env, NODE: process.execPath, MAIN: join(ROOT, 'dist/cli/main.js') };
  return spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8' });
}

/** Three dots stand for any text, and on a line of their own for any lines. */
function patternOf(output) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const parts = (output.match(/.*\n/g) ?? []).map((line) =>
    line === '...\n' ? '(?:.*\n)*' : line.split('...').map(literal).join('.*'),
  );
  return new RegExp(`^${parts.join('')}$`.replace(/(\(\?:\.\*\n\)\*)+/g, '$1'));
}

/** A session must print what its page shows, and no complaint that the page leaves out. */
export function expectSession({ commands, output }, cwd) {
  const { stdout, stderr } = runCommands(commands, cwd);
  expect(stderr).toBe('');
  expect(stdout).toMatch(patternOf(output));
  if (!/^ackspec: /m.test(output)) expect(stdout).not.toMatch(/^ackspec: /m);
}
