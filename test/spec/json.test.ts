import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../spec/errors.js';
import { parseJson } from '../../spec/json.js';

test.each([
  ['{\n"a": 1,\n}', '3, column 1', 'property name expected at "}"'],
  ['{\r\n"a": 1\r\n"b": 2}', '3, column 1', 'comma expected at "\\"b\\""'],
  ['{\r"a" 1}', '2, column 5', 'colon expected at "1"'],
  ['\uFEFF{"a": }', '1, column 7', 'value expected at "}"'],
  ['{}\n{}', '2, column 1', 'end of file expected at "{"'],
  ['{\n"a": [1]\n', '3, column 1', 'close brace expected at the end'],
  ['{"a": 80ms}', '1, column 9', 'invalid symbol at "ms"'],
  ['{“a”: 1}', '1, column 2', 'invalid symbol at "“a”"'],
  ['{\n// why\n}', '2, column 1', 'invalid comment token at "// why"'],
  ['x'.repeat(99), '1, column 1', `invalid symbol at "${'x'.repeat(30)}"`],
])('%j is refused at line %s', (text, place, cause) => {
  expect(() => parseJson(text)).toThrow(new InputError(`line ${place}: not JSON: ${cause}`));
});

test('brackets without end are bad input, and no crash', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow(
    new InputError('not JSON: its brackets nest too deeply'),
  );
});

test('any typing mistake gets one line with a place', () => {
  const mistake = fc.oneof(
    fc.constantFrom('', ...'{}[]:,"\\/-+.e0 \t\n\r\v\f\0\u00A0\u2028\uFEFF'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.property(fc.json(), fc.nat(), fc.nat(2), mistake, (json, place, cut, typed) => {
    const at = place % json.length;
    try {
      parseJson(json.slice(0, at) + typed + json.slice(at + cut));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^(the file is empty|line \d+, column \d+: not JSON: .+)$/s);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
