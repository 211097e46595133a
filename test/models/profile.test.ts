import { expect, test } from 'vitest';
import { CATALOGUE } from '../../models/catalogue.js';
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
  ['compound', 'unknown profile "compound"; "ackspec list" shows them all, and --load adds your own'],
  ['newreno,cubic', '+ runs machines together, and check takes several with spaces between'],
  ['eifle', 'unknown profile "eifle"; did you mean "eifel"?'],
  ['rn-tcp+ts2-dli', '"ts2-dli" clashes with "rn-tcp": DLI counts echoes'],
  ['reno+newreno', '"newreno" clashes with "reno": a sender has one recovery machine'],
  ['eifel+eifel-safe', 'two variants of one algorithm'],
  ['rto[minRto=1]', 'did you mean "minRtoUs"?'],
  ['rto[minRtoUs=soon]', 'minRtoUs of "rto" is a number'],
  ['rto[minRtoUs=1e17]', 'up to maxRtoUs, which is 60000000, not 100000000000000000'],
  ['rto[maxRtoUs=1e+17]', 'maxRtoUs of "rto" is a number from 1 up to 86400000000'],
  ['rto[minRtoUs=1=2]', 'not "1=2"'],
  ['rto[minRtoUs]', 'has no value'],
  ['rto[minRtoUs=5,minRtoUs=6]', 'is given twice'],
  ['rto[minRtoUs=5]+rto[minRtoUs=6]', 'is set to both 5 and 6'],
  ['linux[minRtoUs=5]', '"linux" has no parameters'],
  ['cubic[beta=1]', 'above 0 and below 1'],
  ['cubic[c=0]', 'above 0'],
  ['cubic[initialWindow=2.5]', 'a whole number'],
  ['vegas[alpha=4]', 'up to beta, which is 3'],
])('%s is refused', (text, message) => {
  expect(() => resolveProfile(text)).toThrow(message);
});

test.each(['linux+rto[minRtoUs=300000]', 'rto[minRtoUs=300000]+linux'])(
  'in %s, what is written out wins',
  (text) => {
    expect(resolveProfile(text).laws).toMatchObject({ minRtoUs: 300_000, maxRtoUs: 120_000_000 });
  },
);

test('no parameter of the catalogue takes an absurd value', () => {
  for (const { id, parameters = {} } of CATALOGUE.machines) {
    for (const name of Object.keys(parameters)) {
      for (const value of ['-1', '1e12', 'NaN', 'Infinity', 'nonsense', ''])
        expect(() => resolveProfile(`${id}[${name}=${value}]`), `${id} ${name}=${value}`).toThrow(name);
    }
  }
});

test('every choice of every parameter makes a profile', () => {
  for (const { id, parameters = {}, choices } of CATALOGUE.machines) {
    for (const [name, usual] of Object.entries(parameters)) {
      for (const value of choices?.[name] ?? [typeof usual === 'boolean' ? !usual : usual])
        expect(resolveProfile(`${id}[${name}=${value}]`).named).toEqual([id]);
    }
  }
});
