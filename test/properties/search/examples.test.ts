import { expect, test } from 'vitest';
import { mismatchesOf, workedExamples } from '../../../properties/search/mutants/example.js';
import { subjectOf } from '../../../properties/search/trial.js';

const EXAMPLES = workedExamples();

test.each(EXAMPLES.map((example) => [example.id, example]))('%s', (_, example) => {
  const subject = subjectOf(example.scenario.profile);
  expect(subject.profile.parts.map(({ machine }) => machine.id)).toContain(example.machine);
  expect(example.facts).not.toEqual([]);
  expect(mismatchesOf(subject, example)).toEqual([]);
});

test('no two examples have one name', () => {
  expect(new Set(EXAMPLES.map(({ id }) => id)).size).toBe(EXAMPLES.length);
});

test.each([
  ['ack 7: cwnd 7001', 'ack 7: cwnd should be 7001, but is 7000'],
  ['ack 7: cwnd 7001..8000', 'ack 7: cwnd should be 7001..8000, but is 7000'],
  ['ack 6-7: sends 5 | -', 'ack 6-7: sends should be 5 | -, but is - | 5'],
  ['all: resends -', 'all: resends should be -, but is 5 17'],
  ['timer 1: sends -', 'there is no timer 1'],
])('the false fact "%s" is told', (fact, line) => {
  const example = EXAMPLES.find(({ id }) => id === 'reno/one-loss');
  expect(mismatchesOf(subjectOf('reno'), { ...example, facts: [fact] })).toEqual([line]);
});
