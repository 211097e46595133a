import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { replay } from '../../../properties/search/replay.js';

// Rare runs of our own profiles that are easy to misread. Each line is a profile and its scenario.
const RUNS = readFileSync(new URL('lawful.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n');

test.each(RUNS)('nothing is violated in %s', (lines) => {
  const { results } = replay(`ackspec scenario 1\nprofile ${lines.replaceAll('; ', '\n')}`);
  expect(results.filter(({ verdict }) => verdict === 'violated')).toEqual([]);
});
