import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { shell } from '../support/shell.js';

const oneLine = (cause) => [2, [expect.stringMatching(cause), '']];
const endOf = ({ status, stderr }) => [status, stderr.split('\n')];
const loading = (line, code) =>
  shell(line, {
    'mine.mjs': `import { isMainThread } from 'node:worker_threads';\n${code};\nexport const profiles = { mine: 'reno' };`,
  });

test.skipIf(!existsSync('/dev/full')).each([
  ['ackspec list > /dev/full', 'cannot write standard output: no space left on device'],
  ['ackspec --help > /dev/full', 'cannot write standard output: no space left on device'],
  ['ackspec replay in --junit /dev/full', 'cannot write /dev/full: no space left on device'],
  ['ulimit -f 1; ackspec list > out', 'cannot write standard output: file too large'],
])('%s has no verdict', (line, cause) => {
  expect(endOf(shell(line))).toEqual(oneLine(cause));
});

test('a pipe that nobody reads has no verdict', () => {
  const closed = 'mkfifo pipe; exec 3<>pipe 4>pipe 3<&-';
  expect(endOf(shell(`${closed}; ackspec list >&4`))).toEqual(oneLine('standard output: broken pipe'));
  expect(shell(`${closed}; ackspec nonsense 2>&4`).status).toBe(2);
});

test.each([
  ['process.exit(0)', /called process.exit\(0\)/],
  ['setTimeout(() => process.exit(0), 50)', /called process.exit\(0\)/],
  ['await new Promise(() => {})', /never settles/],
  ['setTimeout(() => { throw new RangeError("la\\nte") }, 50)', /RangeError: la te \(.*mine.mjs:2\)$/],
  ['Promise.reject(null)', /stopped by an exception: null/],
])('a module with %s has no verdict', (code, cause) => {
  expect(endOf(loading('ackspec diagram reno --format dot --load mine.mjs', code))).toEqual(oneLine(cause));
});

test.each([
  ['process.exit(0)', /called process.exit\(0\) in a worker thread/],
  ['Promise.reject(new Error("late"))', /Error: late \(.*mine.mjs:2\)$/],
])('nor has one with %s in a worker thread', (code, cause) => {
  const line = 'ackspec check reno --runs 50000 --seed 1 --workers 2 --load mine.mjs';
  expect(endOf(loading(line, `if (!isMainThread) ${code}`))).toEqual(oneLine(cause));
});

test('a timer that is left running neither holds the command, nor cuts its output for a slow reader', () => {
  const { stdout, stderr } = loading(
    '(ackspec diagram reno --format json --load mine.mjs; echo $? >&2) | (sleep 2; tail -c +500001)',
    'setInterval(() => {}, 10); process.stdout.write(" ".repeat(500_000))',
  );
  expect([stderr, JSON.parse(stdout).id]).toEqual(['0\n', 'reno']);
});

test.each([
  ['validate in --profile reno --profile=newreno', '--profile'],
  ['check --network loss --network loss,spike', '--network'],
  ['check --workers 1 --workers 2', '--workers'],
  ['diagram reno --format dot --format json', '--format'],
])('%s would drop a value', (line, flag) => {
  expect(endOf(shell(`ackspec ${line}`))).toEqual(oneLine(`${flag} is given twice`));
});

test('a repeatable flag keeps every value', () => {
  const { stdout } = shell(
    'ackspec simulate --flow reno --flow reno --duration 1s --workers 1 --json --json',
  );
  expect(JSON.parse(stdout).flows).toHaveLength(2);
});
