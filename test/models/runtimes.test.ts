import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../models/catalogue.js';
import { profileIds, resolveProfile } from '../../models/profile.js';
import { adversary } from '../../properties/search/adversary.js';
import { record } from '../../properties/search/replay.js';
import { formatScenario } from '../../spec/scenario/format.js';

test.each(profileIds(CATALOGUE))("%s runs the same compiled as on XState's actors, event by event", (id) => {
  const { needs, laws, provokedBy } = resolveProfile(id);
  const scenarios = adversary({
    profile: id,
    transport: laws.transport,
    needs,
    network: null,
    minRtoUs: laws.minRtoUs,
    provokedBy,
  });
  const story = (text, runtime) => {
    const { trace, moves, profile } = record(text, { runtime });
    // XState reports a transition after its actions have run, so machines are compared one by one.
    return JSON.stringify([
      trace,
      profile.parts.map(({ machine }) => moves.filter((move) => move.machine === machine.id)),
    ]);
  };
  const isSame = (scenario) =>
    story(formatScenario(scenario), 'compiled') === story(formatScenario(scenario), 'xstate');
  expect(fc.check(fc.property(scenarios, isSame), { seed: 1, numRuns: 12 }).counterexample).toBeNull();
});
