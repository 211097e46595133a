import { expect, test } from 'vitest';
import { checkText } from '../../cli/report/check.js';
import { list } from '../../properties/search/list.js';

const { profiles, properties } = list();
const COVERAGE = { states: 2, statesReached: 2, transitions: 6, transitionsReached: 5 };
const HOLDS = { network: 'any', level: 'must', exercised: 9, verdict: 'holds' };
const failure = (profile, verdict) => ({
  ...HOLDS,
  profile,
  verdict,
  property: 'no-false-undo',
  network: 'loss,reorder',
  kind: 'genuine-loss',
  clause: 'rfc5681/4.3/first-loss',
  message: 'It was really lost.',
  counterexample: `ackspec scenario 1\nprofile ${profile}\nwrite 5000\nlose segment 1\n`,
});

function reportOf(ids, further = []) {
  const results = ids.flatMap((profile) => [
    ...properties.map(({ id }) => ({ ...HOLDS, profile, property: id })),
    failure(profile, 'limit'),
  ]);
  const coverage = ids.map((machine) => ({ ...COVERAGE, machine, unreached: ['idle: timeout'] }));
  const ok = further.length === 0;
  return { ok, seed: 1, scenarios: 1, events: 1, results: [...results, ...further], coverage };
}

const ALL = profiles.map(({ id }) => id);

test('a check of every profile fits 30 lines, and says how to see the rest', () => {
  const text = checkText(reportOf(ALL));
  expect(text.split('\n').length).toBeLessThanOrEqual(30);
  expect(text).toMatch(new RegExp(`^no-false-undo +${ALL.length} +${ALL.length} +0$`, 'm'));
  expect(text).toContain('--verbose');
});

test('so does one in which many profiles fail alike, with a scenario to replay', () => {
  const violations = ALL.map((id) => failure(id, 'violated'));
  const text = checkText(reportOf(ALL, violations));
  expect(text.split('\n').length).toBeLessThanOrEqual(30);
  expect(text).toContain(`<<'END'\n${violations[0].counterexample}END\nLikewise in ${ALL[1]}, `);
  expect(checkText(reportOf(ALL, violations), { verbose: true }).match(/^VIOLATED/gm)).toHaveLength(
    ALL.length,
  );
});

test('a guarantee that fails the check by staying unexercised is named', () => {
  const idle = { ...HOLDS, profile: 'rack', property: 'rack-timing', verdict: 'unexercised' };
  expect(checkText(reportOf(ALL, [idle]))).toContain('UNEXERCISED  rack: rack-timing');
});

test("a limit's scenario is shown to whoever names its faults, or asks for all", () => {
  const report = reportOf(['f-rto']);
  expect(checkText(report)).toMatch(/^f-rto +no-false-undo +holds +9 +loss,reorder$/m);
  expect(checkText(report)).not.toMatch(/ackspec replay|not reached:/);
  expect(checkText(report, { network: ['loss', 'reorder'] })).toContain('ackspec replay');
  expect(checkText(report, { verbose: true })).toMatch(/ackspec replay.*not reached: f-rto, idle: timeout/s);
});

test('a broken should is told from a broken must in the last line', () => {
  const broken = ['must', 'should'].map((level) => ({ ...failure('f-rto', 'violated'), level }));
  expect(checkText(reportOf(['f-rto'], broken))).toContain('1 violated, 1 violated (should);');
});
