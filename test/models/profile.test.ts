import { expect, test } from 'vitest';
import { resolveProfile } from '../../models/profile.js';

const cast = (text) => resolveProfile(text).parts.map(({ machine }) => machine.id);

test("a detector runs in its source's setting, with its responses", () => {
  expect(cast('eifel')).toEqual([
    'eifel',
    'eifel-response',
    'reorder-response',
    'reno-window',
    'newreno',
    'rto',
    'receiver',
  ]);
});

test('a named machine takes the place of one from a setting, in any order and spelling', () => {
  expect(cast('dsack-undo+reno')).not.toContain('sack-recovery');
  expect(cast(' Reno + DSACK-undo')).toEqual(cast('dsack-undo+reno'));
});

test('a parameter reaches the laws', () => {
  expect(resolveProfile('rto[minRtoUs=200000]').laws.minRtoUs).toBe(200_000);
});

test.each([
  ['frto', 'did you mean "f-rto"?'],
  ['sack', 'did you mean "sack-recovery"?'],
  ['bbr', 'unknown profile "bbr"; "ackspec list" shows them all'],
  ['dctcp', 'unknown profile "dctcp"; "ackspec list" shows them all'],
  ['newreno,cubic', '+ runs machines together, and check takes several with spaces between'],
  ['eifle', 'unknown profile "eifle"; did you mean "eifel"?'],
  ['rn-tcp+ts2-dli', '"ts2-dli" clashes with "rn-tcp": DLI counts echoes'],
  ['reno+newreno', '"reno" clashes with "newreno": a sender has one recovery machine'],
  ['eifel+eifel-safe', 'two variants of one algorithm'],
  ['rto[minRto=1]', 'did you mean "minRtoUs"?'],
  ['rto[minRtoUs=soon]', 'minRtoUs of "rto" is a number'],
])('%s is refused', (text, message) => {
  expect(() => resolveProfile(text)).toThrow(message);
});
