import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';

const ROOT = join(import.meta.dirname, '../..');
const read = (page) => readFileSync(join(ROOT, 'docs', page), 'utf8');

/** A user's project: the examples, with ackspec and xstate installed beside them. */
function userFolder() {
  const folder = scratchFolder();
  cpSync(join(ROOT, 'docs/examples'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/ackspec'));
  symlinkSync(join(ROOT, 'node_modules/xstate'), join(folder, 'node_modules/xstate'));
  return folder;
}

/** Three dots stand for any text, and on a line of their own for any lines. */
function patternOf(lines) {
  const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const parts = lines.map((line) =>
    line === '...' ? '(?:.*\n)*' : `${line.split('...').map(literal).join('.*')}\n`,
  );
  return new RegExp(`^${parts.join('')}$`.replace(/(\(\?:\.\*\n\)\*)+/g, '$1'));
}

const sessions = [
  '../README.md',
  'checks.md',
  'counterexamples.md',
  'extending.md',
  'formats.md',
  'captures.md',
  'traces.md',
  'testing.md',
  'simulating.md',
].flatMap((page) =>
  [...read(page).matchAll(/^```console\n(.*?)\n```$/gms)].map(([, text]) => text.split('\n')),
);

test.each(sessions.map((lines) => [lines[0], lines]))('%s', (_, lines) => {
  const isCommand = (line) => line.startsWith('$ ');
  const script = [
    'ackspec() { "$NODE" node_modules/ackspec/dist/cli/main.js "$@" 2>&1; }',
    ...lines.filter(isCommand).map((line) => line.slice(2)),
  ];
  const env = { ...process.env, NODE: process.execPath };
  const { stdout } = spawnSync('sh', ['-c', script.join('\n')], { cwd: userFolder(), env, encoding: 'utf8' });
  expect(stdout).toMatch(patternOf(lines.filter((line) => !isCommand(line))));
  if (!lines.some((line) => line.startsWith('ackspec: '))) expect(stdout).not.toMatch(/^ackspec: /m);
});
