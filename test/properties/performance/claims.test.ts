import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PAPERS, selectClaims } from '../../../properties/performance/claims/catalogue.js';
import { measureClaim } from '../../../properties/performance/claims/measurement.js';
import { alone } from '../../../properties/performance/claims/trials.js';
import { judgeClaim, judgePapers } from '../../../properties/performance/claims/verdict.js';
import { interval } from '../../../properties/performance/statistics.js';
import { jainIndex } from '../../../spec/experiment/outcome.js';
import { planOf } from '../../../spec/experiment/plan.js';

const figure = { kind: 'figure', published: 100 };
const ratio = { kind: 'ratio', published: 3 };

const judge = (claim, measured, interval = 0, baseline = 0) =>
  judgeClaim({ citation: '' }, claim, { measured, interval, baseline, seeds: 5 });

test.each([
  [1.3, 0.9, 0, 'not-reproduced'],
  [1.3, 1, 0, 'not-reproduced'],
  [1.3, 1.14, 0, 'partly'],
  [1.3, 1.16, 0, 'reproduced'],
  [1.3, 1.94, 0, 'reproduced'],
  [1.3, 1.96, 0, 'partly'],
  [1.3, 1.3, 0.31, 'not-reproduced'],
  [3, 2, 0, 'reproduced'],
  [3, 4.5, 0, 'reproduced'],
  [10, 6, 0, 'partly'],
  [0.95, 1.32, 0, 'not-reproduced'],
  [0.8, 0.91, 0, 'partly'],
  [0.8, 0.89, 0, 'reproduced'],
  [0.8, 0.53, 0, 'partly'],
])('a published %dx, measured as %d ± %d, is %s', (published, measured, interval, verdict) => {
  expect(judge({ ...ratio, published }, measured, interval)).toMatchObject({ judged: true, verdict });
});

test.each([
  [undefined, 85, 0, 50, 'reproduced'],
  [undefined, 115, 0, 50, 'reproduced'],
  [undefined, 84, 0, 50, 'partly'],
  [undefined, 116, 0, 50, 'partly'],
  [undefined, 49, 0, 50, 'not-reproduced'],
  // Within 15%, but a quarter of the way from the baseline.
  [undefined, 85, 0, 80, 'partly'],
  // The subject misses what the baseline meets.
  [undefined, 60, 0, 99, 'not-reproduced'],
  ['at-least', 500, 0, 50, 'reproduced'],
  ['at-least', 99, 1, 50, 'reproduced'],
  ['at-least', 99, 0.9, 50, 'partly'],
  ['at-most', 101, 1, 200, 'reproduced'],
  ['at-most', 100.1, 0, 200, 'partly'],
  ['at-most', 500, 0, 200, 'not-reproduced'],
  ['more-than', 102, 1, 50, 'reproduced'],
  ['more-than', 101, 1, 50, 'partly'],
])(
  'a figure of 100, bound %s, measured as %d ± %d beside %d, is %s',
  (bound, measured, interval, baseline, verdict) => {
    expect(judge({ ...figure, bound }, measured, interval, baseline)).toMatchObject({
      judged: true,
      verdict,
    });
  },
);

test.each([
  [1.14, 'reproduced'],
  [1.49, 'not-reproduced'],
  [0.8, 'not-reproduced'],
])('two things said to be alike, measured as %dx, are %s', (measured, verdict) => {
  expect(judge({ kind: 'match', published: 1 }, measured, 0, 0.5).verdict).toBe(verdict);
});

test.each([
  ['a cell that a constant passes', { ...figure, published: 0.892 }, 0.892, 0, 0.82],
  ['a match that needs no proxy', { kind: 'match', published: 1 }, 1, 0, 0.97],
  ['a ratio of 1', { ...ratio, published: 1 }, 1, 0, 7],
  ['"no worse than the baseline"', { ...ratio, published: 1, bound: 'at-least' }, 2, 0, 7],
  ['a bound that the baseline meets', { ...figure, bound: 'at-least' }, 120, 0, 101],
  ['a bound that any figure meets within so wide an interval', { ...figure, bound: 'at-least' }, 90, 60, 50],
  ['a run without a figure', ratio, Number.NaN, 0, 7],
  ['an endless gain', { ...ratio, bound: 'at-least' }, Number.POSITIVE_INFINITY, 0, 0],
  ['a baseline without a figure', figure, 100, 0, Number.NaN],
])('%s shows nothing', (_, claim, measured, interval, baseline) => {
  const note = expect.stringContaining('shows nothing');
  expect(judge(claim, measured, interval, baseline)).toMatchObject({
    judged: false,
    verdict: 'not-reproduced',
    note,
  });
});

test.each([
  [['reproduced', 'reproduced', 'not-reproduced'], ['reproduced']],
  [['reproduced', 'partly', 'reproduced'], ['partly']],
  [['not-reproduced', 'partly', 'reproduced'], ['not-reproduced']],
  [['reproduced'], []],
])('a paper whose headline is the first two of %j gets %j', (verdicts, expected) => {
  const paper = { id: 'p', headline: { claims: ['0', '1'] } };
  const results = verdicts.map((verdict, at) => ({ id: `p/${at}`, verdict }));
  expect(judgePapers([paper], results).map(({ verdict }) => verdict)).toEqual(expected);
});

describe.each(PAPERS)('what is kept of $id', (paper) => {
  const kept = JSON.parse(
    readFileSync(new URL(`../../../docs/claims/${paper.id}.json`, import.meta.url), 'utf8'),
  ).claims;
  const results = paper.claims.map((claim) => judgeClaim(paper, claim, kept[claim.id]));

  test('gives the paper a verdict, and each miss a cause', () => {
    expect(judgePapers([paper], results)).toHaveLength(1);
    const unexplained = results.filter(
      ({ judged, verdict, note, variant }) => !variant && (!judged || (verdict !== 'reproduced' && !note)),
    );
    expect(unexplained).toEqual([]);
  });

  test('has an experiment beside each claim of its headline that misses', () => {
    const misses = results.filter(
      ({ id, verdict }) => verdict !== 'reproduced' && paper.headline.claims.includes(id.split('/')[1]),
    );
    expect(misses.filter(({ id }) => !results.some(({ variant }) => variant?.of === id))).toEqual([]);
  });

  test('is lost when the baseline stands in for the subject', () => {
    for (const [at, claim] of paper.claims.entries()) {
      const plain = { ...kept[claim.id], measured: results[at].baseline };
      expect(judgeClaim(paper, claim, plain).verdict, claim.id).toBe('not-reproduced');
    }
  });
});

test('a match measures the subject and the baseline over the reference', () => {
  const [subject, baseline, reference] = [3, 1, 4].map((value) => ({ run: () => value }));
  const measurement = measureClaim({ kind: 'match', subject, baseline, reference });
  expect(measurement).toEqual({ measured: 0.75, interval: 0, baseline: 0.25, seeds: 5 });
});

test('a ratio is that of the means over five seeds', () => {
  const claim = { ...ratio, subject: { run: (seed) => 2 * seed }, baseline: { run: () => 3 } };
  // 2, 4, 6, 8 and 10 have a deviation of the root of 10, and t is 2.776.
  const half = expect.closeTo((2.776 * Math.sqrt(10 / 5)) / 3);
  expect(measureClaim(claim)).toEqual({ measured: 2, interval: half, baseline: 3, seeds: 5 });
});

test('an experiment with loss differs from seed to seed', () => {
  const subject = alone('newreno', { loss: '3%', duration: '5s' });
  expect(measureClaim({ ...figure, subject, baseline: subject }).interval).toBeGreaterThan(0);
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
    expect(claim.subject, claim.id).not.toEqual(claim.baseline);
    for (const { names } of paper.leftOut ?? []) expect(claim.id.split('/')[1]).not.toMatch(names);
    for (const trial of [claim.subject, claim.baseline, claim.reference])
      if (trial?.experiment) expect(() => planOf(trial.experiment), claim.id).not.toThrow();
  }
});
