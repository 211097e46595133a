import { spawnSync } from 'node:child_process';
import { copyFileSync, lstatSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MAIN, scratchFolder } from '../support/cli.js';

const SCENARIO = join(import.meta.dirname, '../../docs/examples/spike.scenario');

/** Runs a line of shell in a folder of its own, which holds the scenario `in`. */
function shell(line) {
  const cwd = scratchFolder();
  copyFileSync(SCENARIO, join(cwd, 'in'));
  const script = `ackspec() { "$0" "$MAIN" "$@"; }; ${line}`;
  const env = { ...process.env, MAIN };
  return {
    ...spawnSync('sh', ['-c', script, process.execPath], { cwd, env, encoding: 'utf8', timeout: 100_000 }),
    names: readdirSync(cwd).sort(),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    stat: (name) => lstatSync(join(cwd, name)),
  };
}

test.each([
  ['ackspec replay in --pcap - --junit -', 'cannot write -: standard output holds the report'],
  ['ackspec replay in --junit ""', 'the name of an output file is empty'],
  ['ackspec replay in --junit new/', 'cannot write new/: it is a folder'],
  ['ackspec replay in --junit in/new', 'cannot write in/new: part of the path is no folder'],
  ['ackspec replay - --junit in < in', 'in is an input'],
  ['ln -s in link; ackspec replay in --junit link', 'link is an input'],
  ['ln -s new link; ackspec replay in --junit link --pcap new', 'new is an input or another output'],
  ['ln -s . link; ackspec replay in --junit link/new --pcap new', 'new is an input or another output'],
  ['ln -s link link; ackspec replay link', 'cannot read link: its links form a loop'],
  ['ln -s link link; ackspec validate link', 'cannot read link: its links form a loop'],
  ['ln -s link link; ackspec replay in --junit link', 'cannot write link: its links form a loop'],
  ['ln -s new/../link link; ackspec replay in --junit link', 'cannot write link: no such file'],
])('%s is refused, and writes nothing', (line, cause) => {
  const { status, stdout, stderr, names, read } = shell(line);
  expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']]);
  expect(names.filter((name) => name !== 'link')).toEqual(['in']);
  expect(read('in')).toBe(readFileSync(SCENARIO, 'utf8'));
});

test.each([
  ['echo old > file; ln -s file link', 'file'],
  ['echo old > file; ln file link', 'file'],
  ['ln -s new/file next; ln -s next link', 'new/file'],
])('after %s, the link is written through', (setUp, target) => {
  const { status, read, stat } = shell(`${setUp}; ackspec replay in --junit link`);
  expect(status).toBe(0);
  expect(read(target)).toMatch(/^<\?xml/);
  expect(stat('link').isSymbolicLink()).toBe(setUp.includes('-s'));
});

test('a private file stays private', () => {
  const { stat } = shell('touch file; chmod 600 file; ackspec replay in --junit file');
  expect(stat('file').mode & 0o777).toBe(0o600);
});

test('a pipe is written to, and stays a pipe', () => {
  const { read, stat } = shell(
    'mkfifo pipe; ln -s pipe link; timeout 60 cat pipe > got & ackspec replay in --junit link; wait',
  );
  expect(read('got')).toMatch(/^<\?xml/);
  expect([stat('pipe').isFIFO(), stat('link').isSymbolicLink()]).toEqual([true, true]);
});

test('a link to the file that takes standard output, as /dev/stdout can be, loses none of it', () => {
  const { read } = shell('echo old > log; ln -s log link; ackspec replay in --junit link >> log');
  expect(read('log')).toMatch(/^old\n.*\nok: .*<\?xml.*<\/testsuites>\n$/s);
});
