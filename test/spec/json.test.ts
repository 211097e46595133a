import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../spec/errors.js';
import { parseJson } from '../../spec/json.js';

test.each([
  ['{\n"a": 1,\n}', '2, column 7', 'remove this comma'],
  ['{"a": [1, 2, ]}', '1, column 12', 'remove this comma'],
  ['{"a": 1,, "b": 2}', '1, column 8', 'remove this comma'],
  ['{\r\n"a": 1\r\n"b": 2}', '3, column 1', 'expected a comma, but found "b"'],
  ['{\r"a" 1}', '2, column 5', 'expected a colon, but found 1'],
  ['\uFEFF{"a": }', '1, column 7', 'expected a value, but found }'],
  ['{1: 2}', '1, column 2', 'expected a name in double quotes, but found 1'],
  ['{"a": [1}', '1, column 9', 'this } does not match the open bracket'],
  ['{}\n{}', '2, column 1', 'expected the end of the file, but found {'],
  ['{\n"a": [1]\n\n', '2, column 9', 'the file ends with a bracket still open'],
  ['{\n"a": reno}', '2, column 6', 'unexpected reno; put text in double quotes'],
  ['{"a": 80ms}', '1, column 9', 'unexpected ms; put a number and its unit in double quotes'],
  ["{'a': 1}", '1, column 2', "unexpected 'a'; use straight double quotes"],
  ['{“a”: 1}', '1, column 2', 'unexpected “a”; use straight double quotes'],
  ['{"a": True}', '1, column 7', 'unexpected True; write true'],
  ['{"a": .5}', '1, column 7', 'unexpected .5; a number starts with a digit or a minus'],
  ['{"a": NaN}', '1, column 7', 'unexpected NaN; a number must be finite'],
  ['```json\n{}\n```', '1, column 1', 'unexpected ```json; delete this line of Markdown'],
  ['{"a": 05}', '1, column 7', 'a number has no leading zero'],
  ['{"a": 5.}', '1, column 7', 'this number lacks a digit at its end'],
  ['{"a" = 1}', '1, column 6', 'unexpected =; use a colon'],
  ['{"a": 1; "b": 2}', '1, column 8', 'unexpected ;; use a comma'],
  ['{\u00A0"a": 1}', '1, column 2', 'unexpected <U+00A0>; delete it'],
  ['{\n// why\n}', '2, column 1', 'comments are not allowed'],
  ['{\n# why\n}', '2, column 1', 'unexpected #; comments are not allowed'],
  ['{"a": "b,\n"c": 1}', '1, column 7', 'this string has no closing quote on its line'],
  ['{"a": "C:\\data"}', '1, column 7', 'bad escape in this string; write a backslash as \\\\'],
  ['{"a": "b\tc"}', '1, column 7', 'this string holds a tab or another control character'],
  ['x'.repeat(99), '1, column 1', `unexpected ${'x'.repeat(30)}...; put text in double quotes`],
])('%j is refused at line %s', (text, place, cause) => {
  expect(() => parseJson(text)).toThrow(new InputError(`line ${place}: not JSON: ${cause}`));
});

test('brackets without end are bad input, and no crash', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow(
    new InputError('not JSON: its brackets nest too deeply'),
  );
});

test('any slip gets one line with a place', () => {
  const slip = fc.oneof(
    fc.constantFrom('', ...'{}[]:,"\\/-+.e0 \t\n\r\v\f\0\u00A0\u2028\uFEFF'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.property(fc.json(), fc.nat(), fc.nat(2), slip, (json, place, cut, typed) => {
    const at = place % json.length;
    try {
      parseJson(json.slice(0, at) + typed + json.slice(at + cut));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^(the file is empty|line \d+, column \d+: not JSON: .+)$/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
