import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexAt, lineupOf, takeOut } from '../../models/host/lineup.js';
import { seqAdd } from '../../spec/sequence.js';

const FIRST_SEQ = 2 ** 32 - 1500;
const endOf = (segment) => seqAdd(FIRST_SEQ, 10 * (segment + 1));

test('a lineup holds what a plain list would, however long it grows and across the wrap', () => {
  const round = fc.tuple(fc.nat(60), fc.nat(40), fc.integer({ min: 1, max: 3 }));
  fc.assert(
    fc.property(fc.array(round, { minLength: 20, maxLength: 40 }), (rounds) => {
      const lineup = lineupOf();
      let list = [];
      let sent = 0;
      for (const [added, reach, every] of rounds) {
        const fresh = Array.from({ length: added }, () => sent++);
        lineup.items.push(...fresh);
        list.push(...fresh);
        const edge = (list[0] ?? sent) + reach;
        const isGone = (segment) => segment % every === 0;
        const gone = list.filter((segment) => segment < edge && isGone(segment));
        list = list.filter((segment) => !gone.includes(segment));
        expect(takeOut(lineup, indexAt(lineup, endOf(edge - 1), endOf), isGone)).toEqual(gone);
        expect(lineup.items.slice(lineup.first)).toEqual(list);
        expect(lineup.first).toBeLessThanOrEqual(list.length);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('a short lineup keeps no trace of what has left, so that a search merges equal states', () => {
  const lineup = lineupOf([0, 1, 2, 3, 4, 5, 6, 7]);
  takeOut(lineup, 3, (segment) => segment === 1);
  expect(lineup).toEqual(lineupOf([0, 2, 3, 4, 5, 6, 7]));
});
