import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addTo, countOf, findIn, takeOut, takeOutBefore } from '../../models/host/lanes.js';
import { countWhile, itemAt, lineupOf, removeAt, sizeOf } from '../../models/host/lineup.js';
import { seqAdd } from '../../spec/sequence.js';

const FIRST_SEQ = 2 ** 32 - 1500;
const seqOf = (number) => seqAdd(FIRST_SEQ, 10 * number);
const listOf = (lineup) => Array.from({ length: sizeOf(lineup) }, (_, at) => itemAt(lineup, at));
const rounds = (round) => fc.array(round, { minLength: 20, maxLength: 40 });

test('a lineup holds what a plain list would, wherever items leave', () => {
  const round = fc.tuple(
    fc.nat(40),
    fc.array(fc.oneof(fc.constantFrom(0, -1), fc.nat(300)), { size: 'medium' }),
  );
  fc.assert(
    fc.property(rounds(round), (all) => {
      const lineup = lineupOf(0);
      const list = [0];
      let next = 1;
      for (const [added, places] of all) {
        for (let count = 0; count < added; count++) {
          lineup.items.push(next);
          list.push(next++);
        }
        for (const place of places.slice(0, list.length)) {
          const index = (place + list.length) % list.length;
          removeAt(lineup, index);
          list.splice(index, 1);
        }
        expect(listOf(lineup)).toEqual(list);
        expect(lineup.items.length).toBeLessThanOrEqual(2 * list.length);
        expect(countWhile(lineup, (item) => item < next / 2)).toBe(
          list.filter((item) => item < next / 2).length,
        );
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a short lineup keeps no trace of what has left, so that a search merges equal states', () => {
  const lineup = lineupOf(0);
  lineup.items.push(1, 2, 3, 4);
  removeAt(lineup, 1);
  removeAt(lineup, 0);
  expect(lineup).toEqual({ ...lineupOf(2), items: [2, 3, 4] });
});

test('lanes hold each outstanding segment once, in order of sequence and of sending, across the wrap', () => {
  const round = fc.tuple(fc.nat(40), fc.nat(10), fc.nat(80), fc.nat(30), fc.array(fc.nat(80)));
  fc.assert(
    fc.property(rounds(round), (all) => {
      const lanes = [];
      const held = new Map();
      let [una, sent, turn] = [0, 0, 0];
      const send = (number) => {
        held.set(number, { seq: seqOf(number), endSeq: seqOf(number + 1), number, turn: turn++ });
        addTo(lanes, held.get(number), () => true);
      };
      const drop = ({ number }) => held.delete(number);
      for (const [added, acked, from, span, resent] of all) {
        for (let count = 0; count < added; count++) send(sent++);
        una = Math.min(sent, una + acked);
        takeOutBefore(lanes, seqOf(una), drop);
        expect([...held.keys()].filter((number) => number < una)).toEqual([]);
        const isSacked = (number) => number >= una + from && number < una + from + span && number % 3 > 0;
        const kept = [...held.keys()].filter((number) => !isSacked(number));
        takeOut(
          lanes,
          seqOf(una + from),
          seqOf(una + from + span),
          (each) => each.number % 3 > 0 && drop(each),
        );
        expect([...held.keys()]).toEqual(kept);
        for (const number of resent.map((offset) => una + offset).filter((each) => held.has(each))) {
          takeOut(lanes, seqOf(number), seqOf(number + 1), drop);
          send(number);
        }
        expect(countOf(lanes)).toBe(held.size);
        const numbers = Array.from({ length: sent - una + 1 }, (_, at) => una + at);
        expect(numbers.filter((each) => findIn(lanes, seqAdd(seqOf(each), 9)) !== held.get(each))).toEqual(
          [],
        );
        const isInOrder = (each, at, lane) =>
          at === 0 || (each.number > lane[at - 1].number && each.turn > lane[at - 1].turn);
        expect(lanes.map(listOf).every((lane) => lane.length > 0 && lane.every(isInOrder))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
