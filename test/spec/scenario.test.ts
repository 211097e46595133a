import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adversary } from '../../properties/search/adversary.js';
import { formatScenario } from '../../spec/scenario/format.js';
import { parseScenario } from '../../spec/scenario/parse.js';
import { decodeText } from '../../spec/text.js';

const CLEAN = 'ackspec scenario 1\nprofile f-rto\nwrite 5000\nlose segment 1\ndelay segment 2-4 by 1.1s\n';

test('whatever the adversary draws reads back from its text', () => {
  const scenarios = adversary({
    profile: 'eifel',
    needs: [],
    network: null,
    minRtoUs: 1e6,
    provokedBy: ['echo-congestion'],
  });
  const property = fc.property(scenarios, (scenario) => {
    expect(parseScenario(formatScenario(scenario))).toEqual(scenario);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['a BOM and CRLF', Buffer.from(`\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  [
    'stray spaces and blank lines',
    Buffer.from(`\n${CLEAN.replaceAll(' ', ' \t ').replaceAll('\n', ' \n\n ')}`),
  ],
  ['capitals', Buffer.from(CLEAN.toUpperCase().replace('F-RTO', 'f-rto'))],
])('a file with %s reads like a clean one', (_, bytes) => {
  expect(formatScenario(parseScenario(decodeText(bytes)))).toBe(CLEAN);
});

test.each([
  ['write 1000', 'line 1: a scenario starts with "ackspec scenario 1"'],
  ['ackspec scenario 2', 'reads scenario version 1, not 2'],
  [`${CLEAN}drop segment 1`, 'unknown keyword "drop"; did you mean "lose"?'],
  [`${CLEAN}zap segment 1`, 'unknown keyword "zap"; choose from lose, '],
  [`${CLEAN}loose segment 2`, 'line 6: unknown keyword "loose"; did you mean "lose"?'],
  [`${CLEAN}delay segment 2 by 100`, 'line 6: "100" is not a time with a unit'],
  [`${CLEAN}renege ack 2`, 'line 6: "renege" does not apply to "ack"'],
  [`${CLEAN}profile reno`, 'line 6: "profile" is given twice'],
  ['ackspec scenario 1\nmss 1\nwrite 30000', 'over the limit of 20000 segments'],
])('%j is refused', (text, message) => {
  expect(() => parseScenario(text)).toThrow(message);
});
