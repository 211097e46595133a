import { expect, test } from 'vitest';
import { diagnose } from '../../../support/captures/dialogue.js';

const lines = (count, lineOf) => Array.from({ length: count }, (_, at) => lineOf(at)).join('\n');

async function outcomesOf(dialogue, options = {}) {
  const { flow } = await diagnose(dialogue, { sack: false, ...options });
  return flow.retransmissions.map(({ outcome }) => outcome);
}

/** Flights of two, which show the round trip and a receiver that merges no packets. */
const CALM = lines(12, (at) => `${100 * at} > ${2 * at}-${2 * at + 2}\n${100 * at + 100} < ${2 * at + 2}`);

// The path stalls twice, and all of the last flight is resent while its originals arrive one by one.
const TWO_STALLS = `${CALM}
  1200 > 24-35
  1200 > 35 fin
  1600 > 24
  ${lines(5, (at) => `${1610 + at} < ${25 + at}\n${1610 + at} > ${25 + 2 * at}-${27 + 2 * at}`)}
  1615 > 35 fin
  ${lines(6, (at) => `${1720 + at} < ${30 + at}`)}
  1726 < 36.001`;

test('a copy is not taken for answered while needless ones before it have drawn no duplicates', async () => {
  expect(await outcomesOf(TWO_STALLS)).not.toContain('needed');
});

test('the duplicates that follow the ACK of a FIN convict the copies', async () => {
  const duplicates = lines(12, (at) => `${1730 + at} < 36.001`);
  expect(await outcomesOf(`${TWO_STALLS}\n${duplicates}`)).toEqual(Array(12).fill('spurious'));
});

/** Segments 24 and 26 are lost. The copies of 27 and 28 leave together with that of 26, and are lost too. */
const goBack = (opening) => `${opening}
  1200 > 24-32
  ${lines(6, (at) => `${1300 + at} < 24`)}
  1700 > 24
  1800 < 26
  1800 > 26-29
  1900 < 32`;

test('an ACK that jumps over a burst of copies convicts them, unless the receiver merges packets', async () => {
  const stretched = lines(
    6,
    (at) => `${200 * at} > ${4 * at}-${4 * at + 4}\n${200 * at + 100} < ${4 * at + 4}`,
  );
  expect((await outcomesOf(goBack(CALM))).slice(1)).toEqual(['needed', 'spurious', 'spurious']);
  expect((await outcomesOf(goBack(stretched))).slice(1)).toEqual(['needed', 'unknown', 'unknown']);
});

test("a bare ACK that the peer's own data overtook is no duplicate", async () => {
  const copies = `${CALM}\n1200 > 24\n1600 > 24\n2400 > 24`;
  expect(await outcomesOf(`${copies}\n2500 < 25\n2700 < 25`)).toEqual(['unknown', 'spurious']);
  expect(await outcomesOf(`${copies}\n2500 < 25 bytes 100\n2700 < 25`)).not.toContain('spurious');
});

test('a lost ACK can hide that a segment was waiting out of order', async () => {
  const outcomes = await outcomesOf(
    `${CALM}\n1200 > 24-27\n1500 > 24\n1600 < 25 id 16\n1600 > 25-27\n1700 < 27 id 17`,
  );
  expect(outcomes.slice(1)).toEqual(['needed', 'unknown']);
});
