import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { profileStandard } from '../../properties/conformance/capture/profile-standard.js';
import { list } from '../../properties/search/list.js';
import { ackspec, scratchFolder } from '../support/cli.js';

const FALSE_UNDO =
  'ackspec scenario 1\nprofile f-rto\nwrite 5000\nlose segment 1\ndelay segment 2-4 by 1.1s\n';

test('list --json has the fields that scripts rely on', () => {
  const { machines, profiles } = JSON.parse(ackspec(['list', '--json']).stdout);
  expect(machines).toContainEqual(
    expect.objectContaining({ id: 'reno', role: 'recovery', states: 2, transitions: 6 }),
  );
  expect(profiles.map(({ id }) => id)).toEqual(expect.arrayContaining(machines.map(({ id }) => id)));
});

test('a seed gives the same report on one worker and on two', () => {
  const run = (workers) =>
    ackspec(['check', 'rto', 'reno', '--runs', '4600', '--seed', '7', '--json', '--workers', workers]).stdout;
  const report = run('1');
  expect(JSON.parse(report)).toMatchObject({ ok: true, seed: 7, scenarios: 9200 });
  expect(run('2')).toBe(report);
});

test('a failure prints its clause, and a command that replays it', () => {
  const junit = join(scratchFolder(), 'reports/junit.xml');
  const { stdout, status } = ackspec([
    'check',
    'reno',
    '--network',
    'loss',
    '--runs',
    '500',
    '--seed',
    '1',
    '--junit',
    junit,
  ]);
  expect(status).toBe(0);
  const [, scenario] = /ackspec replay - <<'END'\n(.*?)END/s.exec(stdout);
  expect(ackspec(['replay', '-'], scenario).stdout).toMatch(
    /!! one-reduction-per-flight: .*\n!! rfc6582\/3\.2\/2 \(must\)/,
  );
  expect(readFileSync(junit, 'utf8')).toContain(
    '<testcase classname="reno" name="one-reduction-per-flight (loss: same-flight)">',
  );
});

test.each([
  [['check', 'f-rot'], '', 'unknown profile "f-rot"; did you mean "f-rto"?'],
  [['check', 'reno+newreno'], '', 'clashes with'],
  [['check', '--network', 'los'], '', '--network: unknown network class "los"'],
  [['check', '--runs', '0'], '', '--runs: "0" is not a whole number'],
  [['check', '--fast'], '', "unknown option '--fast'"],
  [['replay', 'nowhere.scenario'], '', 'cannot read nowhere.scenario: no such file'],
  [['replay', '-'], `${FALSE_UNDO}lose packet 2`, 'standard input: line 6: unknown kind of packet'],
])('%j gets one line and exit status 2', (args, input, message) => {
  const { status, stdout, stderr } = ackspec(args, input);
  expect({ status, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 2,
    stdout: '',
    lines: [expect.stringContaining(message)],
  });
});

test('a report never replaces its input', () => {
  const file = join(scratchFolder(), 'undo.scenario');
  writeFileSync(file, FALSE_UNDO);
  expect(ackspec(['replay', file, '--junit', file]).status).toBe(2);
  expect(readFileSync(file, 'utf8')).toBe(FALSE_UNDO);
});

test('rows for the limits of one property differ', () => {
  const { stdout } = ackspec(
    'check f-rto --network loss,reorder,spike --runs 300 --workers 1 --seed 1'.split(' '),
  );
  const rows = stdout.match(/^f-rto +no-masked-loss .*/gm);
  expect(rows.length).toBeGreaterThan(1);
  expect(new Set(rows).size).toBe(rows.length);
});

test('replay warns of each rule that never strikes, and of no other', () => {
  const idle = [
    'lose segment 50',
    'lose ack 40',
    'peer-data segment 9 times 1',
    'forge-echo ack 1 from next',
  ];
  const { status, stdout } = ackspec(
    ['replay', '-'],
    [FALSE_UNDO, 'peer-data segment 5 times 1', ...idle].join('\n'),
  );
  expect([status, stdout.match(/(?<=^warning: ").*(?=" never struck)/gm)]).toEqual([0, idle]);
});

test.each(['linux', 'sctp'])('list has every property that validate reports for %s', (profile) => {
  const listed = list().properties.map(({ id }) => id);
  expect(listed).toEqual(expect.arrayContaining(profileStandard(profile).properties.map(({ id }) => id)));
});

test('--network any, as reports print it, is the same as no --network', () => {
  const run = (...flags) =>
    ackspec(['check', 'rto', '--runs', '20', '--seed', '1', '--json', ...flags]).stdout;
  expect(JSON.parse(run('--network', 'any'))).toEqual(JSON.parse(run()));
});
