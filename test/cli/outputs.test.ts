import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guardOutputs } from '../../cli/files.js';
import { studyPlot } from '../../cli/plot/study.js';
import { junitOf } from '../../cli/report/junit.js';
import { replayHtml, replayPcap } from '../../cli/report/replay-files.js';
import { validateHtml } from '../../cli/report/validation-page.js';
import { captureOf, ONE_LOSS } from '../support/captures/dialogue.js';
import { scratchFolder } from '../support/cli.js';
import { SCENARIO, shell } from '../support/shell.js';

test.each([
  ['ackspec replay in --pcap - --junit -', 'cannot write -: standard output holds the report'],
  ['ackspec replay in --junit ""', 'the name of an output file is empty'],
  ['ackspec replay in --junit new/', 'cannot write new/: it is a folder'],
  ['ackspec replay in --junit in/new', 'cannot write in/new: part of the path is no folder'],
  ['ackspec replay - --junit in < in', 'in is an input'],
  ['ln -s in link; ackspec replay in --junit link', 'link is an input'],
  ['ln -s . link; ackspec replay in --junit link/new --pcap new', 'new is an input or another output'],
  ['ln -s link link; ackspec replay link', 'cannot read link: its links form a loop'],
  ['ln -s link link; ackspec validate link', 'cannot read link: its links form a loop'],
  ['ln -s link link; ackspec replay in --junit link', 'cannot write link: its links form a loop'],
  ["printf 'a\\0c\\0' | ackspec replay -", 'this is not text in UTF-8'],
])('%s is refused, and writes nothing', (line, cause) => {
  const { status, stdout, stderr, names, read } = shell(line);
  expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']]);
  expect(names.filter((name) => name !== 'link')).toEqual(['in']);
  expect(read('in')).toBe(readFileSync(SCENARIO, 'utf8'));
});

test('a link is written through', () => {
  const { status, read, stat } = shell(
    'echo "<testsuites/>" > file; ln -s file link; ackspec replay in --junit link',
  );
  expect(status).toBe(0);
  expect(read('file')).toMatch(/^<\?xml/);
  expect(stat('link').isSymbolicLink()).toBe(true);
});

test.each([
  ['cp old b; ackspec validate --html old b', 'which is no HTML page'],
  ['cp old b; ackspec validate --junit old b', 'which is no JUnit report'],
  ['ln -s old link; ackspec replay in --html link', '--html would replace link'],
  ['ln old link; ackspec simulate --plot link', 'which is no SVG picture'],
  ['ackspec check reno --junit old', '--junit would replace old'],
  ['ackspec merge in --junit old', '--junit would replace old'],
  ['ackspec test --exec true --junit old', '--junit would replace old'],
  ['ackspec replay in --pcap old', 'which is no capture that ackspec wrote'],
])('%s keeps the capture', (line, cause) => {
  const capture = Buffer.from(captureOf(ONE_LOSS));
  const { status, stdout, stderr, read } = shell(line, { old: capture });
  expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']]);
  expect(read('old')).toBe(capture.toString());
});

test('each output replaces its own kind, and no other', async () => {
  const scenario = readFileSync(SCENARIO, 'utf8');
  const files = [
    ['junit', junitOf([], true)],
    ['html', await replayHtml(scenario)],
    ['html', (await validateHtml(replayPcap(scenario))).html],
    ['pcap', replayPcap(scenario)],
    ['pcap', replayPcap('ackspec scenario 1\nprofile sctp\nwrite 5000\n')],
    ['plot', await studyPlot({ flows: [{ profile: 'reno' }], duration: '1s' })],
    ['none', '<?xml version="1.0"?>\n<project><testsuites/></project>'],
    ['none', scenario],
  ];
  const path = join(scratchFolder(), 'old');
  for (const [kind, content] of files) {
    writeFileSync(path, content);
    for (const flag of ['junit', 'html', 'pcap', 'plot']) {
      const guard = expect(() => guardOutputs([], { [flag]: path }), `--${flag} over ${kind}`);
      (flag === kind || (flag === 'plot' && kind === 'html') ? guard.not : guard).toThrow();
    }
  }
});

test.each(['true', 'ln old link'])('after %s, a write that fails leaves the old file', (setUp) => {
  const { status, stderr, read, names } = shell(`${setUp}; ulimit -f 1; ackspec replay in --html old`, {
    old: '<html>old',
  });
  expect([status, stderr]).toEqual([2, 'ackspec: cannot write old: file too large\n']);
  expect([read('old'), names.filter((name) => name !== 'link')]).toEqual(['<html>old', ['in', 'old']]);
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
