import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countWhile, gapListOf, itemAt, removeAt, sizeOf } from '../../models/host/gap-list.js';
import { addTo, countOf, findIn, takeOut, takeOutBefore } from '../../models/host/runs.js';
import { seqAdd } from '../../spec/sequence.js';

const FIRST_SEQ = 2 ** 32 - 1500;
const seqOf = (number) => seqAdd(FIRST_SEQ, 10 * number);
const listOf = (gapped) => Array.from({ length: sizeOf(gapped) }, (_, at) => itemAt(gapped, at));
const rounds = (round) => fc.array(round, { minLength: 20, maxLength: 40 });

test('a gapped holds what a plain list would, wherever items leave', () => {
  const round = fc.tuple(
    fc.nat(40),
    fc.array(fc.oneof(fc.constantFrom(0, -1), fc.nat(300)), { size: 'medium' }),
  );
  fc.assert(
    fc.property(rounds(round), (all) => {
      const gapped = gapListOf(0);
      const list = [0];
      let next = 1;
      for (const [added, places] of all) {
        for (let count = 0; count < added; count++) {
          gapped.items.push(next);
          list.push(next++);
        }
        for (const place of places.slice(0, list.length)) {
          const index = (place + list.length) % list.length;
          removeAt(gapped, index);
          list.splice(index, 1);
        }
        expect(listOf(gapped)).toEqual(list);
        expect(gapped.items.length).toBeLessThanOrEqual(2 * list.length);
        expect(countWhile(gapped, (item) => item < next / 2)).toBe(
          list.filter((item) => item < next / 2).length,
        );
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a short gapped keeps no trace of what has left, so that a search merges equal states', () => {
  const gapped = gapListOf(0);
  gapped.items.push(1, 2, 3, 4);
  removeAt(gapped, 1);
  removeAt(gapped, 0);
  expect(gapped).toEqual({ ...gapListOf(2), items: [2, 3, 4] });
});

test('runs hold each outstanding segment once, in order of sequence and of sending, across the wrap', () => {
  const round = fc.tuple(fc.nat(40), fc.nat(10), fc.nat(80), fc.nat(30), fc.array(fc.nat(80)));
  fc.assert(
    fc.property(rounds(round), (all) => {
      const runs = [];
      const held = new Map();
      let [una, sent, turn] = [0, 0, 0];
      const send = (number) => {
        held.set(number, { seq: seqOf(number), endSeq: seqOf(number + 1), number, turn: turn++ });
        addTo(runs, held.get(number), () => true);
      };
      const drop = ({ number }) => held.delete(number);
      for (const [added, acked, from, span, resent] of all) {
        for (let count = 0; count < added; count++) send(sent++);
        una = Math.min(sent, una + acked);
        takeOutBefore(runs, seqOf(una), drop);
        expect([...held.keys()].filter((number) => number < una)).toEqual([]);
        const isSacked = (number) => number >= una + from && number < una + from + span && number % 3 > 0;
        const kept = [...held.keys()].filter((number) => !isSacked(number));
        takeOut(
          runs,
          seqOf(una + from),
          seqOf(una + from + span),
          (each) => each.number % 3 > 0 && drop(each),
        );
        expect([...held.keys()]).toEqual(kept);
        for (const number of resent.map((offset) => una + offset).filter((each) => held.has(each))) {
          takeOut(runs, seqOf(number), seqOf(number + 1), drop);
          send(number);
        }
        expect(countOf(runs)).toBe(held.size);
        const numbers = Array.from({ length: sent - una + 1 }, (_, at) => una + at);
        expect(numbers.filter((each) => findIn(runs, seqAdd(seqOf(each), 9)) !== held.get(each))).toEqual([]);
        const isInOrder = (each, at, run) =>
          at === 0 || (each.number > run[at - 1].number && each.turn > run[at - 1].turn);
        expect(runs.map(listOf).every((run) => run.length > 0 && run.every(isInOrder))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
