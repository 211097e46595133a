import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { eventualDelivery } from '../../../properties/invariants/rules/eventual-delivery.js';
import { SEARCHED_CLASSES, searchedScenario } from '../../../properties/search/exhaustive/bounds.js';
import { ChoiceRecorder } from '../../../properties/search/exhaustive/choice-recorder.js';
import { Explorer } from '../../../properties/search/exhaustive/explore.js';
import { ChoiceNetwork } from '../../../properties/search/exhaustive/network.js';
import { proveSubject } from '../../../properties/search/exhaustive/proof.js';
import { prove } from '../../../properties/search/exhaustive/prove.js';
import { replay } from '../../../properties/search/replay.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { formatScenario } from '../../../spec/scenario/format.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

const NO_CAPS = { maxStates: 1e9, timeMs: 1e9 };
const nothing = () => undefined;

const explore = (subject, segments, faults, merges = true, network = SEARCHED_CLASSES) =>
  new Explorer(subject, { segments, faults, network }, NO_CAPS, merges).run();
const faultsByWay = ({ witnesses }) => new Map([...witnesses].map(([way, { faults }]) => [way, faults]));
const search = (subject, bounds) => proveSubject(subject, { ...NO_CAPS, ...bounds }).results;
const resultOf = (results, id) => results.find(({ property }) => property === id);

const SUBJECTS = {
  'f-rto': subjectOf('f-rto'),
  'an eifel with DSACK that trusts every echo': seeded('eifel+dsack-undo', 'eifel', {
    guards: { echoesOriginal: () => true },
  }),
};

test('counts the runs of one segment as they are counted by hand', () => {
  // No fault; then no fault again, or the segment is lost, or its ACK is. A resent one meets no second fault.
  expect(explore(subjectOf('newreno'), 1, 1, false, ['loss', 'ack-loss']).runs).toBe(1 + 3);
});

describe.each(Object.entries(SUBJECTS))('%s', (_, subject) => {
  const SEGMENTS = 6;
  const FAULTS = 2;

  test('merging reaches the states and the verdicts of plain enumeration', () => {
    const [merged, plain] = [true, false].map((merges) => explore(subject, 5, FAULTS, merges));
    expect(merged.runs).toBeLessThan(plain.runs);
    expect(merged.seen.size).toBe(plain.seen.size);
    expect(faultsByWay(merged)).toEqual(faultsByWay(plain));
    expect(merged.witnesses.size).toBeGreaterThan(0);
  });

  // Two stalls of under 1.4 s can add up to two timeouts and no more, so each rule is one fault.
  const rule = fc
    .record({
      action: fc.constantFrom('lose', 'lose', 'delay', 'stall', 'duplicate'),
      target: fc.constantFrom('segment', 'retransmission', 'ack'),
      first: fc.oneof(fc.constant(1), fc.integer({ min: 1, max: SEGMENTS + 2 })),
      ms: fc.oneof(fc.integer({ min: 1, max: 120 }), fc.integer({ min: 950, max: 1400 })),
    })
    .map(({ ms, ...each }) => {
      const amount = { lose: 0, duplicate: 1 }[each.action] ?? 1000 * ms;
      return { ...each, last: each.first, copy: 1, amount };
    });

  test('finds every failure that random scenarios within the bounds find', () => {
    const scenario = searchedScenario(subject.profile, SEGMENTS);
    const drawn = fc.sample(fc.tuple(rule, rule), { seed: 1, numRuns: 800, unbiased: true });
    const failure = ({ property, kind }) => `${property} ${kind}`;
    const found = drawn.flatMap((rules) => tryScenario(subject, { ...scenario, rules }).findings);
    const witnesses = [...explore(subject, SEGMENTS, FAULTS).witnesses.values()];
    expect(found.length).toBeGreaterThan(0);
    expect(witnesses.map(({ finding }) => failure(finding))).toEqual(
      expect.arrayContaining([...new Set(found.map(failure))]),
    );
  });
});

test.each([
  ['f-rto-sack', ''],
  ['linux', ''],
  ['ts2-slid', ''],
  ['cubic', 'write 26000; lose segment 4'],
  ['dsack-undo', 'write 12000; delay segment 1 by 1s'],
  ['f-rto', 'write 9000; divide ack 1 into 2; stall ack 1 for 1s'],
  ['eifel', 'ack-delay 200ms; rtt 20ms; write 30000; corrupt segment 3'],
])('a run of %s after "%s" is the run of the scenario that it is written as', (id, lines) => {
  const subject = subjectOf(id);
  const scenario = lines
    ? parseScenario(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`)
    : searchedScenario(subject.profile, 8);
  const answers = (events) => events.filter(({ type }) => type === 'send' || type === 'window');
  const dice = fc.array(fc.nat(40), { minLength: 60, maxLength: 60 });
  for (const picks of fc.sample(dice, { seed: 1, numRuns: 150, unbiased: true })) {
    const [searched, replayed] = [[], []];
    const start = () => ({ before: searched.splice(0) });
    const spy = { id: 'spy', needs: [], start, event: (_, event) => searched.push(event) };
    const trail = { pick: (width) => [picks.pop() ?? 0, 0].find((pick) => pick < width) };
    const recorder = new ChoiceRecorder(scenario);
    const network = new ChoiceNetwork(
      { ...subject, properties: [spy] },
      scenario,
      SEARCHED_CLASSES,
      trail,
      recorder,
      lines ? 8 : undefined,
    );
    network.opened.path.faultsLeft = 3;
    while (network.step(network.opened));
    const text = formatScenario({ ...scenario, rules: [...scenario.rules, ...recorder.rules] });
    tryScenario(subject, parseScenario(text), (event) => replayed.push(event));
    expect(answers(searched), text).toEqual(answers(replayed));
  }
});

test('proves a guarantee beside its limit, whose counterexample has the fewest faults and replays', async () => {
  const { ok, results, proofs } = await prove({ profiles: ['f-rto'], segments: 6, faults: 2 });
  const [guarantee, limit] = results.filter(({ property }) => property === 'no-false-undo');
  expect(ok).toBe(true);
  expect(guarantee).toMatchObject({ verdict: 'proved', states: proofs[0].states });
  expect(limit).toMatchObject({ verdict: 'limit', network: 'loss,reorder' });
  expect(parseScenario(limit.counterexample).rules).toHaveLength(2);
  expect(resultOf(replay(limit.counterexample).results, 'no-false-undo').verdict).toBe('limit');
  expect(resultOf(results, 'timer-backoff').verdict).toBe('holds');
});

test('a premise that never arises is not proved', () => {
  const results = search(SUBJECTS['f-rto'], { segments: 4, faults: 0 });
  expect(resultOf(results, 'no-false-undo').verdict).toBe('unexercised');
});

test('finds a deadlock', () => {
  const subject = seeded('newreno', 'rto', { actions: { startTimer: nothing } });
  const result = resultOf(search(subject, { segments: 2, faults: 1 }), 'eventual-delivery');
  expect(result).toMatchObject({ verdict: 'violated', kind: 'stalled' });
});

test('a livelock is never proved', () => {
  const resendLast = ({ tcb, host }) => {
    host.retransmit(tcb.sndMax - 1);
    host.signal('rearm');
  };
  const guards = { isThirdDuplicate: ({ ack }) => ack.isDuplicate };
  const actions = { resendFirst: resendLast, inflateByOne: resendLast };
  const subject = { ...seeded('reno', 'reno', { guards, actions }), properties: [eventualDelivery] };
  const results = search(subject, { segments: 2, faults: 1, network: ['loss'] });
  const reason = expect.stringContaining('steps');
  expect(resultOf(results, 'eventual-delivery')).toMatchObject({ verdict: 'inconclusive', reason });
});

test.each([
  [{ maxStates: 100 }, /cap on states/],
  [{ timeMs: 0 }, /time ran out/],
])('a search that is cut off by %o proves nothing', (cap, reason) => {
  const results = search(SUBJECTS['f-rto'], { segments: 8, faults: 3, ...cap });
  expect(results.map(({ verdict }) => verdict)).not.toContain('proved');
  expect(resultOf(results, 'window-bounds')).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringMatching(reason),
  });
});

test('state that is not plain data is inconclusive, and no violation', () => {
  const subject = subjectOf('newreno');
  const hoarder = { id: 'hoarder', level: 'must', needs: [], start: () => ({ seen: new Map() }) };
  const [result] = search({ ...subject, properties: [hoarder] }, { segments: 2, faults: 1 });
  expect(result).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('Map') });
});

test.each(['sctp', 'std-proxy'])('%s needs a host that the search lacks, and is inconclusive', (id) => {
  const verdicts = search(subjectOf(id), { segments: 2, faults: 1 }).map(({ verdict }) => verdict);
  expect(new Set(verdicts)).toEqual(new Set(['inconclusive']));
});
