import { expect, test } from 'vitest';
import { CATALOGUE } from '../../../models/catalogue.js';
import { chartOf } from '../../../models/machine/chart.js';
import { machineOf } from '../../../models/profile.js';
import { mechanicalMutants } from '../../../properties/search/mutants/mutant.js';
import { killedPercent, mutants } from '../../../properties/search/mutants/mutants.js';
import { harmlessReason, mutantsOf, notesOf } from '../../../properties/search/mutants/notebook.js';
import { replay } from '../../../properties/search/replay.js';

const RENO_THIRD = 'open.ack.isThirdDuplicate';

test('a transition with a guard, three actions and a target has seven mutants', () => {
  const names = mechanicalMutants(chartOf(machineOf('reno').statechart)).map(({ name }) => name);
  const faults = names.filter((name) => name.startsWith(RENO_THIRD)).map((name) => name.split('/')[1]);
  expect(faults).toEqual([
    'removed',
    'forced',
    'negated',
    'without-reduce',
    'without-resendFirst',
    'without-inflateByThree',
    'stays',
  ]);
});

test.each(CATALOGUE.machines)('$id has mutants, and each reason is for one of them', (machine) => {
  const names = mutantsOf(machine).map(({ name }) => name);
  expect(names.length).toBeGreaterThan(0);
  expect(new Set(names).size).toBe(names.length);
  expect(Object.keys(notesOf(machine).harmless ?? {}).filter((name) => !names.includes(name))).toEqual([]);
});

test('a killing scenario is one that the original passes', async () => {
  const report = await mutants({ machines: ['reno'], only: `${RENO_THIRD}/forced`, explain: true });
  expect(report).toMatchObject({ killed: 1, harmless: 0, survived: 0 });
  expect(replay(report.mutants[0].scenario, { strict: true }).ok).toBe(true);
});

test('acting otherwise kills nothing', async () => {
  // Without its law, nothing holds a sender to limited transmit.
  const { laws: _, ...original } = machineOf('limited-transmit');
  const extension = { machines: [{ ...original, id: 'unwatched' }] };
  const report = await mutants({ machines: ['unwatched'], only: 'without-sendNew', runs: 50, extension });
  expect(report.mutants).toMatchObject([{ killedBy: null, reached: 50 }]);
  expect(report.mutants[0].differed).toBeGreaterThan(0);
  expect(killedPercent(report)).toBe(0);
});

test('a mutant that resends without end is cut off, and is not taken for a crash', async () => {
  const only = 'fastRecovery.ack.isPartialAck/forced';
  const report = await mutants({ machines: ['westwood-br'], only, runs: 1 });
  expect(report.killed).toBe(1);
  expect(report.mutants[0].killedBy).not.toBe('eventual-delivery');
});

test('harmless mutants count neither way', () => {
  expect(killedPercent({ killed: 19, harmless: 30, survived: 1 })).toBe(95);
});

test.each(CATALOGUE.machines)('no reason of $id is against a must', (machine) => {
  const noted = mutantsOf(machine).filter(({ name }) => notesOf(machine).harmless?.[name]);
  expect(noted.filter((each) => !harmlessReason(machine, each, 0)).map(({ name }) => name)).toEqual([]);
});

test("a user's machine with a shipped id has none of the shipped notes", () => {
  const names = mutantsOf({ ...machineOf('reno'), id: 'hystart' }).map(({ name }) => name);
  expect(names.filter((name) => name.startsWith('slip/'))).toEqual([]);
});

test('a reason falls when an equivalent mutant changes a trace, or an allowed one touches a must', () => {
  const mutantOf = (id, name) => mutantsOf(machineOf(id)).find((each) => each.name === name);
  const equivalent = mutantOf('reno', 'open.ack.acksNewData/forced');
  expect(harmlessReason(machineOf('reno'), equivalent, 0)).toMatch(/^Equivalent/);
  expect(harmlessReason(machineOf('reno'), equivalent, 1)).toBeUndefined();
  const allowed = mutantOf('sctp-receiver', 'any.pressure/removed');
  expect(harmlessReason(machineOf('sctp-receiver'), allowed, 1)).toMatch(/^More cautious/);
  expect(harmlessReason(machineOf('sctp-receiver'), { ...allowed, touchesMust: true }, 0)).toBeUndefined();
  expect(mutantOf('reno', `${RENO_THIRD}/removed`).touchesMust).toBe(true);
});

test('an example kills alone, and a shared rule that sees the same fault gets the credit', async () => {
  const fate = async (options) =>
    (await mutants({ machines: ['reno'], only: `${RENO_THIRD}/without-reduce`, ...options })).mutants;
  expect(await fate({ examplesOnly: true })).toMatchObject([
    { killedBy: 'reno/one-loss', killerClass: 'worked-example' },
  ]);
  expect(await fate({ runs: 100 })).toMatchObject([{ killerClass: 'shared-rule' }]);
});
