import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { senderLogicWith } from '../../../models/host/sender-world.js';
import { cite } from '../../../models/machine/logic.js';
import { SEARCHED_CLASSES } from '../../../properties/search/exhaustive/bounds.js';
import { prove } from '../../../properties/search/exhaustive/prove.js';
import { Searches } from '../../../properties/search/exhaustive/searches.js';
import { replay } from '../../../properties/search/replay.js';
import { subjectOf } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';

const textOf = (lines) => `ackspec scenario 1\n${lines.replaceAll('; ', '\n')}\n`;
const verdictsOf = ({ results }) => results.map(({ verdict }) => verdict);
const coverageOf = ({ coverage }, id) => coverage.find(({ machine }) => machine === id);
const SMALL = { segments: 4, faults: 1 };

/** Does nothing until cwnd is `after` segments. From then on, a duplicate ACK adds `extra` segments to it. */
const parameters = { after: 12, extra: 0 };
const CLAUSE = 'rfc5681/3.1/slow-start';
const statechart = setup(
  senderLogicWith<typeof parameters>()({
    context: {},
    guards: {
      isLarge: ({ tcb, parameters }) => tcb.cwnd >= parameters.after * tcb.smss,
    },
    actions: {
      add({ tcb, ack, host, parameters }) {
        if (ack.isDuplicate && parameters.extra > 0) host.setCwnd(tcb.cwnd + parameters.extra * tcb.smss);
      },
    },
  }),
).createMachine({
  id: 'late',
  context: {},
  initial: 'small',
  states: {
    small: { on: { ack: { guard: 'isLarge', target: 'large', meta: cite(CLAUSE) } } },
    large: { on: { ack: { actions: 'add', meta: cite(CLAUSE) } } },
  },
});
const extension = {
  machines: [{ id: 'late', role: 'start-up', summary: 'Acts late.', statechart, parameters }],
};

test('a state beyond the opening is reached from a prefix, and proved', async () => {
  const report = await prove({ profiles: ['late'], extension, ...SMALL });
  expect(report).toMatchObject({ ok: true, proofs: [{ machines: ['late'], prefixes: [{ faults: 1 }] }] });
  expect(verdictsOf(report)).toContain('proved');
  expect(coverageOf(report, 'late').unreached).toEqual([]);
});

test('a bug in that state is found, with a counterexample that replays from its text', async () => {
  const report = await prove({ profiles: ['late[extra=50]'], extension, ...SMALL });
  const { property, counterexample } = report.results.find(({ verdict }) => verdict === 'violated');
  expect(report.ok).toBe(false);
  expect(replay(counterexample, { extension }).results).toContainEqual(
    expect.objectContaining({ property, verdict: 'violated' }),
  );
});

test('a state that nothing reaches is named, and nothing is proved', async () => {
  const report = await prove({ profiles: ['late[after=9999,extra=50]'], extension, segments: 4, faults: 0 });
  expect(report).toMatchObject({ ok: false, reason: expect.stringContaining('No proof of late') });
  expect(verdictsOf(report)).not.toContain('proved');
  expect(coverageOf(report, 'late')).toMatchObject({
    unreachedStates: ['large'],
    unreached: ['small: ack [isLarge] -> large', 'large: ack'],
  });
});

test("a prefix of the user's own reaches what the adversary does not", async () => {
  const from = textOf('profile late[after=1200]; window 8000; write 1210000');
  const report = await prove({ from, extension, ...SMALL });
  expect(report).toMatchObject({ ok: true, proofs: [{ prefixes: [{ scenario: from }] }] });
});

test('a proof is of the machine that is named, in company where a transition takes that', async () => {
  const { proofs, ...report } = await prove({ profiles: ['f-rto'], segments: 6, faults: 1 });
  expect(verdictsOf(report)).toContain('proved');
  expect(proofs[0].machines).toEqual(['f-rto']);
  expect(proofs[0].prefixes.map(({ scenario }) => parseScenario(scenario).profile)).toContainEqual(
    expect.stringMatching(/.\+f-rto$/),
  );
  expect(coverageOf(report, 'f-rto').unreached).toEqual([]);
  expect(coverageOf(report, 'rto').unreachedStates).toEqual(['persist']);
});

test('a network that cannot take a transition gives no proof, and no failure', async () => {
  const calm = await prove({ profiles: ['astart'], segments: 8, faults: 1, network: [] });
  expect(calm.ok).toBe(true);
  expect(verdictsOf(calm)).not.toContain('proved');
  expect(calm.results).toContainEqual(
    expect.objectContaining({ verdict: 'holds', reason: expect.stringContaining('No proof of astart') }),
  );
});

function unreachedBy(id, faults, prefix?) {
  const subject = subjectOf(id);
  const searches = new Searches(subject, { maxStates: 1e6, timeMs: 1e9 });
  const start = { segments: 8, faults, network: SEARCHED_CLASSES };
  searches.search(subject, { ...start, prefix: prefix && parseScenario(textOf(prefix)) });
  expect(searches.cutOff).toBeUndefined();
  return coverageOf({ coverage: searches.reach.coverage() }, id);
}

test("CUBIC's later regions take a prefix, which a proof finds for itself", async () => {
  expect(unreachedBy('cubic', 1).unreachedStates).toEqual(['concave', 'convex']);
  const report = await prove({ profiles: ['cubic'], faults: 1 });
  expect(coverageOf(report, 'cubic')).toMatchObject({ unreachedStates: [], unreached: [] });
  expect(report.ok).toBe(true);
});

test('Astart raises its first ssthresh only after a prefix', () => {
  const RAISE = 'comparing: always [ssthreshBelowEstimate] -> startUp';
  expect(unreachedBy('astart', 0).unreached).toContain(RAISE);
  expect(unreachedBy('astart', 0, 'write 200000').unreached).not.toContain(RAISE);
});

test.each([
  [{ from: textOf('write 3000; lose segment 9') }, 'ends before all its faults have struck'],
  [{ from: textOf('write 9000; corrupt segment 2'), network: ['loss'] }, 'a fault of "corrupt"'],
  [{ from: textOf('send 0-999') }, 'no sender to search'],
  [{ from: 'write 3000' }, 'the prefix: '],
])('%j is refused', async (options, message) => {
  await expect(prove({ ...SMALL, ...options })).rejects.toThrow(message);
});
