import { expect, test } from 'vitest';
import { sample } from '../../../properties/runtime/fast-check.js';
import { adversary } from '../../../properties/search/adversary.js';
import { Corpus } from '../../../properties/search/corpus.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import { parsePrelude, parseScenario } from '../../../spec/scenario/parse.js';

const OPTIONS = { profile: 'newreno', needs: [], network: ['loss'], minRtoUs: 1e6, provokedBy: [] };
const drawn = (corpus, numRuns) => sample(() => adversary(OPTIONS, corpus), { seed: 1, numRuns });

test('the scenario of a rare state is varied most, with faults of the network at the moment of that state', () => {
  const [common, rare] = [parsePrelude('write 88888'), parsePrelude('write 77777')];
  const moment = { segment: 50, ack: 50, retransmission: 1, flight: 4 };
  const corpus = new Corpus(1);
  for (let run = 0; run < 500; run++) corpus.learn(common, { states: new Map([[1, null]]), doneUs: 0 }, 100);
  corpus.learn(rare, { states: new Map([[2, moment]]), doneUs: 0 }, 100);
  const varied = drawn(corpus, 200).filter(({ writes }) => writes[0].bytes === 77_777);
  expect(varied.length).toBeGreaterThan(160);
  const losses = varied
    .flatMap(({ writes, rules }) => (writes.length === 1 ? rules : []))
    .filter(({ action, target }) => action === 'lose' && target === 'segment');
  expect(losses.filter(({ first }) => first >= 49 && first <= 56).length).toBeGreaterThan(
    0.75 * losses.length,
  );
});

test('sizes and pauses span their orders of magnitude, and every scenario reads back from its text', () => {
  const scenarios = drawn(undefined, 1500);
  for (const each of scenarios) expect(parseScenario(formatScenario(each))).toEqual(each);
  const isBulk = ({ writes, mss, window }) => writes[0].bytes > 200 * mss && window > 2 ** 16;
  expect(scenarios.some(isBulk)).toBe(true);
  expect(scenarios.some(({ writes }) => writes.length > 10 && writes.at(-1).atUs > 10e6)).toBe(true);
  expect(scenarios.some(({ window, mss }) => window < mss)).toBe(true);
});
