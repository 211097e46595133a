import { expect, test } from 'vitest';
import { PAPERS, selectClaims } from '../../../properties/performance/claims/catalogue.js';
import { measureClaim } from '../../../properties/performance/claims/measurement.js';
import { alone } from '../../../properties/performance/claims/trials.js';
import { judgeClaim, verdictOf } from '../../../properties/performance/claims/verdict.js';
import { interval } from '../../../properties/performance/statistics.js';
import { jainIndex } from '../../../spec/experiment/outcome.js';
import { planOf } from '../../../spec/experiment/plan.js';

const figure = { kind: 'figure', published: 100 };
const ratio = { kind: 'ratio', published: 3 };

test.each([
  [figure, 85, undefined, 'reproduced'],
  [figure, 115, undefined, 'reproduced'],
  [figure, 84, undefined, 'not-reproduced'],
  [figure, 84, 50, 'partly'],
  [figure, 49, 50, 'not-reproduced'],
  [{ ...figure, bound: 'at-least' }, 500, undefined, 'reproduced'],
  [{ ...figure, bound: 'at-most' }, 500, undefined, 'not-reproduced'],
  [{ ...figure, bound: 'at-least' }, Number.POSITIVE_INFINITY, undefined, 'not-reproduced'],
  [ratio, 2, 1, 'reproduced'],
  [ratio, 4.5, 1, 'reproduced'],
  [ratio, 4.6, 1, 'partly'],
  [ratio, 1.1, 1, 'partly'],
  [ratio, 1, 1, 'not-reproduced'],
  [ratio, Number.NaN, 1, 'not-reproduced'],
])('%j, measured as %d beside %s, is %s', (claim, measured, neutral, verdict) => {
  expect(verdictOf(claim, measured, neutral)).toBe(verdict);
});

test('a ratio is that of the means over five seeds', () => {
  const claim = { ...ratio, subject: { run: (seed) => 2 * seed }, baseline: { run: () => 3 } };
  // 2, 4, 6, 8 and 10 have a deviation of the root of 10, and t is 2.776.
  const half = expect.closeTo((2.776 * Math.sqrt(10 / 5)) / 3);
  expect(measureClaim(claim)).toEqual({ measured: 2, interval: half, baseline: 3, seeds: 5 });
});

test('an experiment with loss differs from seed to seed', () => {
  const subject = alone('newreno', { loss: '3%', duration: '5s' });
  expect(measureClaim({ ...figure, subject }).interval).toBeGreaterThan(0);
});

test('a ratio within the factor says so where the effect is not seen', () => {
  const claim = { kind: 'ratio', published: 1.2, assumed: [] };
  const result = judgeClaim({ citation: '' }, claim, { measured: 0.9, interval: 0, seeds: 5 });
  expect(result).toMatchObject({ verdict: 'reproduced', note: expect.stringContaining('not seen') });
});

test("intervals and Jain's index, worked by hand", () => {
  expect(interval([1, 3])).toBeCloseTo(12.706);
  // Ten each of 0 and 2: the mean's deviation is the root of 1/19, and t is 2.093.
  expect(interval(Array.from({ length: 20 }, (_, at) => 2 * (at % 2)))).toBeCloseTo(2.093 / Math.sqrt(19), 3);
  expect(
    [
      [5, 5],
      [1, 0, 0, 0],
      [1, 3],
    ].map(jainIndex),
  ).toEqual([1, 0.25, 0.8]);
});

test('every claim has an id of its own under its paper, and experiments that can be read', () => {
  const all = selectClaims([]);
  expect(new Set(all.map(({ claim }) => claim.id)).size).toBe(all.length);
  expect(new Set(PAPERS.map(({ id }) => id)).size).toBe(PAPERS.length);
  for (const { paper, claim } of all) {
    expect(claim.id).toMatch(new RegExp(`^${paper.id}/[^A-Z\\s]+$`));
    for (const trial of [claim.subject, claim.baseline])
      if (trial?.experiment) expect(() => planOf(trial.experiment), claim.id).not.toThrow();
  }
});
