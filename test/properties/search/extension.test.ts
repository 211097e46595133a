import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { CATALOGUE } from '../../../models/catalogue.js';
import { senderLogic } from '../../../models/host/sender-world.js';
import { cite } from '../../../models/machine/logic.js';
import { vetMachines } from '../../../models/machine/vet.js';
import { resolveProfile } from '../../../models/profile.js';
import { catalogueWith } from '../../../properties/extension/extension.js';
import { OWN_PROPERTIES } from '../../../properties/invariants/index.js';
import { SCTP_PROPERTIES } from '../../../properties/invariants/sctp/index.js';
import { SHARED_PROPERTIES } from '../../../properties/invariants/shared.js';
import { study } from '../../../properties/performance/study.js';
import { replay } from '../../../properties/search/replay.js';
import { InputError } from '../../../spec/errors.js';
import { ackspec, scratchFolder } from '../../support/cli.js';

const RULE = { id: 'mine/1', level: 'may', text: 'A rule.' };

function chart(events = ['ack'], act = () => {}) {
  const on = Object.fromEntries(events.map((event) => [event, { actions: 'act', meta: cite(RULE) }]));
  const logic = senderLogic({ context: {}, guards: {}, actions: { act } });
  return setup(logic).createMachine({ id: 'mine', context: {}, initial: 'on', states: { on: { on } } });
}

const mine = (fields) => ({
  machines: [{ id: 'mine', role: 'add-on', summary: 'Mine.', statechart: chart(), ...fields }],
});
const limited = (fields) =>
  mine({
    limits: [{ property: 'no-false-undo', kind: 'k', network: ['loss'], clause: RULE, why: '.', ...fields }],
  });
const watching = (fields) => ({
  properties: [
    {
      id: 'p',
      says: '.',
      level: 'must',
      clauses: [RULE],
      needs: [],
      start: () => ({}),
      step() {},
      ...fields,
    },
  ],
});

test.each([
  [/machines: expected a list, not an object/, { machines: {} }],
  [/machines: item 1: expected an object, not null/, { machines: [null] }],
  [/unknown export "machine"; did you mean "machines"/, { machine: mine().machines, profiles: {} }],
  [/unknown export "propertis"; did you mean "properties"/, { ...mine(), propertis: [] }],
  [/machine 1: id: missing/, mine({ id: undefined })],
  [/id: expected a name in lower case/, mine({ id: 'a+B' })],
  [/there is a machine "rto" already/, mine({ id: 'rto' })],
  [/there is a profile "linux" already/, mine({ id: 'linux' })],
  [/"mine": statechart: missing/, mine({ statechart: undefined })],
  [/statechart: expected what setup/, mine({ statechart: {} })],
  [/unknown field "law"; did you mean "laws"/, mine({ law: {} })],
  [/unknown role "detecter"; did you mean "detector"/, mine({ role: 'detecter' })],
  [/unknown event "timeuot"; did you mean "timeout"/, mine({ statechart: chart(['timeuot']) })],
  [/unknown event "ack"/, mine({ role: 'receiver' })],
  [
    /unknown signal "resum"; did you mean "resume"/,
    mine({ statechart: chart(['ack'], ({ host }) => host.signal('resum')) }),
  ],
  [
    /unknown event "mine.dnoe"; did you mean "mine.done"/,
    mine({ statechart: chart(['mine.dnoe'], ({ host }) => host.signal('mine.done')) }),
  ],
  [/brings: item 1: unknown machine "eifel-respons"/, mine({ brings: ['eifel-respons'] })],
  [/clashes: unknown machine "f-rot"/, mine({ clashes: { 'f-rot': 'why' } })],
  [/needs: item 1: unknown option "timestamp"/, mine({ needs: ['timestamp'] })],
  [/unknown parameter of rto "minRto"/, mine({ tunes: { rto: { minRto: 1 } } })],
  [/properties: item 1: unknown property "nothing"/, mine({ properties: () => ['nothing'] })],
  [/unknown law "minRto"; did you mean "minRtoUs"/, mine({ laws: { minRto: 0 } })],
  [/laws: minRtoUs: expected a number from 0 up, not "0"/, mine({ laws: { minRtoUs: '0' } })],
  [/unknown evidence "sacks"/, mine({ laws: { evidence: ['sacks'] } })],
  [/laws: it throws/, mine({ laws: ({ a }) => a.b })],
  [/unknown field "incraese"/, mine({ fluid: { incraese() {} } })],
  [/preludes: item 1: /, mine({ preludes: ['loose segment 1'] })],
  [/n of "mine" is a number from 2/, mine({ parameters: { n: 1 }, ranges: { n: { least: 2 } } })],
  [/unknown property "no-false-undos"/, limited({ property: 'no-false-undos' })],
  [/unknown field "networks"; did you mean "network"/, limited({ networks: [] })],
  [/unknown network class "lost"/, limited({ network: [['spike', 'lost']] })],
  [/unknown clause "rfc5681\/9"/, limited({ clause: 'rfc5681/9' })],
  [/property "p": unknown field "steps"/, watching({ steps() {} })],
  [/property "p": start: missing/, watching({ start: undefined })],
  [/would judge nothing/, watching({ step: undefined })],
  [/unknown need "windows"/, watching({ needs: ['windows'] })],
  [/there is a property "cubic-curve" already/, watching({ id: 'cubic-curve' })],
  [/profile "a": "a" is made of itself/, { profiles: { a: 'b+rto', b: 'a' } }],
  [/profile "a": unknown profile "cubik"/, { profiles: { a: 'cubik' } }],
])('an extension is refused with %s', (message, extension) => {
  expect(() => catalogueWith(extension)).toThrow(message);
  expect(() => catalogueWith(extension)).toThrow(InputError);
});

test('a module may export helpers, and clash with a machine that is not loaded', () => {
  const extension = { ...mine({ clashes: { elsewhere: 'why' } }), machine: {}, RULE, parameters: {} };
  expect(catalogueWith(extension).machines.at(-1).id).toBe('mine');
});

test("the catalogue's machines pass the same checks", () => {
  const idsOf = (properties) => properties.map(({ id }) => id);
  const known = {
    machines: CATALOGUE.machines,
    properties: idsOf([...SHARED_PROPERTIES, ...SCTP_PROPERTIES, ...OWN_PROPERTIES]),
    ownProperties: idsOf(OWN_PROPERTIES),
  };
  expect(() => vetMachines(CATALOGUE.machines, known)).not.toThrow();
});

test.each([
  ['rfc5681/3.2/22', /unknown clause "rfc5681\/3.2\/22"; did you mean "rfc5681\/3.2\/2"/],
  [{ ...RULE, level: 'MUST' }, /unknown level "MUST"/],
  [undefined, /missing/],
])('cite(%j) is refused', (clause, message) => {
  expect(() => cite(clause)).toThrow(message);
  expect(() => cite(clause)).toThrow(InputError);
});

test('a property that cites an unknown clause as it runs accuses no sender', () => {
  const extension = watching({ step: (_state, _step, context) => context.violation('k', 'rfc0/1', '.') });
  expect(() => replay('ackspec scenario 1\nprofile reno\nwrite 1000', { extension })).toThrow(InputError);
});

test('a declared law applies, or the profile is refused', () => {
  const catalogue = catalogueWith(mine({ laws: { minRtoUs: 0, decrease: undefined } }));
  expect(resolveProfile('mine', catalogue).laws).toMatchObject({ minRtoUs: 0, decrease: 0.5 });
  expect(() => resolveProfile('mine+rto[minRtoUs=200000]', catalogue)).toThrow(
    '"mine" clashes with "rto": the law minRtoUs is 0 for one and 200000 for the other',
  );
  expect(() => resolveProfile('mine', catalogueWith(mine({ laws: { initialRtoUs: 5 } })))).toThrow(
    'is for SCTP',
  );
});

test('a parameter with no range takes any number of its sign', () => {
  const catalogue = catalogueWith(mine({ parameters: { divisor: 4, offset: -1 } }));
  const { parts } = resolveProfile('mine[divisor=0.01,offset=-3]', catalogue);
  expect(parts.map(({ parameters }) => parameters)).toContainEqual({ divisor: 0.01, offset: -3 });
  expect(() => resolveProfile('mine[divisor=1e17]', catalogue)).toThrow(InputError);
});

test.each(['detector', 'response', 'start-up', 'threshold', 'add-on'])(
  'the fluid engine runs a machine in the role of %s only if it has a law',
  async (role) => {
    const experiment = { engine: 'fluid', flows: [{ profile: 'mine' }], duration: '1s', ssthresh: 20 };
    await expect(study(experiment, { extension: mine({ role }) })).rejects.toThrow('mine declares none');
    expect((await study(experiment, { extension: mine({ role, fluid: {} }) })).goodputBps).toBeGreaterThan(0);
  },
);

test('in the packet engine, a machine hears of each ACK before it is taken', async () => {
  const extension = mine({ statechart: chart(['arriving'], ({ host }) => host.refuse()) });
  const { goodputBps } = await study({ flows: [{ profile: 'mine' }], duration: '1s' }, { extension });
  expect(goodputBps).toBe(0);
});

test('a malformed module gets one line that names it, and exit status 2', () => {
  const path = join(scratchFolder(), 'bad.mjs');
  writeFileSync(path, 'export const machines = [null];');
  const { status, stderr } = ackspec(['list', '--load', path]);
  expect([status, stderr]).toEqual([2, `ackspec: ${path}: machines: item 1: expected an object, not null\n`]);
});
