import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../../models/catalogue.js';
import { adversary } from '../../../properties/search/adversary.js';
import { preludesWithin } from '../../../properties/search/preludes.js';

const preludes = ['write 77777; stall segment 13 for 2s'];

function drawn(network) {
  const options = { profile: 'eifel', needs: [], network, minRtoUs: 1e6, provokedBy: [], preludes };
  return fc
    .sample(adversary(options), { seed: 1, numRuns: 400 })
    .filter(({ writes }) => writes[0].bytes === 77_777);
}

test('about a quarter of the scenarios start from the prelude, and most go on from it', () => {
  const scenarios = drawn(['loss', 'spike']);
  expect(scenarios.length / 400).toBeCloseTo(0.25, 1);
  for (const { profile, rules } of scenarios) expect([profile, rules[0].action]).toEqual(['eifel', 'stall']);
  expect(scenarios.filter(({ rules }) => rules.length > 1).length).toBeGreaterThan(scenarios.length / 2);
});

test('a prelude never brings a fault into a network that lacks it', () => {
  expect(drawn(['loss'])).toEqual([]);
});

test('every prelude in the catalogue can be read, and writes data', () => {
  const all = preludesWithin(
    CATALOGUE.machines.flatMap((machine) => machine.preludes ?? []),
    null,
  );
  expect(all.length).toBeGreaterThan(0);
  for (const prelude of all) expect(prelude.writes).not.toEqual([]);
});
