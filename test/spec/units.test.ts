import { expect, test } from 'vitest';
import { bytesThat } from '../../spec/units.js';

test('a verb agrees with its count of bytes', () => {
  expect([0, 1, 2].map((count) => bytesThat('are', count))).toEqual([
    '0 bytes are',
    '1 byte is',
    '2 bytes are',
  ]);
});
