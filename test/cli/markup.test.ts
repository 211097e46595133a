import { expect, test } from 'vitest';
import { studyPlot } from '../../cli/plot/study.js';
import { junitOf } from '../../cli/report/junit.js';
import { validateHtml } from '../../cli/report/validation-page.js';

const NAME = 'odd\0\x01\x1b\ud800 \udc00\ufffe\uffff<&"]]>🙂';
/** All but the production Char of XML 1.0. */
const ILLEGAL = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const RESULT = { profile: 'p', property: 'q', network: 'any', level: 'must', exercised: 1, verdict: 'holds' };

const open = { type: 'open', version: 1, timeUs: 0, seq: 0, mss: 1, window: 9, sender: NAME };
const send = { type: 'send', timeUs: 0, seq: 0, length: 1 };

test.each([
  ['JUnit', () => junitOf([{ ...RESULT, profile: NAME, verdict: 'violated', message: NAME }], false)],
  ['a plot', () => studyPlot({ name: NAME, flows: [{ profile: 'reno' }], duration: '1s' })],
  [
    'a page',
    async () =>
      (await validateHtml(Buffer.from([open, send].map((each) => JSON.stringify(each)).join('\n')))).html,
  ],
])('a name leaves %s well-formed', async (_, write) => {
  const markup = await write();
  expect(markup).toMatch(/odd.*🙂/);
  expect(markup).not.toMatch(ILLEGAL);
  expect(markup).not.toContain('<&');
});

test("JUnit has the attributes that Jenkins's schema demands, and none that it forbids", () => {
  const xml = junitOf([RESULT], true);
  expect(xml).toContain('<testsuites name="ackspec" tests="1" failures="0" errors="0">');
  expect(xml).toContain('<testsuite name="p" tests="1" failures="0" errors="0" skipped="0">');
});

test.each([[[]], [[RESULT]], [[{ ...RESULT, verdict: 'inconclusive' }]]])(
  'JUnit fails with the run, though no result does (%#)',
  (results) => {
    expect(junitOf(results, false, false, 'why').match(/<failure[^>]*>/g)).toEqual([
      '<failure type="inconclusive" message="why">',
    ]);
    expect(junitOf(results, true)).not.toContain('<failure');
  },
);
